#include "sync/correlate.h"

#include "kernels/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sync/correlate.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::indexcoding::sync::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<float> d;

//! On real and imaginary parts alike, so neighbouring samples are two floats apart.
template <size_t vectors>
HWY_INLINE void
correlate_vectors(const float* in, const std::vector<float>& taps, bool add, float* out)
{
    hn::Vec<decltype(d)> sums[vectors];
    for (size_t v = 0; v < vectors; ++v)
        sums[v] = add ? hn::LoadU(d, out + v * hn::Lanes(d)) : hn::Zero(d);
    for (size_t j = 0; j < taps.size(); ++j)
        for (size_t v = 0; v < vectors; ++v)
            sums[v] = hn::MulAdd(hn::Set(d, taps[j]), hn::LoadU(d, in + 2 * j + v * hn::Lanes(d)),
                                 sums[v]);
    for (size_t v = 0; v < vectors; ++v)
        hn::StoreU(sums[v], d, out + v * hn::Lanes(d));
}

void correlate_parts(
    const float* in, const std::vector<float>& taps, size_t count, bool add, float* out)
{
    // So many sums at a time hide the latency of each.
    constexpr size_t together = 8;
    size_t i = 0;
    for (; i + together * hn::Lanes(d) <= count; i += together * hn::Lanes(d))
        correlate_vectors<together>(in + i, taps, add, out + i);
    for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d))
        correlate_vectors<1>(in + i, taps, add, out + i);
    for (; i < count; ++i) {
        float sum = add ? out[i] : 0;
        for (size_t j = 0; j < taps.size(); ++j)
            sum += taps[j] * in[i + 2 * j];
        out[i] = sum;
    }
}

} // namespace gr::indexcoding::sync::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::indexcoding::sync
{

HWY_EXPORT(correlate_parts);

void correlate(const gr_complex* in, const std::vector<float>& taps, size_t count, gr_complex* out)
{
    const auto kernel = HWY_DYNAMIC_DISPATCH(correlate_parts);
    kernel(reinterpret_cast<const float*>(in), taps, 2 * count, false,
           reinterpret_cast<float*>(out));
}

void add_correlation(const gr_complex* in,
                     const std::vector<float>& taps,
                     size_t count,
                     gr_complex* out)
{
    const auto kernel = HWY_DYNAMIC_DISPATCH(correlate_parts);
    kernel(reinterpret_cast<const float*>(in), taps, 2 * count, true,
           reinterpret_cast<float*>(out));
}

} // namespace gr::indexcoding::sync
#endif
