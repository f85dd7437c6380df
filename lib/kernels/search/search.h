#pragma once

#include "kernels/lanes/tile.h"
#include "kernels/search/candidates.h"

namespace gr::indexcoding::kernels
{

//! The wanted bits of each symbol's nearest candidate.
void search_nearest(const candidates& table, const tile& in, uint8_t* const* bits);

//! LLRs in single precision. Where that is not enough it writes NaN, and then returns false.
bool search_llrs(
    const candidates& table, const tile& in, float noise_variance, bool exact, float* const* llrs);

/*!
 * The class of the nearest candidate, for symbols of one coset. Both arrays need room for `count`
 * rounded up to a multiple of 2 * max_lanes.
 */
void search_coset(const candidates& table,
                  size_t coset,
                  const gr_complex* symbols,
                  size_t count,
                  int32_t* classes);

} // namespace gr::indexcoding::kernels
