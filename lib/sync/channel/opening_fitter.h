#pragma once

#include "sync/channel/channel_meter.h"
#include "sync/channel/still_channel.h"
#include "sync/found_frame.h"
#include "sync/symbols/iq_imbalance.h"

#include <tuple>

namespace gr::indexcoding::sync
{

//! Tunes to a frame whose header is known, and measures the channel at its opening.
class opening_fitter
{
public:
    //! It uses `symbols` and `still` for trials.
    opening_fitter(int samples_per_symbol,
                   block_spectra& spectra,
                   equalised_frame& symbols,
                   still_channel& still);

    //! Leaves the spectra tuned. The last of the three is N0, at the scale of the tuned samples.
    std::tuple<tuning, channel, float>
    fit(const found_frame& frame, const axis_powers& sent, bool mirrored);

private:
    //! Returns the impropriety of the payload's samples.
    gr_complex tune(const found_frame& frame, bool mirrored);
    void measure(const found_frame& frame);
    //! Whether the receiver's imbalance matters, and is more than chance and the signal can mimic.
    bool shows_image(gr_complex impropriety, const axis_powers& sent) const;
    //! Spurs, or a transmitter's imbalance, can look the same. So it stays only if it helps.
    void try_image(const found_frame& frame, gr_complex image);

    int d_samples_per_symbol;
    block_spectra& d_spectra;
    equalised_frame& d_symbols;
    still_channel& d_still;
    channel_meter d_meter;
    tuning d_tuning;
    channel_meter::fitted d_fit{};
};

} // namespace gr::indexcoding::sync
