#pragma once

#include <gnuradio/gr_complex.h>

#include <cstddef>
#include <cstdint>

namespace gr::indexcoding::kernels
{

//! A run of symbols made ready for the vector kernels.
struct tile {
    //! Few enough for a tile's buffers to stay in the first-level cache.
    static constexpr size_t most_samples = 1024;

    //! A multiple of max_lanes.
    size_t count;
    //! With any channel gain divided out.
    const gr_complex* symbols;
    //! Each symbol's offset in the receiver's basis: a member index, and above it the coset.
    //! With several samples to a codeword, it is the codeword to take off.
    const uint16_t* offsets;
    //! The squared channel gains, or null.
    const float* strengths;
    //! An LLR stream for each known message, or null.
    const float* const* known_llrs = nullptr;
};

//! Divides out the channel gains and gives their squares. `count` is a multiple of max_lanes.
void equalise(const gr_complex* symbols,
              const gr_complex* gains,
              size_t count,
              gr_complex* equalised,
              float* strengths);

//! Sets to[s][i] to from[i * streams + s] for `count` values of i, unless to[s] is null.
void deal_out(const gr_complex* from, size_t streams, size_t count, gr_complex* const* to);
void deal_out(const float* from, size_t streams, size_t count, float* const* to);

} // namespace gr::indexcoding::kernels
