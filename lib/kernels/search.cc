#include "kernels/search.h"

#include "kernels/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/search.cc"
#include <hwy/foreach_target.h>

#include "kernels/rows-inl.h"
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace gr::indexcoding::kernels::HWY_NAMESPACE
{

template <bool equal_energy>
struct nearest_kernel {
    template <class Lookup>
    static void run(const candidates& table, const tile in, uint8_t* const* bits)
    {
        const row_layout layout(table);
        const size_t classes = table.classes, size = table.class_size;
        const int wanted = table.wanted;

        for (size_t i = 0; i < in.count; i += lanes) {
            floats x, y;
            load_complex(in.symbols + i, x, y);
            const candidate_rows<Lookup> rows(layout, in.offsets + i);
            // Half of |sample|^2 less the squared distance. Unlike the distance itself, it keeps
            // its precision for a sample far outside the constellation.
            const auto score = [&](size_t k) HWY_ATTR {
                const floats px = rows[2 * k], py = rows[2 * k + 1];
                if (equal_energy)
                    return hn::MulAdd(px, x, hn::Mul(py, y));
                return hn::MulAdd(px, hn::NegMulAdd(px, splat(0.5f), x),
                                  hn::Mul(py, hn::NegMulAdd(py, splat(0.5f), y)));
            };
            const auto best_of_class = [&](size_t c) HWY_ATTR {
                floats best = score(c * size);
                for (size_t k = 1; k < size; ++k)
                    best = hn::Max(best, score(c * size + k));
                return best;
            };

            floats best = best_of_class(0);
            ints winner = hn::Zero(di);
            for (size_t c = 1; c < classes; ++c) {
                const floats next = best_of_class(c);
                winner =
                    hn::IfThenElse(hn::RebindMask(di, hn::Gt(next, best)), hn::Set(di, c), winner);
                best = hn::Max(best, next);
            }
            store_bits(hn::Xor(winner, load_offsets(in.offsets + i)), wanted, bits, i);
        }
    }
};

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

//! -log of the sum of exp(-cost) over `count` costs, or its max-log form, the least cost.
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
    floats sum = hn::Zero(df);
    for (size_t k = 0; k < count; ++k)
        sum = hn::Add(sum, exp_of_negative(hn::Sub(least, scratch[k])));
    return hn::Sub(least, hn::Log(df, at_least(sum, 1)));
}

template <bool exact>
struct llr_kernel {
    template <class Lookup>
    static bool run(const candidates& table, const tile in, float precision, float* const* llrs)
    {
        const row_layout layout(table);
        const size_t classes = table.classes, size = table.class_size;
        const int wanted = table.wanted;
        floats class_costs[1 << design::max_length], scratch[1 << (design::max_length - 1)];
        auto all_trusted = hn::FirstN(df, lanes);

        for (size_t i = 0; i < in.count; i += lanes) {
            floats x, y;
            load_complex(in.symbols + i, x, y);
            const ints offset = load_offsets(in.offsets + i);
            const candidate_rows<Lookup> rows(layout, in.offsets + i);
            floats scale = splat(precision), division_error = hn::Zero(df);
            if (in.strengths) {
                scale = hn::Mul(scale, hn::LoadU(df, in.strengths + i));
                division_error =
                    hn::Mul(hn::Mul(scale, splat(2e-6f)), hn::Add(hn::Abs(x), hn::Abs(y)));
            }

            for (size_t c = 0; c < classes; ++c) {
                const floats cost = combined_cost<exact>(size, scratch, [&](size_t k) HWY_ATTR {
                    const size_t row = 2 * (c * size + k);
                    const floats dx = hn::Sub(x, rows[row]), dy = hn::Sub(y, rows[row + 1]);
                    const floats distance = hn::MulAdd(dx, dx, hn::Mul(dy, dy));
                    return exact ? hn::Mul(distance, scale) : distance;
                });
                class_costs[c] = exact ? cost : hn::Mul(cost, scale);
            }

            for (int j = 0; j < wanted; ++j) {
                const auto side = [&](size_t bit) HWY_ATTR {
                    return combined_cost<exact>(classes / 2, scratch, [&](size_t k) HWY_ATTR {
                        return class_costs[(k >> j << 1 | bit) << j | (k & ((1 << j) - 1))];
                    });
                };
                const floats zero = side(0), one = side(1), llr = hn::Sub(zero, one);

                // A bound on the rounding, against half of the promised tolerance.
                const floats error =
                    hn::MulAdd(hn::Abs(hn::Add(zero, one)), splat(4e-7f), division_error);
                const floats allowed = at_least(hn::Mul(hn::Abs(llr), splat(5e-4f)), 2.5e-3f);
                const auto trusted = hn::And(hn::Lt(error, allowed), hn::Lt(error, splat(1e20f)));
                all_trusted = hn::And(all_trusted, trusted);

                const ints sign = hn::ShiftLeft<31>(hn::ShiftRightSame(offset, j));
                const floats flipped = hn::Xor(llr, hn::BitCast(df, sign));
                hn::StoreU(hn::IfThenElse(trusted, flipped, splat(NAN)), df, llrs[j] + i);
            }
        }
        return hn::AllTrue(df, all_trusted);
    }
};

void search_nearest(const candidates& table, const tile& in, uint8_t* const* bits)
{
    if (table.equal_energy)
        with_rows<nearest_kernel<true>>(table, in, bits);
    else
        with_rows<nearest_kernel<false>>(table, in, bits);
}

bool search_llrs(
    const candidates& table, const tile& in, float noise_variance, bool exact, float* const* llrs)
{
    const float precision = 1 / noise_variance;
    return exact ? with_rows<llr_kernel<true>>(table, in, precision, llrs)
                 : with_rows<llr_kernel<false>>(table, in, precision, llrs);
}

void equalise(const gr_complex* symbols,
              const gr_complex* gains,
              size_t count,
              gr_complex* equalised,
              float* strengths)
{
    for (size_t i = 0; i < count; i += lanes) {
        floats x, y, gx, gy;
        load_complex(symbols + i, x, y);
        load_complex(gains + i, gx, gy);
        const floats strength = hn::MulAdd(gx, gx, hn::Mul(gy, gy));
        hn::StoreU(strength, df, strengths + i);
        hn::StoreInterleaved2(hn::Div(hn::MulAdd(x, gx, hn::Mul(y, gy)), strength),
                              hn::Div(hn::MulSub(y, gx, hn::Mul(x, gy)), strength), df,
                              reinterpret_cast<float*>(equalised + i));
    }
}

} // namespace gr::indexcoding::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::indexcoding::kernels
{

HWY_EXPORT(search_nearest);
HWY_EXPORT(search_llrs);
HWY_EXPORT(equalise);

void search_nearest(const candidates& table, const tile& in, uint8_t* const* bits)
{
    HWY_DYNAMIC_DISPATCH(search_nearest)(table, in, bits);
}

bool search_llrs(
    const candidates& table, const tile& in, float noise_variance, bool exact, float* const* llrs)
{
    return HWY_DYNAMIC_DISPATCH(search_llrs)(table, in, noise_variance, exact, llrs);
}

void equalise(const gr_complex* symbols,
              const gr_complex* gains,
              size_t count,
              gr_complex* equalised,
              float* strengths)
{
    HWY_DYNAMIC_DISPATCH(equalise)(symbols, gains, count, equalised, strengths);
}

} // namespace gr::indexcoding::kernels
#endif
