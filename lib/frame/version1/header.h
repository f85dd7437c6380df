#pragma once

#include "frame/bytes.h"
#include "sync/frame_layout.h"

//! The header that opens a frame of any version.
namespace gr::indexcoding::link::version1
{

constexpr uint8_t version = 1;
constexpr size_t header_bytes = 36;
constexpr size_t notice_bytes = 18;
constexpr int payload_cells = 201;

struct header {
    bool convolutional = false;
    bool test = false;
    uint32_t fingerprint = 0;
    uint32_t transfer = 0;
    uint32_t position = 0;
    //! Padded with zeros to notice_bytes.
    bytes notice;
};

enum class header_state { good, damaged, other_version };

bytes pack(const header& fields);
//! From header_bytes bytes. Sets the fields only if the header is good.
header_state unpack(const bytes& packed, header& fields);

//! The preamble and the coded header with its pilots.
sync::opening opening_of(const bytes& packed);
//! The likeliest header in a noisy opening.
bytes decode_opening(const sync::opening& received);

} // namespace gr::indexcoding::link::version1
