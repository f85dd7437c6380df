#pragma once

#include "sync/input/block_spectra.h"

namespace gr::indexcoding::sync
{

/*!
 * The linear MMSE equaliser of a block, which is also its matched filter.
 *
 * Given a guess at every symbol, it first takes off what the others add to each one. With perfect
 * guesses that leaves only noise, gathered from all the paths.
 */
class mmse_filter
{
public:
    //! `doubt` is the variance of the symbols about their guesses, and 1 if there are none.
    void design(const spectrum& response, float noise, float doubt = 1);
    //! Of noise and interference in the output, which is unbiased.
    float variance() const { return d_variance; }

    //! Writes block_symbols symbols. `guesses` is the transform of a window of them.
    void apply(const spectrum& heard, gr_complex* out, const buffer* guesses = nullptr);
    //! The next derivative in time of the last output, which had no guesses.
    void differentiate(gr_complex* out);

private:
    void write(gr_complex* out);

    fft d_fft{window_symbols};
    spectrum d_forward, d_product;
    volk::vector<float> d_powers = volk::vector<float>(spectrum_bins);
    volk::vector<float> d_feedback = volk::vector<float>(window_symbols);
    buffer d_folded = buffer(window_symbols), d_symbols = buffer(window_symbols);
    float d_variance = 1;
};

} // namespace gr::indexcoding::sync
