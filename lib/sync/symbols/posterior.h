#pragma once

#include "kernels/simd.h"

#include <gnuradio/gr_complex.h>

#include <array>
#include <cstdint>
#include <vector>

namespace gr::indexcoding::sync
{

constexpr size_t batch_symbols = 8 * kernels::max_lanes;
template <class T>
using per_batch = std::array<T, batch_symbols>;

//! Symbols from one set. Each is the point of its offset XOR one of the members.
struct symbol_batch {
    size_t count;
    per_batch<float> re, im;
    per_batch<uint16_t> offsets;
    //! Each adds to the log probability of those members that have odd parity under its mask.
    std::vector<std::pair<uint16_t, per_batch<float>>> priors;

    //! The mean and variance of what was sent, and the variance of Im(heard * conj(sent)).
    per_batch<float> mean_re, mean_im, variance, across;
};

//! Fills in the last four. If the members are all the points, the offsets must be zero.
void weigh(const std::vector<gr_complex>& points,
           const std::vector<uint16_t>& members,
           float noise_variance,
           symbol_batch& batch);

} // namespace gr::indexcoding::sync
