#include <gnuradio/indexcoding/simd.h>

#include "kernels/simd.h"

namespace gr::indexcoding
{

std::string simd_target()
{
    // Highway numbers better targets with lower bits.
    const int64_t usable = hwy::SupportedTargets() & HWY_TARGETS;
    return hwy::TargetName(usable ? usable & -usable : HWY_STATIC_TARGET);
}

} // namespace gr::indexcoding
