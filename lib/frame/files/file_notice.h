#pragma once

#include "frame/content.h"

//! What frame headers say of files.
namespace gr::indexcoding::link
{

constexpr uint64_t most_positions = uint64_t{1} << 32;

void put_identity(bytes& out, const message_identity& identity);
message_identity take_identity(const uint8_t*& in);

//! Version 2 notices that between them announce every message, each at most `most` in `room` bytes.
std::vector<bytes> notices_of(const std::vector<link_message>& messages, size_t most, size_t room);

//! Those of a version 2 notice, but for any that no transmitter would send.
std::vector<announcement> announcements_in(const bytes& notice, const block_shape& shape);

} // namespace gr::indexcoding::link
