#pragma once

#include <gnuradio/gr_complex.h>

#include <cstddef>

//! The vector loops that every received sample goes through.
namespace gr::indexcoding::sync
{

//! Writes 0 for each part that is NaN, or whose size is not between the limits.
void copy_within(
    float smallest, float largest, const gr_complex* in, size_t count, gr_complex* out);

//! Of z, |z|^2 and z^2, where z is a sample less the origin.
struct power_sums {
    std::complex<double> plain;
    double energy;
    std::complex<double> squares;
};

//! In single precision, so the origin should be near the mean and the samples a few hundred.
power_sums sums_about(gr_complex origin, const gr_complex* samples, size_t count);

//! In the order in which they are applied.
struct corrections {
    gr_complex dc;
    //! Each part is clipped here.
    float limit;
    //! What I and Q each become.
    gr_complex from_i, from_q;
    //! Sample i is turned by phase + i * step.
    double phase, step;
};

void correct(const corrections& how, const gr_complex* in, size_t count, gr_complex* out);

} // namespace gr::indexcoding::sync
