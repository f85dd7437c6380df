#pragma once

#include <gnuradio/indexcoding/design.h>

namespace gr::indexcoding::kernels
{

//! Writes symbols_per_codeword() symbols for each codeword, ignoring bits above its lowest N.
inline void map(const design& design, const uint16_t* codewords, size_t count, gr_complex* symbols)
{
    const gr_complex* const points = design.points().data();
    const int length = design.length();
    if (design.modulation() == modulation::bpsk) {
        for (size_t i = 0; i < count; ++i)
            for (int bit = length - 1; bit >= 0; --bit)
                *symbols++ = points[codewords[i] >> bit & 1];
        return;
    }
    const unsigned mask = (1u << length) - 1;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; ++i)
        symbols[i] = points[codewords[i] & mask];
}

} // namespace gr::indexcoding::kernels
