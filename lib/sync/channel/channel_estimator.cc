#include "sync/channel/channel_estimator.h"

#include "sync/input/moments.h"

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
//! The edge of a blanked span rings at -25 dB beyond this many symbols.
constexpr int damage_reach = 4;
//! Fewer symbols than a cell's cannot tell a path from noise.
constexpr int least_symbols = cell_symbols;
//! A neighbour that covers a tenth of the band, with its skirts.
constexpr float interfered_share = 0.25f;
//! Bins with up to this much more noise than the rest count in full, which speeds the fit up.
constexpr float tolerated_rise = 8;
//! Each round leaves that share of the direct path unfitted, which must not pass for echoes.
constexpr int weighted_rounds = 3;
//! In symbols: so far the pulse is about linear in its delay.
constexpr float most_delay_step = 0.3f;
//! A round that moves the response by less than this share of the noise is the last.
constexpr float least_move = 0.1f;

gr_complex dot(const gr_complex* a, const gr_complex* b, int count = spectrum_bins)
{
    return inner_product(a, b, count);
}

} // namespace

void channel_estimator::set_symbols(const gr_complex* symbols, int from, int to)
{
    std::copy_n(symbols, window_symbols, d_window.begin());
    d_symbol_fft.forward(d_window, d_symbols);
    constexpr int half = spectrum_bins / 2;
    std::copy_n(d_symbols.begin(), half, d_wide_symbols.begin());
    std::copy_n(d_symbols.end() - half, half, d_wide_symbols.begin() + half);
    d_wide_symbols.clear_outside_band();
    d_from = from;
    d_to = to;
}

bool channel_estimator::prepare(const block_spectra& spectra,
                                int block,
                                double delay,
                                bool with_filtered)
{
    std::fill(d_gate.begin(), d_gate.end(), 0);
    d_gated = d_energy = 0;
    int from = d_from, count = 0;
    const auto listen_until = [&](double end) {
        const int to = std::min<double>(end, d_to);
        if (to <= from)
            return;
        const int first = (guard_symbols + from) * 3 / 2, last = (guard_symbols + to) * 3 / 2;
        std::fill(d_gate.begin() + first, d_gate.begin() + last, 1);
        const gr_complex* const own = &d_window[guard_symbols + from];
        d_energy += dot(own, own, to - from).real();
        d_gated += last - first;
        count += to - from;
    };
    for (const block_damage& span : spectra.damage(block, delay))
        if (!with_filtered || std::isinf(span.noise)) {
            listen_until(std::max<double>(span.first - damage_reach, from));
            from = std::clamp<double>(span.end + damage_reach, from, block_symbols);
        }
    listen_until(d_to);
    d_energy = std::max(d_energy, 1.0f);

    // The weights undo the whitening, for a full step, but not in the bins of worst interference.
    const volk::vector<float>& whitening = spectra.whitening();
    d_weights = whitening;
    d_noise_gain = 1;
    if (!spectra.is_white()) {
        const auto usual = d_weights.begin() + int(interfered_share * spectrum_bins);
        std::nth_element(d_weights.begin(), usual, d_weights.end());
        const float scale = tolerated_rise / (*usual * *usual);
        d_noise_gain = 0;
        for (int bin = 0; bin < spectrum_bins; ++bin) {
            d_weights[bin] = std::min(1 / whitening[bin], whitening[bin] * scale);
            d_noise_gain += d_weights[bin] * d_weights[bin] / spectrum_bins;
        }
    }
    return count >= least_symbols;
}

void channel_estimator::whitened_residual(block_spectra& spectra,
                                          int block,
                                          const channel& now,
                                          spectrum& out)
{
    spectra.get(block, now.delay, out);
    d_transform.response(now, d_response);
    volk_32fc_x2_multiply_32fc(d_scratch.data(), d_response.data(), d_wide_symbols.data(),
                               spectrum_bins);
    spectra.whiten(d_scratch);
    for (int bin = 0; bin < spectrum_bins; ++bin)
        out[bin] -= d_scratch[bin];
}

void channel_estimator::residual(block_spectra& spectra,
                                 int block,
                                 const channel& now,
                                 spectrum& out)
{
    whitened_residual(spectra, block, now, out);
    for (size_t bin = 0; bin < spectra.whitening().size(); ++bin)
        out[bin] /= spectra.whitening()[bin];
}

float channel_estimator::compare(block_spectra& spectra, int block, const channel& now)
{
    whitened_residual(spectra, block, now, d_error);
    d_fft.inverse(d_error, d_scratch);
    const float scale = 1 / (d_energy * spectrum_bins);
    volk_32fc_32f_multiply_32fc(d_scratch.data(), d_scratch.data(), d_gate.data(), spectrum_bins);
    const float energy = dot(d_scratch.data(), d_scratch.data()).real();
    for (gr_complex& value : d_scratch)
        value *= scale;
    d_fft.forward(d_scratch, d_error);
    volk_32fc_x2_multiply_conjugate_32fc(d_error.data(), d_error.data(), d_wide_symbols.data(),
                                         spectrum_bins);
    if (!d_weights.empty())
        volk_32fc_32f_multiply_32fc(d_error.data(), d_error.data(), d_weights.data(),
                                    spectrum_bins);
    return std::max(energy / std::max(d_gated, 1) / (band_bins * window_symbols),
                    least_noise * least_gain * least_gain);
}

float channel_estimator::lag_variance(float noise) const
{
    return noise * d_noise_gain / d_energy * band_bins / spectrum_bins;
}

channel_estimator::fitted channel_estimator::fit(block_spectra& spectra, int block, channel now)
{
    if (!prepare(spectra, block, now.delay, false))
        prepare(spectra, block, now.delay, true);
    const int flat_rounds = now.direct != gr_complex() ? 0
                            : spectra.is_white()       ? 1
                                                       : 1 + weighted_rounds;
    const lags &pulse = pulse_lags(), &slope = pulse_change();
    float noise = 1;
    for (int round = 0; round < most_rounds + std::max(flat_rounds - 1, 0); ++round) {
        noise = compare(spectra, block, now);
        const lags before = now.whole();
        lags rest = d_transform.lags_of(d_error);
        for (int i = 0; i < lag_count; ++i)
            rest[i] += before[i];
        const bool first = round < flat_rounds;
        now.direct = overlap(rest, pulse);
        if (std::abs(now.direct) < least_gain)
            now.direct = least_gain;
        const float late = std::clamp((overlap(rest, slope) / now.direct).real() / energy_of(slope),
                                      -most_delay_step, most_delay_step);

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
        if (!first && energy_of(moved) < least_move * noise) {
            noise -= energy_of(moved) * window_symbols / band_bins;
            break;
        }
    }
    return {now, std::max(noise, least_noise * energy_of(now.whole()))};
}

channel_estimator::change
channel_estimator::measure(block_spectra& spectra, int block, const channel& now)
{
    if (!prepare(spectra, block, now.delay, false))
        return {};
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
            0.5 * noise * d_noise_gain / d_energy * window_symbols / tilted_energy};
}

} // namespace gr::indexcoding::sync
