#include "sync/channel/channel.h"

#include "sync/input/moments.h"
#include "sync/pulse.h"

#include <cmath>

namespace gr::indexcoding::sync
{
namespace
{

static_assert(band_edge == int(window_symbols * (1 + roll_off) / 2));

const std::vector<float>& pulse_response()
{
    static const std::vector<float> response = [] {
        std::vector<float> all;
        for (const float frequency : bin_frequencies()) {
            const double along = (std::abs(frequency) / (2 * M_PI) - 0.5) / roll_off + 0.5;
            all.push_back(along < 1 ? std::cos(M_PI / 2 * std::max(along, 0.0)) : 0);
        }
        return all;
    }();
    return response;
}

lags pulse_or_change(bool change)
{
    spectrum response;
    for (int bin = 0; bin < spectrum_bins; ++bin)
        response[bin] =
            pulse_response()[bin] * (change ? gr_complex(0, -bin_frequencies()[bin]) : 1);
    return lag_transform().lags_of(response);
}

int bin_of(int index)
{
    return (index - most_lag + spectrum_bins) % spectrum_bins;
}

//! Of the time of arrival, in symbols.
float variance_of(const lags& values)
{
    float sum = 0, squares = 0;
    for (int i = 0; i < lag_count; ++i) {
        const float time = (i - most_lag) * lag_symbols;
        sum += std::norm(values[i]) * time;
        squares += std::norm(values[i]) * time * time;
    }
    const float energy = energy_of(values);
    return squares / energy - sum * sum / (energy * energy);
}

std::vector<gr_complex> matched_response(const channel& now)
{
    // Half-symbol steps, out to the 16 symbols of an echo and 4 of its pulse.
    constexpr int size = 2 * window_symbols, reach = 40;
    spectrum response;
    lag_transform().response(now, response);
    buffer wider(size), all(size);
    for (int bin = -band_edge; bin <= band_edge; ++bin) {
        const int from = bin < 0 ? bin + spectrum_bins : bin;
        wider[bin < 0 ? bin + size : bin] = response[from] * pulse_response()[from];
    }
    fft(size).inverse(wider, all);
    std::vector<gr_complex> taps(all.end() - reach, all.end());
    taps.insert(taps.end(), all.begin(), all.begin() + reach + 1);
    float energy = 1e-30f;
    for (const gr_complex tap : taps)
        energy += std::norm(tap);
    for (gr_complex& tap : taps)
        tap /= std::sqrt(energy);
    return taps;
}

} // namespace

lags channel::whole() const
{
    lags sum = echoes;
    const lags& pulse = pulse_lags();
    for (int i = 0; i < lag_count; ++i)
        sum[i] += direct * pulse[i].real();
    return sum;
}

float channel::gain() const
{
    return std::sqrt(energy_of(whole()));
}

void channel::scale(float factor)
{
    direct *= factor;
    for (gr_complex& echo : echoes)
        echo *= factor;
}

const lags& pulse_lags()
{
    static const lags pulse = pulse_or_change(false);
    return pulse;
}

const lags& pulse_change()
{
    static const lags change = pulse_or_change(true);
    return change;
}

float energy_of(const lags& values)
{
    return overlap(values, values).real();
}

gr_complex overlap(const lags& a, const lags& b)
{
    return inner_product(a.data(), b.data(), lag_count);
}

void shrink(lags& values, const per_lag<float>& variances)
{
    // Noise alone passes twice its variance at one lag in twelve, and then keeps little of itself.
    constexpr float least_ratio = 2;
    std::array<float, lag_count + 2> powers{};
    for (int i = 0; i < lag_count; ++i)
        powers[i + 1] = std::norm(values[i]);
    for (int i = 0; i < lag_count; ++i) {
        const float power = 0.25f * (powers[i] + powers[i + 2]) + 0.5f * powers[i + 1] + 1e-30f;
        values[i] *= std::max(1 - least_ratio * variances[i] / power, 0.0f);
    }
}

void lag_transform::response(const channel& now, spectrum& out)
{
    if (now.is_flat()) {
        std::fill(out.begin(), out.end(), 0);
    } else {
        std::fill(d_lags.begin(), d_lags.end(), 0);
        for (int i = 0; i < lag_count; ++i)
            d_lags[bin_of(i)] = now.echoes[i] * std::sqrt(lag_symbols);
        d_fft.forward(d_lags, out);
        out.clear_outside_band();
    }
    const gr_complex direct = now.direct;
    const float* const pulse = pulse_response().data();
    for (int bin = 0; bin < spectrum_bins; ++bin)
        out[bin] += direct * pulse[bin];
}

lags lag_transform::lags_of(const spectrum& response)
{
    d_fft.inverse(response, d_lags);
    lags values;
    for (int i = 0; i < lag_count; ++i)
        values[i] = d_lags[bin_of(i)] * (1 / (spectrum_bins * std::sqrt(lag_symbols)));
    return values;
}

std::vector<gr_complex> taps_of(const channel& now)
{
    static const std::vector<gr_complex> flat = matched_response({0, 1});
    if (!now.is_flat())
        return matched_response(now);
    std::vector<gr_complex> taps = flat;
    for (gr_complex& tap : taps)
        tap *= std::polar(1.0f, std::arg(now.direct));
    return taps;
}

float delay_spread_of(const channel& now)
{
    if (now.is_flat())
        return 0;
    return std::sqrt(std::max(variance_of(now.whole()) - variance_of(pulse_lags()), 0.0f));
}

} // namespace gr::indexcoding::sync
