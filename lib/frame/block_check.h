#pragma once

#include "frame/content.h"

//! What every format does to a block before its FEC. `key` names the block's place in its stream.
namespace gr::indexcoding::link
{

constexpr size_t check_bytes = 4;

//! Entry m - 1 is message m's share of one block, with its check. Empty if it is not at hand.
using checked_block = std::vector<bytes>;

//! Block `index` of a frame, as far as the store has it.
checked_block
read_checked(block_store& store, const frame_header& header, uint32_t index, uint64_t key);

/*!
 * Takes the check off one message's share, and says whether it was right.
 *
 * The check is a scrambled CRC. A plain one is linear, so a block decoded with wrong side
 * information would pass it.
 */
bool strip_check(bytes& share, int message, uint64_t key);

//! Pseudo-random words of 16 bits, whose highest bits are XORed onto the codewords.
std::vector<uint16_t> whitening(uint64_t key, size_t count);

} // namespace gr::indexcoding::link
