#include "sync/input/sample_store.h"

#include "sync/input/moments.h"

#include <cmath>

namespace gr::indexcoding::sync
{
namespace
{

//! Outside these a value counts as lost, like NaN: sums of its square would overflow or crawl.
constexpr float smallest = 1e-15f, largest = 1e12f;
constexpr int64_t watched_samples = 1024;
constexpr int64_t period_samples = 1 << 22;

input_level louder(const input_level& a, const input_level& b)
{
    return {std::max(a.clipping, b.clipping), std::max(a.resolution_bits, b.resolution_bits)};
}

} // namespace

sample_store::sample_store(int history) : d_history(history), d_samples(history), d_first(-history)
{
}

void sample_store::push(const gr_complex* samples, size_t count)
{
    const size_t before = d_samples.size();
    d_samples.insert(d_samples.end(), samples, samples + count);
    float* const parts = reinterpret_cast<float*>(d_samples.data() + before);
    for (size_t i = 0; i < 2 * count; ++i)
        parts[i] = (std::abs(parts[i]) < largest) & (std::abs(parts[i]) > smallest) ? parts[i] : 0;
    // Here and at the end, padding at the level of the DC offset adds no step.
    if (d_end == 0 && count)
        std::fill_n(d_samples.begin(), before, d_samples[before]);
    d_end = d_first + d_samples.size();
    d_finished = false;
}

bool sample_store::reaches(int64_t end)
{
    const int64_t held = d_samples.size();
    if (d_finished && end - d_first > held) {
        const size_t recent = std::min<size_t>(held, 4096);
        const gr_complex dc = moments_of(&d_samples[held - recent], recent).mean;
        d_samples.resize(end - d_first, dc);
    }
    return end - d_first <= static_cast<int64_t>(d_samples.size());
}

void sample_store::keep_from(int64_t sample)
{
    const int64_t held = d_samples.size();
    const int64_t spent = std::min(sample - d_first, held) - d_history;
    if (spent > held * 3 / 4) {
        d_samples.erase(d_samples.begin(), d_samples.begin() + spent);
        d_first += spent;
    }
}

input_level sample_store::watch(int64_t sample)
{
    if (sample + watched_samples > d_end)
        return {};
    const input_level now = level_of(at(sample), watched_samples);
    if (sample / period_samples > d_period) {
        d_earlier_level = d_period < 0 ? now : d_level;
        d_level = now;
        d_period = sample / period_samples;
    }
    d_level = louder(d_level, now);
    return now;
}

input_level sample_store::level() const
{
    return louder(d_level, d_earlier_level);
}

} // namespace gr::indexcoding::sync
