#include "frame/frame_finder.h"

#include <cmath>
#include <numeric>

namespace gr::indexcoding::link
{
namespace
{

constexpr int search_steps = 2048;
//! The instants tried on each side of an expected preamble.
constexpr int slack = 6;
constexpr int history = sync::frame_estimator::margin + 1;
//! Beyond this a sample counts as lost, like NaN: sums of its square would overflow.
constexpr float max_component = 1e12f;

} // namespace

frame_finder::frame_finder(int samples_per_symbol)
    : d_samples_per_symbol(sync::checked_samples_per_symbol(samples_per_symbol)),
      d_search(samples_per_symbol), d_estimator(samples_per_symbol),
      d_samples(history * samples_per_symbol), d_first(-history * samples_per_symbol), d_instant(0)
{
}

void frame_finder::push(const gr_complex* samples, size_t count)
{
    const int64_t spent = (d_instant / 2 - history) * d_samples_per_symbol - d_first;
    if (spent > static_cast<int64_t>(d_samples.size() * 3 / 4)) {
        d_samples.erase(d_samples.begin(), d_samples.begin() + spent);
        d_first += spent;
    }
    d_samples.insert(d_samples.end(), samples, samples + count);
    float* parts = reinterpret_cast<float*>(d_samples.data() + d_samples.size() - count);
    for (size_t i = 0; i < 2 * count; ++i)
        parts[i] = std::abs(parts[i]) < max_component ? parts[i] : 0;
}

void frame_finder::finish()
{
    // Padding at the level of the DC offset adds no step.
    const size_t recent = std::min<size_t>(d_samples.size(), 1024 * d_samples_per_symbol);
    const gr_complex sum = std::accumulate(d_samples.end() - recent, d_samples.end(), gr_complex());
    d_samples.insert(d_samples.end(), (sync::frame_symbols + history) * d_samples_per_symbol,
                     sum / static_cast<float>(recent));
}

bool frame_finder::next(found_frame& frame)
{
    if (!search() || !holds(d_instant, sync::frame_symbols + history))
        return false;
    const double start = sample_of(d_instant);
    const auto received = d_estimator.read_opening(d_samples.data(), start, *d_found);
    d_found.reset();
    frame.header = decode_opening(received, d_viterbi);
    header fields;
    const bool good = unpack(frame.header, fields) == header_state::good;
    if (good)
        d_estimator.read_frame(d_samples.data(), start, opening_of(frame.header), frame.symbols);
    frame.estimate = d_estimator.estimate();
    frame.estimate.start += start + d_first;

    if (good)
        d_expected = std::llround(2 * (frame.estimate.start / d_samples_per_symbol +
                                       sync::frame_symbols * (1 + frame.estimate.stretch)));
    // If the next frame is not where expected, samples were lost and it may lie within this one.
    d_instant += 2 * slack;
    return true;
}

bool frame_finder::search()
{
    while (!d_found) {
        const int64_t from = d_expected ? *d_expected - slack : d_instant;
        const int steps = d_expected ? 2 * slack : search_steps;
        if (!holds(from + steps, sync::preamble_search::reach_ahead))
            return false;
        if (const auto found = d_search.find(d_samples.data(), sample_of(from), steps)) {
            d_instant = from + found->step;
            d_found = found->frequency;
        } else if (!d_expected) {
            d_instant += steps;
        }
        d_expected.reset();
    }
    return true;
}

double frame_finder::sample_of(int64_t instant) const
{
    return 0.5 * (instant * d_samples_per_symbol - 2 * d_first);
}

bool frame_finder::holds(int64_t instant, int symbols) const
{
    return sample_of(instant) + symbols * d_samples_per_symbol <= d_samples.size();
}

} // namespace gr::indexcoding::link
