#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::indexcoding::kernels
{

//! words[i] is the XOR of each rows[m] whose bits[m][first + i] is odd.
//! Says whether all those bytes were 0 or 1, which would cost as much again to find out apart.
bool xor_rows(const std::vector<uint16_t>& rows,
              const uint8_t* const* bits,
              size_t first,
              size_t count,
              uint16_t* words);

//! Adds to words[i] each rows[b] for which bit b of choices[i] is set.
void xor_chosen_rows(const std::vector<uint16_t>& rows,
                     const uint16_t* choices,
                     size_t count,
                     uint16_t* words);

} // namespace gr::indexcoding::kernels
