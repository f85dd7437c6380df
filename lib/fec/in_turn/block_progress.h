#pragma once

#include "fec/block_code.h"
#include "fec/in_turn/sum_demapper.h"
#include "fec/in_turn/unknowns.h"

namespace gr::indexcoding::link
{

//! How far a receiver has come with one block. Arrays hold all of part 0, then part 1, and so on.
struct block_progress {
    //! The codewords in the block.
    size_t length;
    //! Entry m - 1 is the bytes that message m has in the block. Equal sizes share a code.
    std::vector<uint32_t> sizes;
    unknowns left;
    //! For each wanted message, sums of coded bits that add up to it.
    std::vector<std::vector<bit_sum>> terms;
    //! The known share of each symbol's word.
    std::vector<uint16_t> offsets;
    //! The known share of each wanted message, and the best guess at all of it.
    std::vector<bytes> known_share, wanted;
    //! For each part, what failed decodings believe.
    std::vector<std::vector<belief>> beliefs;
};

} // namespace gr::indexcoding::link
