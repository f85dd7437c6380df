#pragma once

// Include before any Highway header.

// The kernels keep vectors in structs, which scalable vectors do not allow; NEON serves those CPUs.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)

#include <hwy/targets.h>

#include <cstddef>

namespace gr::indexcoding::kernels
{

//! The most symbols that one vector holds, on any target.
constexpr size_t max_lanes = 16;

} // namespace gr::indexcoding::kernels
