#pragma once

#include "fec/convolutional.h"
#include "frame/bytes.h"
#include "sync/frame_layout.h"

#include <gnuradio/indexcoding/design.h>
#include <gnuradio/indexcoding/link_message.h>

namespace gr::indexcoding::link
{

constexpr size_t header_bytes = 36;
using packed_header = std::array<uint8_t, header_bytes>;

struct header {
    bool fec = false;
    bool test = false;
    uint32_t fingerprint = 0;
    //! The same in all frames of the same files. In test mode, the seed.
    uint32_t transfer = 0;
    uint32_t position = 0;
    //! Of message 1 + position % messages.
    message_label label;
};

enum class header_state { good, damaged, other_version };

packed_header pack(const header& fields);
//! Sets the fields only if the header is good.
header_state unpack(const packed_header& packed, header& fields);

//! The preamble and the coded header with its pilots.
sync::opening opening_of(const packed_header& packed);
//! The likeliest header in a noisy opening.
packed_header decode_opening(const sync::opening& received, viterbi& decoder);

//! Covers all that shapes the signal: the code, the modulation and the labelled points.
uint32_t fingerprint_of(const design& design);
uint32_t transfer_of(uint32_t fingerprint, bool fec, const std::vector<link_message>& messages);

} // namespace gr::indexcoding::link
