#pragma once

#include "kernels/candidates.h"
#include "kernels/tile.h"

namespace gr::indexcoding::kernels
{

//! The wanted bits of each symbol's nearest candidate.
void search_nearest(const candidates& table, const tile& in, uint8_t* const* bits);

//! LLRs in single precision. Where that is not enough it writes NaN, and then returns false.
bool search_llrs(
    const candidates& table, const tile& in, float noise_variance, bool exact, float* const* llrs);

//! Divides out the channel gains and gives their squares. `count` is a multiple of max_lanes.
void equalise(const gr_complex* symbols,
              const gr_complex* gains,
              size_t count,
              gr_complex* equalised,
              float* strengths);

} // namespace gr::indexcoding::kernels
