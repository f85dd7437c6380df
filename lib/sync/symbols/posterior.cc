#include "sync/symbols/posterior.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sync/symbols/posterior.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::indexcoding::sync::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

using tag = hn::CappedTag<float, kernels::max_lanes>;
using vec = hn::Vec<tag>;

//! exp(x) for x from -80 to 0, to 0.3%, which is ample for a weight.
HWY_INLINE vec rough_exp(vec x)
{
    const tag d;
    const hn::RebindToSigned<tag> whole;
    const vec twos = hn::MulAdd(x, hn::Set(d, 1.442695f), hn::Set(d, 127));
    const auto exponent = hn::ConvertTo(whole, twos);
    const vec rest = hn::Sub(twos, hn::ConvertTo(d, exponent));
    const vec line = hn::MulAdd(rest, hn::Set(d, 0.3398f), hn::Set(d, 0.6602f));
    return hn::Mul(hn::MulAdd(rest, line, hn::Set(d, 1)),
                   hn::BitCast(d, hn::ShiftLeft<23>(exponent)));
}

void weigh_batch(const std::vector<gr_complex>& points,
                 const std::vector<uint16_t>& members,
                 float noise_variance,
                 symbol_batch& batch)
{
    const tag d;
    const size_t lanes = hn::Lanes(d), size = members.size();
    const bool shared = size == points.size();
    thread_local std::vector<float> scratch;
    scratch.resize(3 * size * lanes);
    float* const scores = scratch.data();
    float* const own = scores + size * lanes;
    const vec scale = hn::Set(d, -1 / noise_variance), negligible = hn::Set(d, -12);

    for (size_t i = 0; i < batch.count; i += lanes) {
        for (size_t lane = 0; lane < lanes && !shared; ++lane) {
            const uint16_t offset = i + lane < batch.count ? batch.offsets[i + lane] : 0;
            for (size_t k = 0; k < size; ++k) {
                const gr_complex point = points[offset ^ members[k]];
                own[2 * k * lanes + lane] = point.real();
                own[(2 * k + 1) * lanes + lane] = point.imag();
            }
        }
        const vec re = hn::LoadU(d, &batch.re[i]), im = hn::LoadU(d, &batch.im[i]);
        // Points are measured from the symbol, which keeps small variances exact.
        vec dx, dy, distance;
        const auto reach = [&](size_t k) HWY_ATTR {
            const gr_complex& point = points[members[k]];
            dx = hn::Sub(shared ? hn::Set(d, point.real()) : hn::LoadU(d, own + 2 * k * lanes), re);
            dy = hn::Sub(
                shared ? hn::Set(d, point.imag()) : hn::LoadU(d, own + (2 * k + 1) * lanes), im);
            distance = hn::MulAdd(dx, dx, hn::Mul(dy, dy));
        };

        vec best = hn::Set(d, -3e38f);
        for (size_t k = 0; k < size; ++k) {
            reach(k);
            vec score = hn::Mul(distance, scale);
            for (const auto& [mask, llrs] : batch.priors)
                if (__builtin_parity(members[k] & mask))
                    score = hn::Add(score, hn::LoadU(d, &llrs[i]));
            hn::StoreU(score, d, scores + k * lanes);
            best = hn::Max(best, score);
        }

        vec total = hn::Zero(d), x = total, y = total, squares = total, across = total;
        for (size_t k = 0; k < size; ++k) {
            const vec score = hn::Sub(hn::LoadU(d, scores + k * lanes), best);
            const auto matters = hn::Gt(score, negligible);
            if (size > 16 && hn::AllFalse(d, matters))
                continue;
            reach(k);
            const vec weight = hn::IfThenElseZero(matters, rough_exp(hn::Max(score, negligible)));
            const vec cross = hn::NegMulAdd(re, dy, hn::Mul(im, dx));
            total = hn::Add(total, weight);
            x = hn::MulAdd(weight, dx, x);
            y = hn::MulAdd(weight, dy, y);
            squares = hn::MulAdd(weight, distance, squares);
            across = hn::MulAdd(hn::Mul(weight, cross), cross, across);
        }
        const vec share = hn::Div(hn::Set(d, 1), total);
        x = hn::Mul(x, share);
        y = hn::Mul(y, share);
        const vec cross = hn::NegMulAdd(re, y, hn::Mul(im, x));
        const vec variance = hn::NegMulAdd(x, x, hn::NegMulAdd(y, y, hn::Mul(squares, share)));
        hn::StoreU(hn::Add(re, x), d, &batch.mean_re[i]);
        hn::StoreU(hn::Add(im, y), d, &batch.mean_im[i]);
        hn::StoreU(hn::Max(variance, hn::Zero(d)), d, &batch.variance[i]);
        hn::StoreU(hn::NegMulAdd(cross, cross, hn::Mul(across, share)), d, &batch.across[i]);
    }
}

} // namespace gr::indexcoding::sync::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::indexcoding::sync
{

HWY_EXPORT(weigh_batch);

void weigh(const std::vector<gr_complex>& points,
           const std::vector<uint16_t>& members,
           float noise_variance,
           symbol_batch& batch)
{
    HWY_DYNAMIC_DISPATCH(weigh_batch)(points, members, noise_variance, batch);
}

} // namespace gr::indexcoding::sync
#endif
