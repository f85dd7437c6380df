#pragma once

#include "sync/channel/channel.h"

namespace gr::indexcoding::sync
{

//! Symbols this far inside a known stretch hear nothing from beyond it.
constexpr int echo_reach = 24;

/*!
 * Measures a block's channel against guesses at its symbols. A guess may be poor or zero, so long
 * as its error is uncorrelated with the guess itself and with the noise.
 */
class channel_meter
{
public:
    struct fitted {
        channel found;
        //! N0, with whatever the guesses leave unexplained.
        float noise;
    };

    struct change {
        lags shape;
        float shape_variance;
        double delay;
        double delay_variance;
    };

    //! `guesses` has a whole window. Only the block's symbols `from` up to `to` are listened to.
    void expect(const gr_complex* guesses, int from, int to);
    const buffer& guess_transform() const { return d_guesses; }

    //! The channel of the first block, from a start that is within half a symbol of a path.
    fitted fit(block_spectra& spectra, channel start);
    //! How the channel differs from `now`, other than in gain and phase, which guesses cannot tell.
    change measure(block_spectra& spectra, int block, const channel& now);

private:
    //! Leaves in d_error what the response lacks, and returns the noise.
    float compare(block_spectra& spectra, int block, const channel& now);
    float lag_variance(float noise) const;

    fft d_symbol_fft{window_symbols}, d_fft{spectrum_bins};
    lag_transform d_transform;
    buffer d_window = buffer(window_symbols), d_guesses = buffer(window_symbols);
    spectrum d_wide_guesses, d_response, d_error, d_scratch;
    int d_from = 0, d_to = 0;
    float d_energy = 0;
};

} // namespace gr::indexcoding::sync
