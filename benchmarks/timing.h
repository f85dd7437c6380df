// What the C++ benchmarks share.
#pragma once

#include "kernels/simd.h"

#include <gnuradio/indexcoding/simd.h>

#include <ctime>

namespace benchmark
{

inline double thread_seconds()
{
    timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec + 1e-9 * now.tv_nsec;
}

//! Millions of items a second in one short spell, when each call handles `items`.
template <class Call>
double spell(size_t items, const Call& call)
{
    const double start = thread_seconds();
    double elapsed = 0, calls = 0;
    for (; elapsed < 0.005; elapsed = thread_seconds() - start, ++calls) {
        call();
        asm volatile("" ::: "memory");
    }
    return calls * items / elapsed / 1e6;
}

//! False unless this machine has the SIMD target of that name.
inline bool restrict_to_target(const std::string& name)
{
    for (int64_t left = hwy::SupportedTargets(); left; left &= left - 1)
        if (name == hwy::TargetName(left & -left)) {
            hwy::SetSupportedTargetsForTest(left & -left);
            return name == gr::indexcoding::simd_target();
        }
    return false;
}

} // namespace benchmark
