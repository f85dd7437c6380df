#pragma once

#include <gnuradio/gr_complex.h>

#include <cstddef>
#include <cstdint>

namespace gr::indexcoding::kernels
{

//! A run of symbols made ready for the vector kernels.
struct tile {
    //! A multiple of max_lanes.
    size_t count;
    //! With any channel gain divided out.
    const gr_complex* symbols;
    //! Each symbol's offset in the receiver's basis: a member index, and above it the coset.
    const uint16_t* offsets;
    //! The squared channel gains, or null.
    const float* strengths;
};

} // namespace gr::indexcoding::kernels
