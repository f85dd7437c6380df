#pragma once

#include <gnuradio/gr_complex.h>

#include <vector>

namespace gr::indexcoding::sync
{

//! An interpolating filter that starts from silence.
class pulse_shaper
{
public:
    pulse_shaper(const std::vector<float>& taps, int samples_per_symbol);

    void shape(const std::vector<gr_complex>& symbols, std::vector<gr_complex>& samples);

private:
    //! For each sample of a symbol, its taps, the oldest symbol's first.
    std::vector<std::vector<float>> d_branches;
    //! The symbols still inside the filter, followed during a call by the new ones.
    std::vector<gr_complex> d_symbols;
    std::vector<gr_complex> d_branch_output;
};

} // namespace gr::indexcoding::sync
