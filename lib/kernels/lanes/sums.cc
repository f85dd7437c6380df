#include "kernels/lanes/sums.h"

#include "kernels/simd.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/lanes/sums.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes/costs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::indexcoding::kernels::HWY_NAMESPACE
{

template <bool exact>
HWY_INLINE void add_lanes(const float* terms, float* sums)
{
    const floats a = hn::LoadU(df, terms), b = hn::LoadU(df, sums);
    const floats low = hn::Min(hn::Abs(a), hn::Abs(b)), high = hn::Max(hn::Abs(a), hn::Abs(b));
    floats size = low;
    if (exact) {
        const floats more = log_of_one_plus(exp_of_negative(hn::Neg(hn::Add(low, high))));
        const floats less = log_of_one_plus(exp_of_negative(hn::Sub(low, high)));
        size = hn::Max(hn::Add(low, hn::Sub(more, less)), hn::Zero(df));
    }
    hn::StoreU(hn::CopySign(size, hn::Neg(hn::Xor(a, b))), df, sums);
}

template <bool exact>
void add_all(const float* terms, size_t count, float* sums)
{
    size_t i = 0;
    for (; i + lanes <= count; i += lanes)
        add_lanes<exact>(terms + i, sums + i);
    if (i == count)
        return;
    float last_terms[lanes] = {}, last_sums[lanes] = {};
    std::copy(terms + i, terms + count, last_terms);
    std::copy(sums + i, sums + count, last_sums);
    add_lanes<exact>(last_terms, last_sums);
    std::copy_n(last_sums, count - i, sums + i);
}

void add_llrs(const float* terms, size_t count, float* sums, bool exact)
{
    (exact ? add_all<true> : add_all<false>)(terms, count, sums);
}

} // namespace gr::indexcoding::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::indexcoding::kernels
{

HWY_EXPORT(add_llrs);

void add_bits(const uint8_t* terms, size_t count, uint8_t* sums)
{
    for (size_t i = 0; i < count; ++i)
        sums[i] ^= terms[i];
}

void add_exact_llrs(const float* terms, size_t count, float* sums)
{
    HWY_DYNAMIC_DISPATCH(add_llrs)(terms, count, sums, true);
}

void add_max_log_llrs(const float* terms, size_t count, float* sums)
{
    HWY_DYNAMIC_DISPATCH(add_llrs)(terms, count, sums, false);
}

} // namespace gr::indexcoding::kernels
#endif
