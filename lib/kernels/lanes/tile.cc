#include "kernels/lanes/tile.h"

#include "kernels/simd.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/lanes/tile.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::indexcoding::kernels::HWY_NAMESPACE
{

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

template <class Word>
void gather_words(const void* source, size_t stride, size_t count, void* destination)
{
    const Word* const from = static_cast<const Word*>(source);
    Word* const to = static_cast<Word*>(destination);
    size_t i = 0;
#if HWY_TARGET != HWY_SCALAR
    const hn::ScalableTag<Word> d;
    const size_t step = hn::Lanes(d);
    const auto load = [&](const Word* at) HWY_ATTR {
        const hn::Repartition<uint8_t, decltype(d)> bytes;
        return hn::BitCast(d, hn::LoadU(bytes, reinterpret_cast<const uint8_t*>(at)));
    };
    const auto evens = [&](const Word* at)
                           HWY_ATTR { return hn::ConcatEven(d, load(at + step), load(at)); };
    // The last vector would read past the last value.
    for (; stride == 2 && i + step < count; i += step)
        hn::StoreU(evens(from + 2 * i), d, to + i);
    for (; stride == 4 && i + step < count; i += step)
        hn::StoreU(hn::ConcatEven(d, evens(from + 4 * i + 2 * step), evens(from + 4 * i)), d,
                   to + i);
#endif
#pragma GCC unroll 8
    for (; i < count; ++i)
        std::memcpy(to + i, from + i * stride, sizeof(Word));
}

void gather_samples(const gr_complex* from, size_t stride, size_t count, gr_complex* to)
{
    gather_words<uint64_t>(from, stride, count, to);
}

void gather_floats(const float* from, size_t stride, size_t count, float* to)
{
    gather_words<uint32_t>(from, stride, count, to);
}

} // namespace gr::indexcoding::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::indexcoding::kernels
{

HWY_EXPORT(equalise);
HWY_EXPORT(gather_samples);
HWY_EXPORT(gather_floats);

void equalise(const gr_complex* symbols,
              const gr_complex* gains,
              size_t count,
              gr_complex* equalised,
              float* strengths)
{
    HWY_DYNAMIC_DISPATCH(equalise)(symbols, gains, count, equalised, strengths);
}

void gather(const gr_complex* from, size_t stride, size_t count, gr_complex* to)
{
    HWY_DYNAMIC_DISPATCH(gather_samples)(from, stride, count, to);
}

void gather(const float* from, size_t stride, size_t count, float* to)
{
    HWY_DYNAMIC_DISPATCH(gather_floats)(from, stride, count, to);
}

} // namespace gr::indexcoding::kernels
#endif
