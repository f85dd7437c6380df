#pragma once

#include <gnuradio/gr_complex.h>

#include <vector>

namespace gr::indexcoding::sync
{

/*!
 * out[i] is the sum of taps[j] * in[i + j], for `count` outputs.
 *
 * It works on many outputs at once, which is several times faster than GNU Radio's filters with
 * their one dot product for each.
 */
void correlate(const gr_complex* in, const std::vector<float>& taps, size_t count, gr_complex* out);
//! The same, added to `out`.
void add_correlation(const gr_complex* in,
                     const std::vector<float>& taps,
                     size_t count,
                     gr_complex* out);

} // namespace gr::indexcoding::sync
