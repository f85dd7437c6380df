#pragma once

#include "sync/symbols/equalised_frame.h"
#include "sync/symbols/iq_imbalance.h"
#include "sync/symbols/soft_decisions.h"

namespace gr::indexcoding::sync
{

//! Takes the payload out of a frame, and feeds back what decisions on it tell. Ranges are of
//! blocks.
class payload_tracker
{
public:
    explicit payload_tracker(equalised_frame& frame) : d_frame(frame) {}

    void begin();
    void know(const payload_knowledge& knowledge) { d_decisions.know(knowledge); }

    //! The payload's symbols before this block.
    size_t index_of(int block) const;
    const std::vector<gr_complex>& payload() const { return d_payload; }
    //! Of a block's payload.
    float variance_of(int block) const;
    const quadrature_axis& axis() const { return d_axis; }

    //! Fills in the payload, with the carrier as it is now taken off.
    void gather(int first, int end);
    //! The same for the whole frame, after looking for an imbalance in the transmitter.
    void gather_and_balance(const axis_powers& sent);
    //! Sharpens the carrier's track by decisions, and gathers again.
    void follow_decisions(int first, int end);

    //! Renews the guesses at a block's symbols as the channel received them, carrier and all.
    void guess(int block);
    //! A window of them, around that block.
    const gr_complex* guesses(int block) const { return &d_guesses[block * block_symbols]; }
    //! The mean square error of the guesses at its payload.
    float doubt(int block) const { return d_doubts[block]; }
    void forget_guesses();

private:
    int payload_cell_of(int block) const;
    //! False if the block has no payload.
    bool decide(int block);
    //! False if the decisions are too poor to say anything.
    bool read_phases(int block);

    equalised_frame& d_frame;
    soft_decisions d_decisions;
    quadrature_axis d_axis;
    std::vector<gr_complex> d_payload, d_guesses;
    std::vector<float> d_doubts;
    buffer d_turns = buffer(block_symbols), d_data = buffer(block_symbols);
};

} // namespace gr::indexcoding::sync
