#include "kernels/lanes/tile.h"

#include "kernels/simd.h"

#include <algorithm>
#include <array>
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

//! Moves each T as one `Word`.
template <class Word, class T>
void deal_words(const T* from, size_t streams, size_t count, T* const* to)
{
    size_t i = 0;
#if HWY_TARGET != HWY_SCALAR
    const hn::ScalableTag<Word> d;
    const hn::Repartition<float, decltype(d)> as_floats;
    const size_t step = hn::Lanes(d);
    const auto load = [&](size_t vector) HWY_ATTR {
        const T* const at = from + i * streams + vector * step;
        return hn::BitCast(d, hn::LoadU(as_floats, reinterpret_cast<const float*>(at)));
    };
    const auto store_pair = [&](auto low, auto high, T* even, T* odd) HWY_ATTR {
        if (even)
            hn::StoreU(hn::BitCast(as_floats, hn::ConcatEven(d, high, low)), as_floats,
                       reinterpret_cast<float*>(even + i));
        if (odd)
            hn::StoreU(hn::BitCast(as_floats, hn::ConcatOdd(d, high, low)), as_floats,
                       reinterpret_cast<float*>(odd + i));
    };
    std::array<T*, 4> few{};
    std::copy_n(to, std::min(streams, few.size()), few.begin());
    for (; streams == 2 && i + step <= count; i += step)
        store_pair(load(0), load(1), few[0], few[1]);
    for (; streams == 3 && i + step <= count; i += step) {
        hn::Vec<decltype(d)> each[3];
        hn::LoadInterleaved3(d, reinterpret_cast<const Word*>(from + 3 * i), each[0], each[1],
                             each[2]);
        for (size_t s = 0; s < 3; ++s)
            if (few[s])
                hn::StoreU(hn::BitCast(as_floats, each[s]), as_floats,
                           reinterpret_cast<float*>(few[s] + i));
    }
    for (; streams == 4 && i + step <= count; i += step) {
        const auto a = load(0), b = load(1), c = load(2), e = load(3);
        store_pair(hn::ConcatEven(d, b, a), hn::ConcatEven(d, e, c), few[0], few[2]);
        store_pair(hn::ConcatOdd(d, b, a), hn::ConcatOdd(d, e, c), few[1], few[3]);
    }
#endif
    // Each stream takes its turn at a stretch that stays in the first-level cache.
    const size_t stretch = std::max<size_t>(8, tile::most_samples / streams / 8 * 8);
    for (; i < count; i += stretch)
        for (size_t s = 0, size = std::min(stretch, count - i); s < streams; ++s) {
            if (!to[s])
                continue;
            const T* const source = from + i * streams + s;
            T* const destination = to[s] + i;
#pragma GCC unroll 8
            for (size_t k = 0; k < size; ++k)
                std::memcpy(destination + k, source + k * streams, sizeof(T));
        }
}

void deal_samples(const gr_complex* from, size_t streams, size_t count, gr_complex* const* to)
{
    deal_words<uint64_t>(from, streams, count, to);
}

void deal_floats(const float* from, size_t streams, size_t count, float* const* to)
{
    deal_words<float>(from, streams, count, to);
}

} // namespace gr::indexcoding::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::indexcoding::kernels
{

HWY_EXPORT(equalise);
HWY_EXPORT(deal_samples);
HWY_EXPORT(deal_floats);

void equalise(const gr_complex* symbols,
              const gr_complex* gains,
              size_t count,
              gr_complex* equalised,
              float* strengths)
{
    HWY_DYNAMIC_DISPATCH(equalise)(symbols, gains, count, equalised, strengths);
}

void deal_out(const gr_complex* from, size_t streams, size_t count, gr_complex* const* to)
{
    HWY_DYNAMIC_DISPATCH(deal_samples)(from, streams, count, to);
}

void deal_out(const float* from, size_t streams, size_t count, float* const* to)
{
    HWY_DYNAMIC_DISPATCH(deal_floats)(from, streams, count, to);
}

} // namespace gr::indexcoding::kernels
#endif
