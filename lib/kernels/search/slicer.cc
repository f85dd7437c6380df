#include "kernels/search/slicer.h"

#include "kernels/simd.h"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/search/slicer.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes/lanes-inl.h"
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace gr::indexcoding::kernels::HWY_NAMESPACE
{

//! The nearest whole number from 0 to `last`; 0 for NaN.
HWY_INLINE floats nearest_step(floats position, float last)
{
    return hn::Round(hn::Min(at_least(position, 0), splat(last)));
}

HWY_INLINE ints sector(floats x, floats y, int side)
{
    const floats angle = at_least(hn::Atan(df, hn::Div(y, x)), -2);
    const ints right_half = hn::NearestInt(hn::Mul(angle, splat(side / (2 * M_PI))));
    const ints left = hn::BroadcastSignBit(hn::BitCast(di, x));
    return hn::And(hn::Add(right_half, hn::And(left, hn::Set(di, side / 2))),
                   hn::Set(di, side - 1));
}

HWY_INLINE ints square_cell(floats x, floats y, int side)
{
    return hn::NearestInt(
        hn::MulAdd(nearest_step(y, side - 1), splat(side), nearest_step(x, side - 1)));
}

//! A checkerboard is two square grids of spacing 2: take the nearer of their nearest cells.
HWY_INLINE ints checkerboard_cell(floats x, floats y, int side)
{
    const auto on_grid = [&](floats position, float shift) HWY_ATTR {
        const floats halved = hn::MulSub(position, splat(0.5f), splat(shift / 2));
        return hn::MulAdd(nearest_step(halved, side / 2 - 1), splat(2), splat(shift));
    };
    const floats x0 = on_grid(x, 0), y0 = on_grid(y, 0), x1 = on_grid(x, 1), y1 = on_grid(y, 1);
    const auto toward_odd = [](floats position, floats even, floats odd) HWY_ATTR {
        return hn::Mul(hn::NegMulAdd(hn::Add(even, odd), splat(0.5f), position),
                       hn::Sub(odd, even));
    };
    const auto odd = hn::Gt(hn::Add(toward_odd(x, x0, x1), toward_odd(y, y0, y1)), hn::Zero(df));
    return hn::NearestInt(
        hn::MulAdd(hn::IfThenElse(odd, y1, y0), splat(side), hn::IfThenElse(odd, x1, x0)));
}

/*!
 * Stores the chosen lanes first, and gives their number. Highway's CompressStore is microcode on
 * AMD's AVX-512, and with AVX2 the Compress of 1.0.3 copies its table onto the stack each time.
 */
HWY_INLINE size_t store_chosen(ints values, hn::Mask<int_tag> chosen, int32_t* to)
{
#if HWY_TARGET == HWY_AVX2
    static constexpr auto orders = [] {
        std::array<std::array<uint8_t, lanes>, 1 << lanes> table{};
        for (size_t mask = 0; mask < table.size(); ++mask)
            for (size_t lane = 0, next = 0; lane < lanes; ++lane)
                if (mask >> lane & 1)
                    table[mask][next++] = lane;
        return table;
    }();
    uint8_t mask[8];
    hn::StoreMaskBits(di, chosen, mask);
    const auto order = hn::LoadU(hn::Rebind<uint8_t, int_tag>(), orders[mask[0]].data());
    hn::StoreU(hn::TableLookupLanes(values, hn::IndicesFromVec(di, hn::PromoteTo(di, order))), di,
               to);
#else
    hn::StoreU(hn::Compress(values, chosen), di, to);
#endif
    return hn::CountTrue(di, chosen);
}

template <slicer::shape form>
struct slice_kernel {
    template <class Lookup>
    static size_t run(const slicer& grid, const tile in, uint8_t* const* bits, int32_t* ruled_out)
    {
        const int side = grid.side, wanted = grid.wanted;
        const ints coset_bits = hn::Set(di, -(1 << grid.rank));
        const bool knows_anything = grid.rank < grid.bits;
        ints places = hn::Iota(di, 0);
        size_t count = 0;
        const float* const positions = grid.positions.data();
        const floats cos = splat(grid.alignment.real()), sin = splat(grid.alignment.imag());
        const floats middle = splat(form == slicer::shape::circle ? 0 : (side - 1) / 2.0f);
        for (size_t i = 0; i < in.count; i += lanes) {
            floats re, im;
            load_complex(in.symbols + i, re, im);
            const floats x = hn::NegMulAdd(im, sin, hn::MulAdd(re, cos, middle));
            const floats y = hn::MulAdd(im, cos, hn::MulAdd(re, sin, middle));
            const Lookup lookup(form == slicer::shape::circle   ? sector(x, y, side)
                                : form == slicer::shape::square ? square_cell(x, y, side)
                                                                : checkerboard_cell(x, y, side));
            const ints position = hn::NearestInt(lookup(positions));
            const ints offset = load_offsets(in.offsets + i), member = hn::Xor(position, offset);
            store_bits(member, wanted, bits, i);
            if (!knows_anything)
                continue;
            const auto outside = hn::Ne(hn::And(member, coset_bits), hn::Zero(di));
            const ints marks = hn::Or(hn::ShiftLeft<16>(offset), places);
            count += store_chosen(marks, outside, ruled_out + count);
            places = hn::Add(places, hn::Set(di, lanes));
        }
        return count;
    }
};

size_t slice(const slicer& grid, const tile& in, uint8_t* const* bits, int32_t* ruled_out)
{
    const size_t cells = grid.positions.size();
    switch (grid.form) {
    case slicer::shape::circle:
        return with_lookup<slice_kernel<slicer::shape::circle>>(cells, grid, in, bits, ruled_out);
    case slicer::shape::square:
        return with_lookup<slice_kernel<slicer::shape::square>>(cells, grid, in, bits, ruled_out);
    default:
        return with_lookup<slice_kernel<slicer::shape::checkerboard>>(cells, grid, in, bits,
                                                                      ruled_out);
    }
}

} // namespace gr::indexcoding::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::indexcoding::kernels
{

HWY_EXPORT(slice);

size_t slicer::nearest(const tile& in, uint8_t* const* bits, int32_t* ruled_out) const
{
    return HWY_DYNAMIC_DISPATCH(slice)(*this, in, bits, ruled_out);
}

} // namespace gr::indexcoding::kernels
#endif
