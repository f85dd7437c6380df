#include "sync/pulse.h"

#include <gnuradio/filter/firdes.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace gr::indexcoding::sync
{

int checked_samples_per_symbol(int samples_per_symbol)
{
    if (samples_per_symbol < 2 || samples_per_symbol > 64)
        throw std::invalid_argument("samples per symbol must be from 2 to 64, not " +
                                    std::to_string(samples_per_symbol));
    return samples_per_symbol;
}

std::vector<float> pulse(int samples_per_symbol, int reach)
{
    auto taps = filter::firdes::root_raised_cosine(1, samples_per_symbol, 1, roll_off,
                                                   2 * reach * samples_per_symbol + 1);
    double energy = 0;
    for (const float tap : taps)
        energy += tap * tap;
    for (float& tap : taps)
        tap *= std::sqrt(samples_per_symbol / energy);
    return taps;
}

float worst_peak(const std::vector<float>& taps, int samples_per_symbol)
{
    std::vector<float> sums(samples_per_symbol);
    for (size_t i = 0; i < taps.size(); ++i)
        sums[i % samples_per_symbol] += std::abs(taps[i]);
    return *std::max_element(sums.begin(), sums.end());
}

matched_filter::matched_filter(int samples_per_symbol, int reach, output kind)
    : d_length(2 * reach * checked_samples_per_symbol(samples_per_symbol)),
      // At least 2048 instants in a symbol, so that rounding to one costs under -70 dB.
      d_phase_bits(11 - std::ilogb(samples_per_symbol)), d_phases(1 << d_phase_bits),
      d_taps(d_phases * d_length)
{
    const int per_symbol = samples_per_symbol * d_phases;
    const auto fine = pulse(per_symbol, reach + 1);
    const int step = per_symbol / 64;
    for (int phase = 0; phase < d_phases; ++phase)
        for (int i = 0; i < d_length; ++i) {
            const int k = per_symbol + (i + 1) * d_phases - phase;
            const float slope = (fine[k - step] - fine[k + step]) * per_symbol / (2 * step);
            d_taps[phase * d_length + i] = (kind == value ? fine[k] : slope) / samples_per_symbol;
        }
}

} // namespace gr::indexcoding::sync
