// What the vector kernels share. Highway includes this once for each target.
#if defined(INDEXCODING_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INDEXCODING_LANES_INL_H
#undef INDEXCODING_LANES_INL_H
#else
#define INDEXCODING_LANES_INL_H
#endif

#include "kernels/simd.h"

#include <gnuradio/gr_complex.h>
#include <hwy/highway.h>

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::indexcoding::kernels::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

using float_tag = hn::CappedTag<float, max_lanes>;
using int_tag = hn::RebindToSigned<float_tag>;
using floats = hn::Vec<float_tag>;
using ints = hn::Vec<int_tag>;
constexpr float_tag df;
constexpr int_tag di;
constexpr size_t lanes = hn::MaxLanes(df);

HWY_INLINE floats splat(float value)
{
    return hn::Set(df, value);
}

//! Unlike Max, the same on every target for NaN, which gives the floor.
HWY_INLINE floats at_least(floats value, float floor)
{
    return hn::IfThenElse(hn::Gt(value, splat(floor)), value, splat(floor));
}

HWY_INLINE void load_complex(const gr_complex* samples, floats& x, floats& y)
{
    hn::LoadInterleaved2(df, reinterpret_cast<const float*>(samples), x, y);
}

HWY_INLINE ints load_offsets(const uint16_t* offsets)
{
    return hn::PromoteTo(di, hn::LoadU(hn::Rebind<uint16_t, int_tag>(), offsets));
}

//! Writes bit j of each lane to streams[j].
HWY_INLINE void store_bits(ints words, int count, uint8_t* const* streams, size_t at)
{
    const hn::Rebind<uint8_t, int_tag> bytes;
    for (int j = 0; j < count; ++j, words = hn::ShiftRight<1>(words))
        hn::StoreU(hn::DemoteTo(bytes, hn::And(words, hn::Set(di, 1))), bytes, streams[j] + at);
}

// Four ways to read table[index] in each lane, for tables of rising size.

struct broadcast_lookup {
    HWY_INLINE explicit broadcast_lookup(ints) {}
    HWY_INLINE floats operator()(const float* table) const { return splat(*table); }
};

#if HWY_TARGET == HWY_AVX2
//! Four entries need no permute between the halves of a vector, which is slow on AMD's processors.
struct shuffle_lookup {
    ints bytes;

    HWY_INLINE explicit shuffle_lookup(ints index)
        : bytes(hn::Add(hn::Mul(hn::And(index, hn::Set(di, 3)), hn::Set(di, 0x04040404)),
                        hn::Set(di, 0x03020100)))
    {
    }
    HWY_INLINE floats operator()(const float* table) const
    {
        const ints entries = hn::BitCast(di, hn::LoadDup128(df, table));
        return hn::BitCast(df, hn::TableLookupBytes(entries, bytes));
    }
};
#endif

template <size_t vectors>
struct permute_lookup {
    ints index;

    HWY_INLINE explicit permute_lookup(ints index) : index(index) {}

    template <size_t count = vectors>
    HWY_INLINE floats operator()(const float* table) const
    {
        if constexpr (count == 1) {
            const auto lane = hn::IndicesFromVec(df, hn::And(index, hn::Set(di, lanes - 1)));
            return hn::TableLookupLanes(hn::LoadU(df, table), lane);
#if HWY_ARCH_X86 && HWY_MAX_BYTES == 64
        } else if constexpr (count == 2) {
            // Highway 1.0.3 has no lookup in two vectors.
            return {_mm512_permutex2var_ps(hn::LoadU(df, table).raw, index.raw,
                                           hn::LoadU(df, table + lanes).raw)};
#endif
        } else {
            constexpr size_t half = count / 2 * lanes;
            const auto upper = hn::RebindMask(df, hn::TestBit(index, hn::Set(di, half)));
            return hn::IfThenElse(
                upper, operator()<count / 2>(table + half), operator()<count / 2>(table));
        }
    }
};

struct gather_lookup {
    ints index;

    HWY_INLINE explicit gather_lookup(ints index) : index(index) {}
    HWY_INLINE floats operator()(const float* table) const
    {
        return hn::GatherIndex(df, table, index);
    }
};

/*!
 * Calls kernel::run<lookup>(arguments...) with the fastest lookup for tables of this size, and
 * compiles only those that `most_entries` can need. A table of more than one entry must be readable
 * up to max_lanes entries.
 */
template <class kernel, size_t most_entries = SIZE_MAX, size_t vectors = 0, class... Arguments>
auto with_lookup(size_t entries, const Arguments&... arguments)
{
    if constexpr (vectors == 0) {
        if (entries == 1)
            return kernel::template run<broadcast_lookup>(arguments...);
#if HWY_TARGET == HWY_AVX2
        if (entries <= 4)
            return kernel::template run<shuffle_lookup>(arguments...);
#endif
        return with_lookup<kernel, most_entries, 1>(entries, arguments...);
    } else if constexpr (lanes == 1 || vectors > std::max<size_t>(8, lanes)) {
        return kernel::template run<gather_lookup>(arguments...);
    } else {
        if constexpr (vectors * lanes < most_entries)
            if (entries > vectors * lanes)
                return with_lookup<kernel, most_entries, 2 * vectors>(entries, arguments...);
        return kernel::template run<permute_lookup<vectors>>(arguments...);
    }
}

} // namespace gr::indexcoding::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
