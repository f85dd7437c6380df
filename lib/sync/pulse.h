#pragma once

#include <gnuradio/gr_complex.h>
#include <volk/volk.h>
#include <volk/volk_alloc.hh>

#include <vector>

namespace gr::indexcoding::sync
{

constexpr double roll_off = 0.35;
//! Symbols sent on each side of the pulse's peak: enough to keep interference clear of 1024-PSK.
constexpr int pulse_reach = 24;

//! Throws std::invalid_argument outside 2 to 64; returns its argument.
int checked_samples_per_symbol(int samples_per_symbol);

//! The root-raised-cosine pulse, scaled so that symbols of unit energy give unit power.
std::vector<float> pulse(int samples_per_symbol, int reach = pulse_reach);

//! The greatest magnitude that symbols of magnitude 1 can reach through these taps.
float worst_peak(const std::vector<float>& taps, int samples_per_symbol);

//! The filter matched to the pulse, evaluated at any instant between samples.
class matched_filter
{
public:
    enum output { value, slope_per_symbol };

    //! `reach` is a multiple of 4, which keeps the taps of every instant aligned.
    matched_filter(int samples_per_symbol, int reach, output kind = value);

    //! Reads from `reach` symbols before `time`, which is in samples, to as many after, plus one.
    gr_complex at(const gr_complex* samples, double time) const
    {
        const auto tick = static_cast<uint64_t>(time * d_phases + 0.5);
        gr_complex sum;
        volk_32fc_32f_dot_prod_32fc_u(&sum, samples + (tick >> d_phase_bits) - d_length / 2 + 1,
                                      &d_taps[(tick & (d_phases - 1)) * d_length], d_length);
        return sum;
    }

private:
    int d_length;
    int d_phase_bits;
    int d_phases;
    //! VOLK 2 needs aligned taps even in its unaligned kernel.
    volk::vector<float> d_taps;
};

} // namespace gr::indexcoding::sync
