#pragma once

#include "sync/channel/channel.h"
#include "sync/channel/mmse_filter.h"
#include "sync/symbols/equalised_frame.h"

namespace gr::indexcoding::sync
{

//! How late each symbol comes, in symbols.
struct timing_line {
    double start = 0;
    double stretch = 0;

    double at(double place) const { return start + stretch * place; }
};

/*!
 * Equalises a frame whose channel stays as its opening found it, but for the clock's drift. This is
 * the quick way, which needs one filter and only the known symbols.
 *
 * Each block is filtered for one delay, along with its derivatives, which then give every symbol at
 * its own instant.
 */
class still_channel
{
public:
    still_channel(block_spectra& spectra, equalised_frame& frame);

    //! With `watchful`, it gives up and returns false once the channel has plainly changed.
    bool equalise(const channel& opening, float noise, bool watchful);
    //! Fits the timing again to the symbols as they are now.
    void retime();

    const timing_line& timing() const { return d_timing; }
    //! By how many standard deviations the gain or the errors after the opening are off.
    double surprise() const;
    //! The mean square of those errors.
    double later_error() const { return d_later.ratio() * d_variance; }

private:
    //! Weighted least squares for a line through delays.
    struct line_fit {
        double weight = 0, x = 0, xx = 0, y = 0, xy = 0;

        timing_line solve() const;
    };

    void filter(int block, double delay);
    gr_complex symbol_at(int place, float late) const;
    void add_timing(int block, line_fit& fit) const;

    block_spectra& d_spectra;
    equalised_frame& d_frame;
    lag_transform d_transform;
    mmse_filter d_filter;
    spectrum d_spectrum;
    timing_line d_timing;
    float d_variance = 1;
    known_error d_later;
    //! The delay that each block was filtered for, and what came out. Curves may be empty.
    std::vector<double> d_delays;
    buffer d_values, d_slopes, d_curves;
};

} // namespace gr::indexcoding::sync
