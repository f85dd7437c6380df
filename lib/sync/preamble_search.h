#pragma once

#include "sync/frame_layout.h"
#include "sync/pulse.h"

#include <optional>

namespace gr::indexcoding::sync
{

struct detection {
    //! Half symbols from the start of the search to the preamble's first symbol.
    int step;
    //! Radians per symbol.
    double frequency;
};

/*!
 * Finds a preamble at any level, phase and DC offset, with the carrier off by up to 8% of the
 * symbol rate.
 *
 * Phase steps between symbols do not depend on the carrier, so one cheap correlation of them
 * picks out a few instants. Only those get the sensitive test, a correlation at each frequency.
 */
class preamble_search
{
public:
    //! The symbols read before the first instant tried, and after the last.
    static constexpr int reach_back = 4;
    static constexpr int reach_ahead = preamble_symbols + 8;

    explicit preamble_search(int samples_per_symbol);

    //! The first preamble at one of `steps` instants, half a symbol apart, from sample `start`.
    std::optional<detection> find(const gr_complex* samples, double start, int steps);

private:
    struct match {
        float score;
        double frequency;
    };

    void take_phase_steps(const gr_complex* symbols, int count);
    match best_match(int step) const;

    double d_samples_per_symbol;
    matched_filter d_filter;
    std::array<float, preamble_symbols> d_preamble;
    std::vector<float> d_preamble_steps;
    std::vector<gr_complex> d_tones;
    //! For even and for odd instants.
    std::vector<gr_complex> d_symbols[2];
    std::vector<gr_complex> d_sums[2];
    std::vector<gr_complex> d_steps;
    std::vector<gr_complex> d_directions;
};

} // namespace gr::indexcoding::sync
