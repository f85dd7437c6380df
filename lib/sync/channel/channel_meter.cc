#include "sync/channel/channel_meter.h"

#include <volk/volk.h>

#include <cmath>

namespace gr::indexcoding::sync
{
namespace
{

constexpr int band_bins = 2 * band_edge + 1;
//! Each round cuts the error by about the number of lags in use over the number of symbols.
constexpr int most_rounds = 6;
//! What shrink() leaves of pure noise exceeds this many variances in a few cases in a hundred.
constexpr float least_echoes = 8;
//! The clock's drift and the DC offset, which are fitted later, leave false echoes this strong.
constexpr float faintest_echoes = 3e-5f;
//! Against samples of unit power. They keep the filters finite whatever is heard.
constexpr float least_gain = 1e-4f, least_noise = 1e-7f;

gr_complex dot(const gr_complex* a, const gr_complex* b, int count = spectrum_bins)
{
    gr_complex sum;
    volk_32fc_x2_conjugate_dot_prod_32fc(&sum, a, b, count);
    return sum;
}

} // namespace

void channel_meter::expect(const gr_complex* guesses, int from, int to)
{
    std::copy_n(guesses, window_symbols, d_window.begin());
    d_symbol_fft.forward(d_window, d_guesses);
    constexpr int half = spectrum_bins / 2;
    std::copy_n(d_guesses.begin(), half, d_wide_guesses.begin());
    std::copy_n(d_guesses.end() - half, half, d_wide_guesses.begin() + half);
    d_wide_guesses.clear_outside_band();
    d_from = (guard_symbols + from) * 3 / 2;
    d_to = (guard_symbols + to) * 3 / 2;
    const gr_complex* const heard = guesses + guard_symbols + from;
    d_energy = std::max(dot(heard, heard, to - from).real(), 1.0f);
}

float channel_meter::compare(block_spectra& spectra, int block, const channel& now)
{
    spectra.get(block, now.delay, d_error);
    d_transform.response(now, d_response);
    volk_32fc_x2_multiply_32fc(d_scratch.data(), d_response.data(), d_wide_guesses.data(),
                               spectrum_bins);
    for (int bin = 0; bin < spectrum_bins; ++bin)
        d_error[bin] -= d_scratch[bin];

    d_fft.inverse(d_error, d_scratch);
    const int count = d_to - d_from;
    const float energy = dot(&d_scratch[d_from], &d_scratch[d_from], count).real();
    std::fill(d_scratch.begin(), d_scratch.begin() + d_from, 0);
    std::fill(d_scratch.begin() + d_to, d_scratch.end(), 0);
    const float scale = 1 / (d_energy * spectrum_bins);
    for (int i = d_from; i < d_to; ++i)
        d_scratch[i] *= scale;
    d_fft.forward(d_scratch, d_error);
    volk_32fc_x2_multiply_conjugate_32fc(d_error.data(), d_error.data(), d_wide_guesses.data(),
                                         spectrum_bins);
    return std::max(energy / count / (band_bins * window_symbols), 1e-16f);
}

float channel_meter::lag_variance(float noise) const
{
    return noise / d_energy * band_bins / spectrum_bins;
}

channel_meter::fitted channel_meter::fit(block_spectra& spectra, channel now)
{
    const lags &pulse = pulse_lags(), &slope = pulse_change();
    float noise = 1;
    for (int round = 0; round < most_rounds; ++round) {
        noise = compare(spectra, 0, now);
        const lags before = now.whole();
        lags rest = d_transform.lags_of(d_error);
        for (int i = 0; i < lag_count; ++i)
            rest[i] += before[i];
        const bool first = now.direct == gr_complex();
        now.direct = overlap(rest, pulse);
        if (std::abs(now.direct) < least_gain)
            now.direct = least_gain;
        const float late =
            std::clamp((overlap(rest, slope) / now.direct).real() / energy_of(slope), -0.3f, 0.3f);

        lags beside;
        for (int i = 0; i < lag_count; ++i) {
            rest[i] -= now.direct * pulse[i].real();
            beside[i] = rest[i] - now.direct * (late * slope[i].real());
        }
        per_lag<float> variances;
        variances.fill(lag_variance(noise));
        shrink(beside, variances);
        const bool flat = first || energy_of(beside) < least_echoes * variances[0] +
                                                           faintest_echoes * std::norm(now.direct);
        shrink(rest, variances);
        now.echoes = flat ? lags{} : rest;
        now.delay += flat ? late : 0;

        lags moved = now.whole();
        for (int i = 0; i < lag_count; ++i)
            moved[i] += now.direct * (flat ? late * slope[i].real() : 0) - before[i];
        if (!first && energy_of(moved) < 0.1f * noise) {
            noise -= energy_of(moved) * window_symbols / band_bins;
            break;
        }
    }
    return {now, std::max(noise, least_noise * energy_of(now.whole()))};
}

channel_meter::change channel_meter::measure(block_spectra& spectra, int block, const channel& now)
{
    const float noise = compare(spectra, block, now);
    // A delay turns each bin by its frequency. The share of that which turns all alike is phase.
    const gr_complex* const response = d_response.data();
    gr_complex* const tilted = d_scratch.data();
    volk_32fc_32f_multiply_32fc(tilted, response, bin_frequencies().data(), spectrum_bins);
    const float energy = dot(response, response).real() + 1e-20f;
    const float centre = dot(tilted, response).real() / energy;
    for (int bin = 0; bin < spectrum_bins; ++bin)
        tilted[bin] -= response[bin] * centre;
    const float tilted_energy = dot(tilted, tilted).real() + 1e-20f;

    const gr_complex along = dot(d_error.data(), response) / energy;
    const float late = -dot(d_error.data(), tilted).imag() / tilted_energy;
    for (int bin = 0; bin < spectrum_bins; ++bin)
        d_error[bin] -= times(response[bin], along) + times(tilted[bin], {0, -late});
    return {d_transform.lags_of(d_error), lag_variance(noise), std::clamp(late, -0.5f, 0.5f),
            0.5 * noise / d_energy * window_symbols / tilted_energy};
}

} // namespace gr::indexcoding::sync
