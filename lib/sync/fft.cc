#include "sync/fft.h"

#include <fftw3.h>
#include <gnuradio/blocks/rotator.h>
#include <gnuradio/fft/fft.h>

#include <map>

namespace gr::indexcoding::sync
{
namespace
{

fftwf_complex* raw(const buffer& values)
{
    return reinterpret_cast<fftwf_complex*>(const_cast<gr_complex*>(values.data()));
}

//! Plans serve every thread, and last as long as the program.
fftwf_plan plan_for(int size, int sign)
{
    static auto& plans = *new std::map<int, fftwf_plan>;
    const std::lock_guard lock(gr::fft::planner::mutex());
    fftwf_plan& plan = plans[sign * size];
    if (!plan)
        plan = fftwf_plan_dft_1d(size, raw(buffer(size)), raw(buffer(size)), sign, FFTW_ESTIMATE);
    return plan;
}

} // namespace

fft::fft(int size)
    : d_forward(plan_for(size, FFTW_FORWARD)), d_inverse(plan_for(size, FFTW_BACKWARD))
{
}

void fft::forward(const buffer& in, buffer& out) const
{
    fftwf_execute_dft(d_forward, raw(in), raw(out));
}

void fft::inverse(const buffer& in, buffer& out) const
{
    fftwf_execute_dft(d_inverse, raw(in), raw(out));
}

void rotate(gr_complex* out, const gr_complex* in, int count, double phase, double step)
{
    // Starting afresh keeps the rotator's single precision from adding up.
    constexpr int stretch = 4096;
    blocks::rotator rotator;
    rotator.set_phase_incr(gr_complex(std::polar(1.0, step)));
    for (int first = 0; first < count; first += stretch) {
        rotator.set_phase(gr_complex(std::polar(1.0, phase + first * step)));
        rotator.rotateN(out + first, in + first, std::min(stretch, count - first));
    }
}

} // namespace gr::indexcoding::sync
