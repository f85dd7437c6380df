#pragma once

#include <gnuradio/indexcoding/design.h>

namespace gr::indexcoding::sync
{

//! Writes symbols_per_codeword() symbols for each of `count` codewords, which must be in range.
inline void
map_codewords(const design& design, const uint16_t* words, size_t count, gr_complex* symbols)
{
    const gr_complex* points = design.points().data();
    if (design.modulation() != modulation::bpsk) {
        for (size_t i = 0; i < count; ++i)
            symbols[i] = points[words[i]];
        return;
    }
    for (size_t i = 0; i < count; ++i)
        for (int bit = design.length() - 1; bit >= 0; --bit)
            *symbols++ = points[words[i] >> bit & 1];
}

} // namespace gr::indexcoding::sync
