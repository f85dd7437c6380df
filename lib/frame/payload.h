#pragma once

#include "frame/header.h"
#include "frame/message_store.h"

namespace gr::indexcoding::link
{

constexpr size_t check_bytes = 4;

//! The bytes of each message that one frame carries.
size_t block_bytes(const design& design, bool fec);

/*!
 * A CRC of the block, scrambled with its place.
 *
 * A plain CRC is linear, so a block decoded with wrong side information would pass it.
 */
uint32_t check_of(const uint8_t* block, size_t size, int message, const header& fields);

/*!
 * The whitened codewords of a frame in which all but some messages are zero throughout.
 *
 * With every message, these are what is sent. With a receiver's known messages, they are the
 * offsets of its signal sets. `store` holds the messages that `numbers` lists.
 */
std::vector<uint16_t> codewords_of(const design& design,
                                   const header& fields,
                                   const std::vector<int>& numbers,
                                   message_store& store);

//! All the symbols of a frame. `store` holds every message, or none in test mode.
void build_frame(const design& design,
                 const header& fields,
                 message_store& store,
                 gr_complex* symbols);

} // namespace gr::indexcoding::link
