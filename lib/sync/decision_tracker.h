#pragma once

#include "kernels/demap.h"
#include "model/receiver_view.h"
#include "sync/phase_track.h"

namespace gr::indexcoding::sync
{

/*!
 * Follows the carrier's phase between pilots by decisions on the payload.
 *
 * Each decision is among only the points that the receiver's side information allows, so a
 * receiver that sees two points tracks as well as on BPSK, whatever the whole signal set.
 */
class decision_tracker
{
public:
    decision_tracker(const design& design, const receiver_spec& receiver);

    //! `offsets` has the known part of each codeword.
    void track(const frame& symbols,
               const opening& known,
               float noise_variance,
               const uint16_t* offsets);
    //! That frame's payload with the carrier taken off.
    const std::vector<gr_complex>& payload() const { return d_payload; }

private:
    //! Leaves in `decided` the allowed points nearest to the payload turned by `angle`.
    void decide(float angle, const uint16_t* offsets, std::vector<gr_complex>& decided);
    //! Adds what decisions say to the readings. False if they are too poor to say anything.
    bool add_decisions(const phase_track& track,
                       float noise_variance,
                       const uint16_t* offsets,
                       per_cell<phase_reading>& readings);

    design d_design;
    kernels::receiver_view d_view;
    kernels::demap d_demap;
    int d_codewords;
    std::vector<gr_complex> d_payload;
    std::vector<gr_complex> d_turned;
    std::vector<gr_complex> d_ahead;
    std::vector<gr_complex> d_behind;
    std::vector<uint8_t> d_bits;
    std::vector<uint16_t> d_words;
};

} // namespace gr::indexcoding::sync
