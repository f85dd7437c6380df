#include "sync/input/moments.h"

#include "sync/input/sample_loops.h"

#include <volk/volk.h>

#include <cmath>
#include <numeric>

namespace gr::indexcoding::sync
{

gr_complex inner_product(const gr_complex* a, const gr_complex* b, size_t count)
{
    gr_complex sum;
    volk_32fc_x2_conjugate_dot_prod_32fc(&sum, a, b, count);
    return sum;
}

moments moments_of(const gr_complex* samples, size_t count)
{
    // Short sums about a rough mean keep their precision under a large DC offset.
    constexpr size_t piece = 512;
    const size_t few = std::min<size_t>(count, 64);
    const gr_complex rough = std::accumulate(samples, samples + few, gr_complex()) / float(few);
    std::complex<double> sum, squares;
    double energy = 0;
    for (size_t first = 0; first < count; first += piece) {
        const power_sums part = sums_about(rough, samples + first, std::min(piece, count - first));
        sum += part.plain;
        squares += part.squares;
        energy += part.energy;
    }
    const std::complex<double> mean = sum / double(count);
    const double power = std::max(energy / count - std::norm(mean), 1e-30);
    return {rough + gr_complex(mean), power,
            gr_complex((squares / double(count) - mean * mean) / power)};
}

input_level level_of(const gr_complex* samples, size_t count)
{
    float low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    float step = INFINITY, peak = 0;
    const float* const parts = reinterpret_cast<const float*>(samples);
    for (size_t i = 1; i < count; ++i) {
        for (int k = 0; k < 2; ++k) {
            const float value = parts[2 * i + k], change = std::abs(value - parts[2 * i + k - 2]);
            low[k] = std::min(low[k], value);
            high[k] = std::max(high[k], value);
            step = std::min(step, change > 0 ? change : INFINITY);
        }
        peak = std::max(peak, std::norm(samples[i]));
    }
    if (step == INFINITY)
        return {0, 0};
    const float range = std::max({high[0] - low[0], high[1] - low[1], step});
    const float bits = std::min(std::log2(range / step), 24.0f);

    // An axis that hardly moves, as under a real signal, or that rests in silence, meets no rail.
    for (int k = 0; k < 2; ++k) {
        const bool moves = high[k] - low[k] > range / 8;
        for (float* rail : {&low[k], &high[k]})
            *rail = moves && *rail != 0 ? *rail : NAN;
    }
    int at_rails = 0, near_rails = 0, at_peak = 0, at_second = 0;
    const float two_steps = 2.5f * step;
    for (size_t i = 0; i < count; ++i) {
        const float re = samples[i].real(), im = samples[i].imag();
        at_rails += (re == low[0]) | (re == high[0]) | (im == low[1]) | (im == high[1]);
        near_rails += (re <= low[0] + two_steps) | (re >= high[0] - two_steps) |
                      (im <= low[1] + two_steps) | (im >= high[1] - two_steps);
        at_peak += re * re + im * im > 0.99999f * peak;
    }
    float second = 0;
    for (size_t i = 0; at_peak > 1 && i < count; ++i)
        if (const float power = std::norm(samples[i]); !(power > 0.99999f * peak))
            second = std::max(second, power);
    for (size_t i = 0; at_peak > 1 && i < count; ++i)
        at_second += std::norm(samples[i]) > 0.99999f * second;
    // With few levels, many samples share an extreme without having been cut off. Clipping puts
    // far more at a rail than in the two steps below, where even a tone has 0.7 times as many.
    at_rails *= at_rails > 2 * (near_rails - at_rails);
    // And a limiter piles up one size alone, where a grid piles up the next one too.
    at_peak *= at_second - at_peak < 3;
    // Some sample is at each extreme anyway. A bare carrier is at its peak throughout.
    const int clipped = std::max({at_rails - 4, at_peak < 0.9 * count ? at_peak - 1 : 0, 0});
    return {bits > 4 ? float(clipped) / count : 0, bits};
}

} // namespace gr::indexcoding::sync
