#include "sync/channel/mmse_filter.h"

#include <volk/volk.h>

namespace gr::indexcoding::sync
{
namespace
{

// At the symbol rate, bin k of a spectrum's lower half adds to bin k - alias.
constexpr int half = spectrum_bins / 2, alias = spectrum_bins - window_symbols;

template <class T>
void fold_into(const T* bins, T* folded)
{
    std::copy_n(bins, half - alias, folded);
    for (int k = half - alias; k < half; ++k)
        folded[k] = bins[k] + bins[k + alias];
    std::copy(bins + half + alias, bins + spectrum_bins, folded + half);
}

} // namespace

void mmse_filter::design(const spectrum& response, float noise, float doubt)
{
    volk_32fc_magnitude_squared_32f(d_powers.data(), response.data(), spectrum_bins);
    float* const passed = d_feedback.data();
    float* const inverses = d_powers.data();
    fold_into(d_powers.data(), passed);
    for (int k = 0; k < window_symbols; ++k) {
        inverses[k] = 1 / (doubt * passed[k] + noise);
        passed[k] *= inverses[k];
    }
    float gain, inverse_sum;
    volk_32f_accumulator_s32f(&gain, passed, window_symbols);
    volk_32f_accumulator_s32f(&inverse_sum, inverses, window_symbols);
    gain = std::max(gain, 1e-12f);
    d_variance = std::clamp(noise * inverse_sum / gain, 1e-8f, 1e6f);

    const float scale = 1 / gain;
    for (int k = 0; k < window_symbols; ++k) {
        passed[k] = passed[k] * scale - 1.0f / window_symbols;
        inverses[k] *= scale;
    }
    volk_32fc_32f_multiply_32fc(&d_forward[0], &response[0], inverses, half);
    volk_32fc_32f_multiply_32fc(&d_forward[half], &response[half], inverses + half - alias, half);
}

void mmse_filter::apply(const spectrum& heard, gr_complex* out, const buffer* guesses)
{
    volk_32fc_x2_multiply_conjugate_32fc(d_product.data(), heard.data(), d_forward.data(),
                                         spectrum_bins);
    fold_into(d_product.data(), d_folded.data());
    if (guesses)
        for (int k = 0; k < window_symbols; ++k)
            d_folded[k] -= (*guesses)[k] * d_feedback[k];
    write(out);
}

void mmse_filter::differentiate(gr_complex* out)
{
    static const spectrum derivative = [] {
        spectrum all;
        for (int bin = 0; bin < spectrum_bins; ++bin)
            all[bin] = {0, bin_frequencies()[bin]};
        return all;
    }();
    volk_32fc_x2_multiply_32fc(d_product.data(), d_product.data(), derivative.data(),
                               spectrum_bins);
    fold_into(d_product.data(), d_folded.data());
    write(out);
}

void mmse_filter::write(gr_complex* out)
{
    d_fft.inverse(d_folded, d_symbols);
    std::copy_n(&d_symbols[guard_symbols], block_symbols, out);
}

} // namespace gr::indexcoding::sync
