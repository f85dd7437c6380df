#include "sync/input/block_spectra.h"

#include "sync/input/sample_loops.h"

#include <volk/volk.h>

#include <cmath>

namespace gr::indexcoding::sync
{
namespace
{

//! In RMS levels. It keeps a click, or a far louder frame in the guard, from drowning a block.
constexpr float loudest = 12;
//! A window serves for delays this many symbols off, at that cost to one guard.
constexpr int most_offset = 8;

} // namespace

const volk::vector<float>& bin_frequencies()
{
    static const volk::vector<float> frequencies = [] {
        volk::vector<float> all(spectrum_bins);
        for (int bin = 0; bin < spectrum_bins; ++bin)
            all[bin] = 2 * M_PI * std::remainder(bin, spectrum_bins) / window_symbols;
        return all;
    }();
    return frequencies;
}

block_spectra::block_spectra(int samples_per_symbol)
    : d_samples_per_symbol(samples_per_symbol), d_fft(window_symbols * samples_per_symbol),
      d_window(window_symbols * samples_per_symbol), d_transform(d_window.size()),
      d_taper(guard_symbols * samples_per_symbol / 2)
{
    // A step where the window wraps round would leak strong frequencies into a channel's notches.
    for (size_t i = 0; i < d_taper.size(); ++i)
        d_taper[i] = 0.5 - 0.5 * std::cos(M_PI * (i + 0.5) / d_taper.size());
}

void block_spectra::reset(const gr_complex* samples, size_t count, const tuning& how)
{
    d_samples = samples;
    d_count = count;
    d_tuning = how;
    for (entry& kept : d_entries)
        kept.filled = false;
    d_whitening.resize(how.noise_shape.size());
    d_interference = 0;
    for (size_t bin = 0; bin < d_whitening.size(); ++bin) {
        const float shape = how.noise_shape[how.mirrored && bin ? spectrum_bins - bin : bin];
        d_whitening[bin] = 1 / std::sqrt(shape);
        d_interference += (shape - 1) / window_symbols;
    }
}

void block_spectra::whiten(spectrum& values) const
{
    if (!is_white())
        volk_32fc_32f_multiply_32fc(values.data(), values.data(), d_whitening.data(),
                                    spectrum_bins);
}

std::vector<block_damage> block_spectra::damage(int block, double delay) const
{
    const auto place_of = [&](int64_t sample) {
        return (sample - 0.5 - d_tuning.start) / d_samples_per_symbol - delay -
               block * block_symbols;
    };
    std::vector<block_damage> near;
    for (const damaged_span& span : d_tuning.damaged) {
        const block_damage own{place_of(span.first), place_of(span.end), span.noise};
        if (own.end > -guard_symbols && own.first < block_symbols + guard_symbols)
            near.push_back(own);
    }
    return near;
}

void block_spectra::get(int block, double delay, spectrum& out)
{
    if (d_entries.size() <= static_cast<size_t>(block))
        d_entries.resize(block + 1);
    entry& kept = d_entries[block];
    const double first =
        d_tuning.start + (block * block_symbols - guard_symbols + delay) * d_samples_per_symbol;
    if (!kept.filled || std::abs(first - kept.first_sample) > most_offset * d_samples_per_symbol) {
        kept.filled = true;
        kept.first_sample = std::llround(first);
        load(kept.first_sample);
        d_fft.forward(d_window, d_transform);
        std::copy_n(d_transform.begin(), band_edge + 1, kept.bins.begin());
        std::copy_n(d_transform.end() - band_edge, band_edge, kept.bins.end() - band_edge);
        whiten(kept.bins);
    }
    constexpr int half = spectrum_bins / 2;
    const double step = 2 * M_PI * (first - kept.first_sample) / d_window.size();
    rotate(&out[0], &kept.bins[0], half, 0, step);
    rotate(&out[half], &kept.bins[half], half, -half * step, step);
}

void block_spectra::load(int64_t first)
{
    const int64_t size = d_window.size();
    const int64_t from = std::clamp<int64_t>(-first, 0, size);
    const int64_t to = std::clamp<int64_t>(d_count - first, from, size);
    std::fill(d_window.begin(), d_window.begin() + from, 0);
    std::fill(d_window.begin() + to, d_window.end(), 0);

    const float scale = d_tuning.scale / d_samples_per_symbol, limit = loudest / d_tuning.scale;
    const float down = d_tuning.mirrored ? -scale : scale;
    const gr_complex image = d_tuning.image;
    const gr_complex from_i(scale * (1 - image.real()), -down * image.imag());
    const gr_complex from_q(-scale * image.imag(), down * (1 + image.real()));
    const double step = -d_tuning.frequency / d_samples_per_symbol;
    const double phase = step * (first + from - d_tuning.start);
    if (from < to)
        correct({d_tuning.dc, limit, from_i, from_q, phase, step}, d_samples + (first + from),
                to - from, &d_window[from]);

    for (size_t i = 0; i < d_taper.size(); ++i) {
        d_window[i] *= d_taper[i];
        d_window[size - 1 - i] *= d_taper[i];
    }
}

} // namespace gr::indexcoding::sync
