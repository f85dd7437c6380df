#pragma once

#include <gnuradio/gr_complex.h>

#include <cstdint>
#include <vector>

//! What a symbol says of its word, which is a known offset plus a sum of the words in `freedom`.
namespace gr::indexcoding::link
{

//! Entry `mask` is the mutual information in bits between a symbol and that parity, to about 0.01.
std::vector<float> information_of_sums(const std::vector<gr_complex>& points,
                                       const std::vector<uint16_t>& freedom,
                                       float noise_variance);

//! How many dB lie between the SNRs at which BPSK gives `information` and `rate`.
float margin_db(float information, float rate);

} // namespace gr::indexcoding::link
