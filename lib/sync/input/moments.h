#pragma once

#include "sync/found_frame.h"

namespace gr::indexcoding::sync
{

struct moments {
    gr_complex mean;
    //! About the mean, and never quite zero.
    double power;
    //! The mean square about the mean, over the power. It is zero if I and Q are alike.
    gr_complex impropriety;
};

moments moments_of(const gr_complex* samples, size_t count);

//! Clipping shows as samples piled up at the extremes, whatever level those have.
input_level level_of(const gr_complex* samples, size_t count);

} // namespace gr::indexcoding::sync
