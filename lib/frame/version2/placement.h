#pragma once

#include "frame/content.h"

#include <gnuradio/indexcoding/design.h>

//! Where a block's symbols go. In "code order" all of part 0 comes first, then part 1, and so on.
namespace gr::indexcoding::link::version2
{

uint64_t key_of(const frame_header& header, uint32_t index);

//! In code order.
std::vector<uint16_t> whitening_of(const design& design, uint64_t key, size_t codewords);

//! The place in its block of each codeword. It scatters a fade or a burst over the whole code.
std::vector<uint32_t> interleaver(uint32_t codewords);

//! Calls visit(index in code order, index as sent) for each symbol of a block.
template <class Visit>
void for_each_symbol(const std::vector<uint32_t>& places, size_t parts, Visit visit)
{
    for (size_t part = 0, index = 0; part < parts; ++part)
        for (const uint32_t place : places)
            visit(index++, place * parts + part);
}

} // namespace gr::indexcoding::link::version2
