#include "sync/input/sample_store.h"

#include "sync/input/moments.h"
#include "sync/input/sample_loops.h"

#include <cmath>
#include <utility>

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

sample_store::sample_store(int history) : d_history(history), d_first(-history)
{
    std::fill_n(extend(history), history, 0);
}

void sample_store::push(const gr_complex* samples, size_t count)
{
    const size_t before = d_held;
    copy_within(smallest, largest, samples, count, extend(count));
    // Here and at the end, padding at the level of the DC offset adds no step.
    if (d_end == 0 && count)
        std::fill_n(d_samples.get(), before, d_samples[before]);
    d_end = d_first + d_held;
    d_finished = false;
}

gr_complex* sample_store::extend(int64_t count)
{
    // It grows to tens of megabytes, which realloc moves without touching them.
    if (const int64_t needed = d_held + count; needed >= d_room) {
        void* const moved = std::realloc(d_samples.get(), 2 * (needed + 1) * sizeof(gr_complex));
        if (!moved)
            throw std::bad_alloc();
        d_samples.release();
        d_samples.reset(static_cast<gr_complex*>(moved));
        d_room = 2 * (needed + 1);
    }
    return &d_samples[std::exchange(d_held, d_held + count)];
}

bool sample_store::reaches(int64_t end)
{
    if (const int64_t lacking = end - d_first - d_held; d_finished && lacking > 0) {
        const int64_t recent = std::min<int64_t>(d_held, 4096);
        const gr_complex dc = moments_of(&d_samples[d_held - recent], recent).mean;
        std::fill_n(extend(lacking), lacking, dc);
    }
    return end - d_first <= d_held;
}

void sample_store::keep_from(int64_t sample)
{
    d_begin = std::max(d_begin, sample - d_history - d_more);
    const int64_t spent = std::min(sample - d_first, d_held) - d_history - d_more;
    if (spent > d_held * 3 / 4) {
        std::copy(&d_samples[spent], &d_samples[d_held], d_samples.get());
        d_first += spent;
        d_held -= spent;
        d_overflows = overflows(d_first, INT64_MAX);
    }
}

std::vector<int64_t> sample_store::overflows(int64_t first, int64_t end) const
{
    std::vector<int64_t> among;
    std::copy_if(d_overflows.begin(), d_overflows.end(), std::back_inserter(among),
                 [&](int64_t sample) { return first <= sample && sample < end; });
    return among;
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
