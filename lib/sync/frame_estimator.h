#pragma once

#include "sync/frame_layout.h"
#include "sync/pulse.h"

namespace gr::indexcoding::sync
{

//! What the channel did to one frame.
struct channel_estimate {
    //! The sample at the peak of the first symbol.
    double start = 0;
    //! How much longer than nominal each symbol is, as a fraction.
    double stretch = 0;
    //! Radians per symbol.
    double frequency = 0;
    //! The signal's RMS amplitude.
    float gain = 1;
    //! N0/Es.
    float noise_variance = 1;
};

/*!
 * Estimates a frame's timing, carrier, gain, DC offset and noise from its known symbols alone,
 * so it works at the same SNR for every signal set. Nothing carries over between frames.
 */
class frame_estimator
{
public:
    //! The long filter leaves interference near -70 dB, and the short one, which is faster, -50 dB.
    static constexpr int short_reach = 8;
    static constexpr int long_reach = 20;
    //! The symbols that are read on each side of those asked for.
    static constexpr int margin = long_reach + 7;

    explicit frame_estimator(int samples_per_symbol);

    //! From a detected preamble to the opening's symbols, on the real axis at unit gain.
    opening read_opening(const gr_complex* samples, double start, double frequency);

    /*!
     * After read_opening: all the symbols at unit gain, still with the carrier's wandering phase.
     * `start` is as before, but within these samples.
     */
    void read_frame(const gr_complex* samples, double start, const opening& known, frame& symbols);

    //! With `start` counted from the one given to read_opening.
    const channel_estimate& estimate() const { return d_estimate; }

private:
    void tune(const gr_complex* samples, double start, int symbols);
    double time_of(int place) const;
    gr_complex symbol_at(int place) const;
    //! One round of estimation on the first `cells`. True if it changed next to nothing.
    bool refine(const opening& known, int cells);

    int d_samples_per_symbol;
    matched_filter d_short_filter;
    matched_filter d_long_filter;
    matched_filter d_slope_filter;
    bool d_precise = false;
    channel_estimate d_estimate;
    //! The samples less their mean, turned back by d_tuning radians per symbol.
    std::vector<gr_complex> d_tuned;
    double d_tuning = 0;
    double d_origin = 0;
    //! The mean misses a little DC, which tuning turns into d_dc times d_tone.
    gr_complex d_dc;
    frame d_tone;
    frame d_symbols;
};

} // namespace gr::indexcoding::sync
