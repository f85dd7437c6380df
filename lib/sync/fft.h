#pragma once

#include <gnuradio/gr_complex.h>
#include <volk/volk_alloc.hh>

struct fftwf_plan_s;

namespace gr::indexcoding::sync
{

using buffer = volk::vector<gr_complex>;

/*!
 * Unscaled transforms between two buffers of one size.
 *
 * GNU Radio's class times FFTW's plans and keeps them in a file in the home folder. These are
 * estimated instead, so a receiver starts at once and gives the same result in every run.
 */
class fft
{
public:
    explicit fft(int size);

    void forward(const buffer& in, buffer& out) const;
    void inverse(const buffer& in, buffer& out) const;

private:
    fftwf_plan_s* d_forward;
    fftwf_plan_s* d_inverse;
};

//! Without the check for NaN that keeps the compiler from vectorising std::complex's product.
inline gr_complex times(gr_complex a, gr_complex b)
{
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

//! out[i] is in[i] turned by phase + i * step.
void rotate(gr_complex* out, const gr_complex* in, int count, double phase, double step);

} // namespace gr::indexcoding::sync
