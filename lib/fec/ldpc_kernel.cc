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

constexpr hn::CappedTag<int8_t, padding> ds;
constexpr hn::CappedTag<uint8_t, padding> du;
constexpr int lanes = hn::MaxLanes(ds);
using beliefs = hn::Vec<decltype(ds)>;
using magnitudes = hn::Vec<decltype(du)>;

//! log(1 + exp(-x)), in steps.
HWY_INLINE magnitudes offset(magnitudes x)
{
    alignas(16) static constexpr uint8_t table[16] = {4, 4, 3, 3, 2, 2, 2, 2,
                                                      1, 1, 1, 1, 1, 1, 1, 0};
    x = hn::Min(x, hn::Set(du, 15));
#if HWY_TARGET == HWY_SCALAR
    return hn::Set(du, table[hn::GetLane(x)]);
#else
    return hn::TableLookupBytes(hn::LoadDup128(du, table), x);
#endif
}

//! How sure the sum of two bits is: the lesser magnitude, less the offset that sum-product has.
HWY_INLINE magnitudes combine(magnitudes a, magnitudes b)
{
    const magnitudes low = hn::Min(a, b), high = hn::Max(a, b);
    return hn::Sub(hn::Add(low, offset(hn::SaturatedAdd(a, b))), offset(hn::Sub(high, low)));
}

HWY_INLINE magnitudes magnitude(beliefs x)
{
    return hn::BitCast(du, hn::Abs(x));
}

HWY_INLINE beliefs load(rotated column, int check, int lifting)
{
    const unsigned at = column.start + check;
    return hn::LoadU(ds, column.beliefs + std::min(at, at - lifting));
}

void quantise(const float* llrs, size_t count, int8_t* out)
{
    const hn::CappedTag<float, kernels::max_lanes> df;
    const hn::Rebind<int8_t, decltype(df)> bytes;
    const auto round = [&](const float* from, int8_t* to) HWY_ATTR {
        const auto x = hn::Mul(hn::LoadU(df, from), hn::Set(df, -steps_per_llr));
        const auto number = hn::IfThenElseZero(hn::Eq(x, x), x);
        const auto clamped = hn::Min(hn::Max(number, hn::Set(df, -surest)), hn::Set(df, surest));
        hn::StoreU(hn::DemoteTo(bytes, hn::NearestInt(clamped)), bytes, to);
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

    HWY_INLINE void hear_first(beliefs a, beliefs b)
    {
        d_parity = hn::Xor(a, b);
        d_weakest = hn::Min(magnitude(a), magnitude(b));
        d_second = hn::Max(magnitude(a), magnitude(b));
        d_rest = hn::Set(du, 127);
    }

    HWY_INLINE void hear_third(beliefs x) { d_rest = displaced_by(x); }
    HWY_INLINE void hear(beliefs x) { d_rest = combine(d_rest, displaced_by(x)); }

    HWY_INLINE void conclude()
    {
        d_rest = hn::Min(d_rest, hn::Set(du, surest));
        d_for_weakest = combine(d_rest, d_second);
        d_for_second = combine(d_rest, d_weakest);
        d_rest = combine(d_for_weakest, d_weakest);
    }

    //! For the bit that said `x`.
    HWY_INLINE beliefs answer(beliefs x) const
    {
        const magnitudes own = magnitude(x);
        const magnitudes size =
            hn::IfThenElse(hn::Eq(own, d_weakest), d_for_weakest,
                           hn::IfThenElse(hn::Eq(own, d_second), d_for_second, d_rest));
        const beliefs plus = hn::BitCast(ds, size);
        return hn::IfThenElse(hn::Lt(hn::Xor(d_parity, x), hn::Zero(ds)), hn::Neg(plus), plus);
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

    beliefs d_parity;
    magnitudes d_weakest, d_second, d_rest, d_for_weakest, d_for_second;
};

//! Updates `width` vectors of checks together, since one alone would wait on its own results.
template <int width>
HWY_INLINE void update_checks(const rotated* columns,
                              int degree,
                              int lifting,
                              int first,
                              int8_t* messages,
                              int8_t* const* updated)
{
    beliefs held[max_degree][width];
    checks row[width];
    const auto message = [&](int e, int v) { return messages + (e * width + v) * lanes; };
    const auto listen = [&](int e, int v, rotated column) HWY_ATTR {
        held[e][v] = load(column, first + v * lanes, lifting);
        return hn::SaturatedSub(held[e][v], hn::Load(ds, message(e, v)));
    };
    for (int v = 0; v < width; ++v)
        row[v].hear_first(listen(0, v, columns[0]), listen(1, v, columns[1]));
    for (int v = 0; degree > 2 && v < width; ++v)
        row[v].hear_third(listen(2, v, columns[2]));
    for (int e = 3; e < degree; ++e) {
        const rotated column = columns[e];
        for (int v = 0; v < width; ++v)
            row[v].hear(listen(e, v, column));
    }
    for (int v = 0; v < width; ++v)
        row[v].conclude();
    for (int e = 0; e < degree; ++e) {
        int8_t* const to = updated[e] + first;
        for (int v = 0; v < width; ++v) {
            const beliefs before = held[e][v], said = hn::Load(ds, message(e, v));
            const beliefs answer = row[v].answer(hn::SaturatedSub(before, said));
            const beliefs after = hn::SaturatedAdd(before, hn::Sub(answer, said));
            hn::Store(after, ds, to + v * lanes);
            // A message changes only by what fitted, so a belief stays the exact sum of its parts.
            // If saturation took anything from it, sure bits would wear down and then all flip.
            hn::Store(hn::Add(said, hn::Sub(after, before)), ds, message(e, v));
        }
    }
}

int8_t* update_row(
    const rotated* columns, int degree, int lifting, int8_t* messages, int8_t* const* updated)
{
    constexpr int width = 2;
    const int padded = (lifting + lanes - 1) / lanes * lanes;
    int check = 0;
    for (; check + width * lanes <= padded; check += width * lanes)
        update_checks<width>(columns, degree, lifting, check, messages + check * degree, updated);
    for (; check < padded; check += lanes)
        update_checks<1>(columns, degree, lifting, check, messages + check * degree, updated);
    for (int e = 0; e < degree; ++e)
        hn::StoreU(hn::Load(ds, updated[e]), ds, updated[e] + lifting);
    return messages + padded * degree;
}

row_health examine_row(const rotated* columns, int degree, int lifting)
{
    row_health health{0, 0};
    const hn::Repartition<uint64_t, decltype(du)> wide;
    auto strength = hn::Zero(wide);
    for (int check = 0; check < lifting; check += lanes) {
        beliefs parity = hn::Zero(ds);
        magnitudes least = hn::Set(du, 127);
        for (int e = 0; e < degree; ++e) {
            const beliefs x = load(columns[e], check, lifting);
            parity = hn::Xor(parity, x);
            least = hn::Min(least, magnitude(x));
        }
        const auto used = hn::FirstN(ds, std::min(lanes, lifting - check));
        const beliefs weakest = hn::IfThenElseZero(used, hn::BitCast(ds, least));
        const auto fails = hn::Or(hn::Lt(parity, hn::Zero(ds)), hn::Eq(weakest, hn::Zero(ds)));
        health.failing += hn::CountTrue(ds, hn::And(used, fails));
        strength = hn::Add(strength, hn::SumsOf8(hn::BitCast(du, weakest)));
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
HWY_EXPORT(update_row);
HWY_EXPORT(examine_row);

void quantise(const float* llrs, size_t count, int8_t* beliefs)
{
    HWY_DYNAMIC_DISPATCH(quantise)(llrs, count, beliefs);
}

int8_t* update_row(
    const rotated* columns, int degree, int lifting, int8_t* messages, int8_t* const* updated)
{
    return HWY_DYNAMIC_DISPATCH(update_row)(columns, degree, lifting, messages, updated);
}

row_health examine_row(const rotated* columns, int degree, int lifting)
{
    return HWY_DYNAMIC_DISPATCH(examine_row)(columns, degree, lifting);
}

} // namespace gr::indexcoding::ldpc
#endif
