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

} // namespace gr::indexcoding::sync
