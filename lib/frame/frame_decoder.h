#pragma once

#include "frame/frame_finder.h"
#include "frame/message_store.h"
#include "sync/decision_tracker.h"

#include <gnuradio/indexcoding/frame_receiver.h>

namespace gr::indexcoding::link
{

//! Turns synchronised frames into one receiver's wanted blocks.
class frame_decoder
{
public:
    //! With no `known`, it is in test mode.
    frame_decoder(const design& design,
                  const std::string& receiver,
                  std::optional<std::vector<link_message>> known);

    frame_report decode(const found_frame& frame);

    bool test() const { return d_test; }
    //! The payload of the last frame decoded, with the carrier taken off.
    const std::vector<gr_complex>& payload() const { return d_tracker.payload(); }
    //! Whether the frame shows that a known message is not the one being sent.
    bool contradicts_known(const frame_report& report) const;

private:
    std::optional<frame_status> refusal(const packed_header& packed, header& fields) const;
    //! Each wanted block with its check.
    std::vector<bytes> demodulate(const found_frame& frame, const header& fields);

    design d_design;
    receiver_spec d_receiver;
    bool d_test;
    uint32_t d_fingerprint;
    message_store d_known;
    sync::decision_tracker d_tracker;
    kernels::demap d_demap;
    viterbi d_viterbi;
};

} // namespace gr::indexcoding::link
