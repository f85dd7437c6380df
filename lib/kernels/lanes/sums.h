#pragma once

#include <cstddef>
#include <cstdint>

//! Each adds a stream of independent bits to `sums`, over GF(2).
namespace gr::indexcoding::kernels
{

void add_bits(const uint8_t* terms, size_t count, uint8_t* sums);
void add_exact_llrs(const float* terms, size_t count, float* sums);
void add_max_log_llrs(const float* terms, size_t count, float* sums);

} // namespace gr::indexcoding::kernels
