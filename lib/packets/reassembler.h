#pragma once

#include "packets/manifest.h"

namespace gr::indexcoding::packets
{

//! Puts one wanted message's packets together from decoded frames, and counts those it cannot.
class reassembler
{
public:
    struct outcome {
        //! In order, with their sequence numbers.
        std::vector<std::pair<uint16_t, bytes>> packets;
        uint64_t lost = 0;
    };

    explicit reassembler(int message) : d_message(message) {}

    int message() const { return d_message; }
    outcome take(const frame_report& frame);

private:
    //! Gives up on every packet before this one.
    void skip_to(uint16_t sequence, outcome& result);

    int d_message;
    uint32_t d_transfer = 0;
    uint32_t d_next_position = 0;
    uint16_t d_expected = 0;
    //! What has come of the expected packet.
    bytes d_partial;
};

} // namespace gr::indexcoding::packets
