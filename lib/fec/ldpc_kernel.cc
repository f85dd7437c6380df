#include "fec/ldpc_kernel.h"

#include "kernels/simd.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fec/ldpc_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::indexcoding::ldpc::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<int8_t, widest> ds;
constexpr hn::CappedTag<uint8_t, widest> du;
constexpr int lanes = hn::MaxLanes(ds);
using beliefs = hn::Vec<decltype(ds)>;
using magnitudes = hn::Vec<decltype(du)>;

//! log(1 + exp(-x)) in steps, from 15 - x. The lookup itself gives 0 where that is negative.
HWY_INLINE beliefs offset(beliefs index)
{
    alignas(16) static constexpr int8_t table[16] = {0, 1, 1, 1, 1, 1, 1, 1,
                                                     2, 2, 2, 2, 3, 3, 4, 4};
#if HWY_TARGET == HWY_SCALAR
    return hn::Set(ds, table[std::max<int>(hn::GetLane(index), 0)]);
#else
    return hn::TableLookupBytesOr0(hn::LoadDup128(ds, table), index);
#endif
}

/*!
 * How sure the sum of two bits is: the lesser magnitude, less the offset that sum-product has.
 * Between `strong` bits, the term in a + b is left out.
 */
template <bool strong = false>
HWY_INLINE magnitudes combine(magnitudes a, magnitudes b)
{
    const beliefs low = hn::BitCast(ds, hn::Min(a, b));
    const beliefs index = hn::Sub(hn::Set(ds, 15), hn::BitCast(ds, hn::Max(a, b)));
    const beliefs less = offset(hn::Add(index, low));
    if (strong)
        return hn::SaturatedSub(hn::BitCast(du, low), hn::BitCast(du, less));
    return hn::BitCast(du, hn::Sub(hn::Add(low, offset(hn::SaturatedSub(index, low))), less));
}

HWY_INLINE beliefs times_sign(beliefs value, beliefs sign)
{
    // Highway 1.0.3 gets the shorter form wrong on SSSE3.
    if (HWY_TARGET == HWY_AVX2)
        return hn::IfNegativeThenElse(sign, hn::Neg(value), value);
    return hn::IfThenElse(hn::Lt(sign, hn::Zero(ds)), hn::Neg(value), value);
}

HWY_INLINE magnitudes magnitude(beliefs x)
{
    return hn::BitCast(du, hn::Abs(x));
}

HWY_INLINE const int8_t* find(const rotated& column, ptrdiff_t check, ptrdiff_t lifting)
{
    return column.first + (check < column.before_wrap ? check : check - lifting);
}

void quantise(const float* llrs, size_t count, int8_t* out)
{
    const hn::CappedTag<float, kernels::max_lanes> df;
    const hn::RebindToUnsigned<decltype(df)> words;
    const hn::Rebind<uint8_t, decltype(df)> bytes;
    const auto round = [&](const float* from, int8_t* to) HWY_ATTR {
        const auto x = hn::Mul(hn::LoadU(df, from), hn::Set(df, -steps_per_llr));
        const auto number = hn::IfThenElseZero(hn::Eq(x, x), x);
        const auto clamped = hn::Min(hn::Max(number, hn::Set(df, -surest)), hn::Set(df, surest));
        // Floats this large are whole numbers, so the sum's lowest byte is the rounded belief.
        const auto rounded = hn::BitCast(words, hn::Add(clamped, hn::Set(df, 0x1.8p23f)));
        hn::StoreU(hn::TruncateTo(bytes, rounded), bytes, reinterpret_cast<uint8_t*>(to));
    };
    size_t i = 0;
    for (; i + hn::Lanes(df) <= count; i += hn::Lanes(df))
        round(llrs + i, out + i);
    float rest[kernels::max_lanes] = {};
    std::copy(llrs + i, llrs + count, rest);
    round(rest, out + i);
}

/*!
 * A vector of checks, each of which answers its two weakest bits with the sum of the others, as
 * sum-product does. The rest are told the sum of all, which their own share barely weakens. That
 * takes one `combine` for each edge in place of three, and loses no more frames.
 */
class checks
{
public:
    //! An implicit one would be compiled for another target, which GCC refuses on ARM.
    HWY_INLINE checks() {}

    HWY_INLINE void hear_first(beliefs x)
    {
        d_parity = x;
        d_weakest = magnitude(x);
    }

    HWY_INLINE void hear_second(beliefs x)
    {
        d_parity = hn::Xor(d_parity, x);
        d_second = hn::Max(d_weakest, magnitude(x));
        d_weakest = hn::Min(d_weakest, magnitude(x));
        d_rest = hn::Set(du, 127);
    }

    HWY_INLINE void hear_third(beliefs x) { d_rest = displaced_by(x); }
    HWY_INLINE void hear(beliefs x) { d_rest = combine<true>(d_rest, displaced_by(x)); }

    HWY_INLINE void conclude()
    {
        const magnitudes rest = hn::Min(d_rest, hn::Set(du, surest));
        const magnitudes but_weakest = combine(rest, d_second);
        d_for_weakest = times_sign(hn::BitCast(ds, but_weakest), d_parity);
        d_for_second = times_sign(hn::BitCast(ds, combine(rest, d_weakest)), d_parity);
        d_for_rest = times_sign(hn::BitCast(ds, combine(but_weakest, d_weakest)), d_parity);
    }

    //! For the bit that said `x`.
    HWY_INLINE beliefs answer(beliefs x) const
    {
        const auto is = [x](magnitudes one)
                            HWY_ATTR { return hn::RebindMask(ds, hn::Eq(magnitude(x), one)); };
        return times_sign(hn::IfThenElse(is(d_weakest), d_for_weakest,
                                         hn::IfThenElse(is(d_second), d_for_second, d_for_rest)),
                          x);
    }

private:
    //! Keeps the two weakest, and gives the third.
    HWY_INLINE magnitudes displaced_by(beliefs x)
    {
        d_parity = hn::Xor(d_parity, x);
        const magnitudes stronger = hn::Max(d_weakest, magnitude(x));
        const magnitudes strongest = hn::Max(d_second, stronger);
        d_weakest = hn::Min(d_weakest, magnitude(x));
        d_second = hn::Min(d_second, stronger);
        return strongest;
    }

    beliefs d_parity, d_for_weakest, d_for_second, d_for_rest;
    magnitudes d_weakest, d_second, d_rest;
};

//! Updates `width` vectors of checks together, since one alone would wait on its own results.
template <int width, bool fresh>
HWY_INLINE void update_checks(
    const layer& row, ptrdiff_t answered, ptrdiff_t lifting, ptrdiff_t first, int8_t* row_messages)
{
    const ptrdiff_t degree = row.degree;
    const int8_t* sources[max_degree];
    checks sums[width];
    int8_t* const messages = row_messages + first * degree;
    const auto message = [=](ptrdiff_t e, int v) { return messages + (e * width + v) * lanes; };
    const auto last_said = [=](ptrdiff_t e, int v) HWY_ATTR {
        return fresh ? hn::Zero(ds) : hn::Load(ds, message(e, v));
    };
    const auto without = [](beliefs belief, beliefs said)
                             HWY_ATTR { return fresh ? belief : hn::SaturatedSub(belief, said); };
    const auto listen = [&](ptrdiff_t e, const auto& hear) HWY_ATTR {
        sources[e] = find(row.columns[e], first, lifting);
        for (int v = 0; v < width; ++v)
            hear(sums[v], without(hn::LoadU(ds, sources[e] + v * lanes), last_said(e, v)));
    };
    listen(0, [](checks& sum, beliefs x) HWY_ATTR { sum.hear_first(x); });
    listen(1, [](checks& sum, beliefs x) HWY_ATTR { sum.hear_second(x); });
    if (degree > 2)
        listen(2, [](checks& sum, beliefs x) HWY_ATTR { sum.hear_third(x); });
#pragma GCC unroll 2
    for (ptrdiff_t e = 3; e < degree; ++e)
        listen(e, [](checks& sum, beliefs x) HWY_ATTR { sum.hear(x); });
    for (int v = 0; v < width; ++v)
        sums[v].conclude();
    for (ptrdiff_t e = 0; e < answered; ++e) {
        int8_t* const to = row.updated[e] + first;
        for (int v = 0; v < width; ++v) {
            const beliefs before = hn::LoadU(ds, sources[e] + v * lanes);
            const beliefs said = last_said(e, v);
            const beliefs answer = sums[v].answer(without(before, said));
            const beliefs after = hn::SaturatedAdd(before, hn::Sub(answer, said));
            hn::Store(after, ds, to + v * lanes);
            // A message changes only by what fitted, so a belief stays the exact sum of its parts.
            // If saturation took anything from it, sure bits would wear down and then all flip.
            hn::Store(hn::Add(said, hn::Sub(after, before)), ds, message(e, v));
        }
    }
}

template <bool fresh>
void update_all(const std::vector<layer>& rows, int lifting, bool answer_all, int8_t* messages)
{
    const int padded = (lifting + lanes - 1) / lanes * lanes;
    for (const layer& row : rows) {
        const int answered = row.degree - (row.has_own_column && !answer_all);
        int check = 0;
        for (; check + together * lanes <= padded; check += together * lanes)
            update_checks<together, fresh>(row, answered, lifting, check, messages);
        for (; check < padded; check += lanes)
            update_checks<1, fresh>(row, answered, lifting, check, messages);
        for (int e = 0; e < answered; ++e) {
            int8_t* const column = row.updated[e];
            for (int at = 0; at < std::min(together * lanes, padded); at += lanes)
                hn::StoreU(hn::Load(ds, column + at), ds, column + lifting + at);
        }
        messages += padded * row.degree;
    }
}

void update_rows(const std::vector<layer>& rows, int lifting, iteration which, int8_t* messages)
{
    if (which == iteration::first)
        update_all<true>(rows, lifting, true, messages);
    else
        update_all<false>(rows, lifting, which == iteration::for_soft_output, messages);
}

row_health examine_row(const rotated* columns, int degree, int lifting)
{
    row_health health{0, 0};
    const hn::Repartition<uint64_t, decltype(du)> wide;
    auto strength = hn::Zero(wide);
    for (int first = 0; first < lifting; first += together * lanes) {
        beliefs parity[together];
        magnitudes least[together];
        for (int v = 0; v < together; ++v) {
            parity[v] = hn::Zero(ds);
            least[v] = hn::Set(du, 127);
        }
        for (int e = 0; e < degree; ++e)
            for (int v = 0; v < together; ++v) {
                const beliefs x = hn::LoadU(ds, find(columns[e], first, lifting) + v * lanes);
                parity[v] = hn::Xor(parity[v], x);
                least[v] = hn::Min(least[v], magnitude(x));
            }
        for (int v = 0; v < together; ++v) {
            const auto used = hn::FirstN(ds, std::clamp(lifting - first - v * lanes, 0, lanes));
            const beliefs weakest = hn::IfThenElseZero(used, hn::BitCast(ds, least[v]));
            const auto fails =
                hn::Or(hn::Lt(parity[v], hn::Zero(ds)), hn::Eq(weakest, hn::Zero(ds)));
            health.failing += hn::CountTrue(ds, hn::And(used, fails));
            strength = hn::Add(strength, hn::SumsOf8(hn::BitCast(du, weakest)));
        }
    }
    health.strength = hn::GetLane(hn::SumOfLanes(wide, strength));
    return health;
}

} // namespace gr::indexcoding::ldpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::indexcoding::ldpc
{

HWY_EXPORT(quantise);
HWY_EXPORT(update_rows);
HWY_EXPORT(examine_row);

void quantise(const float* llrs, size_t count, int8_t* beliefs)
{
    HWY_DYNAMIC_DISPATCH(quantise)(llrs, count, beliefs);
}

void update_rows(const std::vector<layer>& rows, int lifting, iteration which, int8_t* messages)
{
    HWY_DYNAMIC_DISPATCH(update_rows)(rows, lifting, which, messages);
}

row_health examine_row(const rotated* columns, int degree, int lifting)
{
    return HWY_DYNAMIC_DISPATCH(examine_row)(columns, degree, lifting);
}

} // namespace gr::indexcoding::ldpc
#endif
