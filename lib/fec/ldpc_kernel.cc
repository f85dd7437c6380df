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

HWY_INLINE beliefs load(const rotated& column, int check, int lifting)
{
    const int at = column.start + check;
    return hn::LoadU(ds, column.beliefs + (at < lifting ? at : at - lifting));
}

void quantise(const float* llrs, size_t count, int8_t* out)
{
    const hn::CappedTag<float, kernels::max_lanes> df;
    const hn::Rebind<int8_t, decltype(df)> bytes;
    const auto round = [&](const float* from, int8_t* to) HWY_ATTR {
        const auto x = hn::Mul(hn::LoadU(df, from), hn::Set(df, -steps_per_llr));
        const auto number = hn::IfThenElseZero(hn::Eq(x, x), x);
        const auto clamped = hn::Min(hn::Max(number, hn::Set(df, -127)), hn::Set(df, 127));
        hn::StoreU(hn::DemoteTo(bytes, hn::NearestInt(clamped)), bytes, to);
    };
    size_t i = 0;
    for (; i + hn::Lanes(df) <= count; i += hn::Lanes(df))
        round(llrs + i, out + i);
    float rest[kernels::max_lanes] = {};
    std::copy(llrs + i, llrs + count, rest);
    round(rest, out + i);
}

//! Updates `width` vectors of checks together, since one alone would wait on its own results.
template <int width>
HWY_INLINE void update_checks(const rotated* columns,
                              int degree,
                              int lifting,
                              int first,
                              int8_t* messages,
                              int8_t* const* updated)
{
    beliefs heard[max_degree][width], parity[width];
    magnitudes before[max_degree][width], others[width];
    const auto listen = [&](int e, int v, rotated column) HWY_ATTR {
        const beliefs x = hn::SaturatedSub(load(column, first + v * lanes, lifting),
                                           hn::Load(ds, messages + (e * width + v) * lanes));
        heard[e][v] = x;
        parity[v] = hn::Xor(parity[v], x);
        return magnitude(x);
    };
    const auto reply = [&](int e, int v, magnitudes size, int8_t* column) HWY_ATTR {
        const beliefs x = heard[e][v], plus = hn::BitCast(ds, size);
        const auto odd = hn::Lt(hn::Xor(parity[v], x), hn::Zero(ds));
        const beliefs sum = hn::SaturatedAdd(x, hn::IfThenElse(odd, hn::Neg(plus), plus));
        hn::Store(sum, ds, column + first + v * lanes);
        // Only what fitted is remembered, or taking it off again would erode a full belief.
        hn::Store(hn::Sub(sum, x), ds, messages + (e * width + v) * lanes);
        return magnitude(x);
    };

    const int last = degree - 1;
    for (int v = 0; v < width; ++v) {
        parity[v] = hn::Zero(ds);
        others[v] = listen(0, v, columns[0]);
    }
    for (int e = 1; e < last; ++e) {
        const rotated column = columns[e];
        for (int v = 0; v < width; ++v) {
            before[e][v] = others[v];
            others[v] = combine(others[v], listen(e, v, column));
        }
    }
    for (int v = 0; v < width; ++v) {
        listen(last, v, columns[last]);
        others[v] = reply(last, v, others[v], updated[last]);
    }
    for (int e = last - 1; e > 0; --e) {
        int8_t* const column = updated[e];
        for (int v = 0; v < width; ++v)
            others[v] = combine(others[v], reply(e, v, combine(before[e][v], others[v]), column));
    }
    for (int v = 0; v < width; ++v)
        reply(0, v, others[v], updated[0]);
}

int8_t* update_row(
    const rotated* columns, int degree, int lifting, int8_t* messages, int8_t* const* updated)
{
    const int padded = (lifting + lanes - 1) / lanes * lanes;
    int check = 0;
    for (; check + 3 * lanes <= padded; check += 3 * lanes)
        update_checks<3>(columns, degree, lifting, check, messages + check * degree, updated);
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
