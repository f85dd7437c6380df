// From costs, which are -log likelihoods, to LLRs. Highway includes this once for each target.
#if defined(INDEXCODING_COSTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INDEXCODING_COSTS_INL_H
#undef INDEXCODING_COSTS_INL_H
#else
#define INDEXCODING_COSTS_INL_H
#endif

#include "kernels/lanes/lanes-inl.h"

#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace gr::indexcoding::kernels::HWY_NAMESPACE
{

/*!
 * exp(x) to 4e-6 for x <= 0, in a third of the operations of Highway's general one. Below -30 it
 * gives exp(-30), which adds nothing to a sum of at least 1.
 */
HWY_INLINE floats exp_of_negative(floats x)
{
    x = at_least(x, -30);
    // Adding 1.5 * 2^23 rounds to a whole number, and leaves that in the float's low bits.
    const floats rounder = splat(0x1.8p23f), power = hn::MulAdd(x, splat(M_LOG2E), rounder);
    const floats rest = hn::NegMulAdd(hn::Sub(power, rounder), splat(M_LN2), x);
    floats series = splat(1.0f / 120);
    for (const float coefficient : {1.0f / 24, 1.0f / 6, 1.0f / 2, 1.0f, 1.0f})
        series = hn::MulAdd(series, rest, splat(coefficient));
    const ints exponent = hn::ShiftLeft<23>(hn::BitCast(di, power));
    return hn::BitCast(df, hn::Add(hn::BitCast(di, series), exponent));
}

//! log(1 + x) for x from 0 to 1: a minimax fit, good to 2e-6.
HWY_INLINE floats log_of_one_plus(floats x)
{
    floats series = splat(-0.018338875f);
    for (const float term : {0.085569964f, -0.19376098f, 0.31764908f, -0.49787508f, 0.99990164f})
        series = hn::MulAdd(series, x, splat(term));
    return hn::Mul(series, x);
}

//! log(x) for x >= 1, without the division that makes Highway's slow.
HWY_INLINE floats log_of_sum(floats x)
{
    const ints bits = hn::BitCast(di, x), one = hn::BitCast(di, splat(1));
    const floats exponent = hn::ConvertTo(df, hn::ShiftRight<23>(hn::Sub(bits, one)));
    const floats mantissa = hn::BitCast(df, hn::Or(hn::And(bits, hn::Set(di, 0x7fffff)), one));
    return hn::MulAdd(exponent, splat(M_LN2), log_of_one_plus(hn::Sub(mantissa, splat(1))));
}

//! -log(exp(-a) + exp(-b)), or its max-log form.
template <bool exact>
HWY_INLINE floats either(floats a, floats b)
{
    const floats least = hn::Min(a, b);
    if (!exact)
        return least;
    return hn::Sub(least, log_of_one_plus(exp_of_negative(hn::Sub(least, hn::Max(a, b)))));
}

//! The same for `count` costs.
template <bool exact, class Cost>
HWY_INLINE floats combined_cost(size_t count, floats* scratch, const Cost& cost)
{
    floats least = cost(0);
    if (exact)
        scratch[0] = least;
    for (size_t k = 1; k < count; ++k) {
        const floats next = cost(k);
        least = hn::Min(least, next);
        if (exact)
            scratch[k] = next;
    }
    if (!exact || count == 1)
        return least;
    if (count == 2)
        return either<true>(scratch[0], scratch[1]);
    floats sum = hn::Zero(df);
    for (size_t k = 0; k < count; ++k)
        sum = hn::Add(sum, exp_of_negative(hn::Sub(least, scratch[k])));
    return hn::Sub(least, log_of_sum(sum));
}

//! A bound on the rounding of a cost.
struct rounding {
    float relative;
    floats absolute;
};

//! What the costs of a vector of symbols need besides their distances.
struct cost_scale {
    floats factor;
    //! What dividing the channel gain out may have added to a cost.
    floats error;

    HWY_INLINE cost_scale(float precision, const float* strengths, size_t at, floats x, floats y)
        : factor(splat(precision)), error(hn::Zero(df))
    {
        if (strengths) {
            factor = hn::Mul(factor, hn::LoadU(df, strengths + at));
            error = hn::Mul(hn::Mul(factor, splat(2e-6f)), hn::Add(hn::Abs(x), hn::Abs(y)));
        }
    }
};

/*!
 * Writes each wanted bit's LLR, from the cost of each value of them all, XORed with `offset`.
 * A lane that could miss the promised tolerance gets NaN, and is cleared in `all_trusted`.
 */
template <bool exact>
HWY_INLINE void store_llrs(const floats* class_costs,
                           int wanted,
                           ints offset,
                           rounding bound,
                           floats* scratch,
                           float* const* llrs,
                           size_t at,
                           hn::Mask<float_tag>& all_trusted)
{
    for (int j = 0; j < wanted; ++j) {
        const auto side = [&](size_t bit) HWY_ATTR {
            return combined_cost<exact>(size_t{1} << (wanted - 1), scratch, [&](size_t k) HWY_ATTR {
                return class_costs[(k >> j << 1 | bit) << j | (k & ((1 << j) - 1))];
            });
        };
        const floats zero = side(0), one = side(1), llr = hn::Sub(zero, one);

        // Against half of the tolerance.
        const floats error =
            hn::MulAdd(hn::Abs(hn::Add(zero, one)), splat(bound.relative), bound.absolute);
        const floats allowed = at_least(hn::Mul(hn::Abs(llr), splat(5e-4f)), 2.5e-3f);
        const auto trusted = hn::And(hn::Lt(error, allowed), hn::Lt(error, splat(1e20f)));
        all_trusted = hn::And(all_trusted, trusted);

        const ints sign = hn::ShiftLeft<31>(hn::ShiftRightSame(offset, j));
        const floats flipped = hn::Xor(llr, hn::BitCast(df, sign));
        hn::StoreU(hn::IfThenElse(trusted, flipped, splat(NAN)), df, llrs[j] + at);
    }
}

} // namespace gr::indexcoding::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
