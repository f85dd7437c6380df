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

//! On real and imaginary parts alike, so neighbouring samples are two floats apart.
void correlate_parts(
    const float* in, const std::vector<float>& taps, size_t count, bool add, float* out)
{
    const hn::ScalableTag<float> d;
    const size_t lanes = hn::Lanes(d);
    size_t i = 0;
    // Four sums at a time hide the latency of each.
    for (; i + 4 * lanes <= count; i += 4 * lanes) {
        const auto start = [&](size_t v) HWY_ATTR {
            return add ? hn::LoadU(d, out + i + v * lanes) : hn::Zero(d);
        };
        auto a = start(0), b = start(1), c = start(2), e = start(3);
        for (size_t j = 0; j < taps.size(); ++j) {
            const auto tap = hn::Set(d, taps[j]);
            const float* from = in + i + 2 * j;
            a = hn::MulAdd(tap, hn::LoadU(d, from), a);
            b = hn::MulAdd(tap, hn::LoadU(d, from + lanes), b);
            c = hn::MulAdd(tap, hn::LoadU(d, from + 2 * lanes), c);
            e = hn::MulAdd(tap, hn::LoadU(d, from + 3 * lanes), e);
        }
        hn::StoreU(a, d, out + i);
        hn::StoreU(b, d, out + i + lanes);
        hn::StoreU(c, d, out + i + 2 * lanes);
        hn::StoreU(e, d, out + i + 3 * lanes);
    }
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
