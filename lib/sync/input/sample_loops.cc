#include "sync/input/sample_loops.h"

#include "kernels/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sync/input/sample_loops.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::indexcoding::sync::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, kernels::max_lanes> whole;

//! Calls step(tag, first) for whole vectors, and then for each item that is left.
template <class Step>
HWY_INLINE void in_vectors(size_t count, const Step& step)
{
    size_t i = 0;
    for (; i + hn::Lanes(whole) <= count; i += hn::Lanes(whole))
        step(whole, i);
    for (; i < count; ++i)
        step(hn::CappedTag<float, 1>(), i);
}

void copy_parts(float smallest, float largest, const float* in, size_t count, float* out)
{
    in_vectors(count, [=](auto d, size_t i) HWY_ATTR {
        const auto part = hn::LoadU(d, in + i), size = hn::Abs(part);
        const auto within =
            hn::And(hn::Gt(size, hn::Set(d, smallest)), hn::Lt(size, hn::Set(d, largest)));
        hn::StoreU(hn::IfThenElseZero(within, part), d, out + i);
    });
}

power_sums sum_parts(gr_complex origin, const float* parts, size_t count)
{
    const hn::ScalableTag<float> d;
    auto x = hn::Zero(d), y = x, xx = x, yy = x, xy = x;
    size_t i = 0;
    for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d)) {
        hn::Vec<decltype(d)> re, im;
        hn::LoadInterleaved2(d, parts + 2 * i, re, im);
        re = hn::Sub(re, hn::Set(d, origin.real()));
        im = hn::Sub(im, hn::Set(d, origin.imag()));
        x = hn::Add(x, re);
        y = hn::Add(y, im);
        xx = hn::MulAdd(re, re, xx);
        yy = hn::MulAdd(im, im, yy);
        xy = hn::MulAdd(re, im, xy);
    }
    const auto total = [d](auto sums) HWY_ATTR { return hn::GetLane(hn::SumOfLanes(d, sums)); };
    power_sums sums{
        {total(x), total(y)}, total(hn::Add(xx, yy)), {total(hn::Sub(xx, yy)), 2 * total(xy)}};
    for (; i < count; ++i) {
        const std::complex<double> z = gr_complex(parts[2 * i], parts[2 * i + 1]) - origin;
        sums = {sums.plain + z, sums.energy + std::norm(z), sums.squares + z * z};
    }
    return sums;
}

void correct_parts(const corrections& how, const float* in, size_t count, float* out)
{
    // Each lane's matrix includes its turn from the first lane.
    float ii[kernels::max_lanes], iq[kernels::max_lanes], qi[kernels::max_lanes],
        qq[kernels::max_lanes];
    const std::complex<double> one_step = std::polar(1.0, how.step);
    std::complex<double> vector_step = 1, turn = std::polar(1.0, how.phase);
    for (size_t k = 0; k < hn::Lanes(whole); ++k, vector_step *= one_step) {
        const gr_complex i = how.from_i * gr_complex(vector_step),
                         q = how.from_q * gr_complex(vector_step);
        ii[k] = i.real(), iq[k] = i.imag(), qi[k] = q.real(), qq[k] = q.imag();
    }
    const gr_complex dc = how.dc;
    const float limit = how.limit;
    in_vectors(count, [&](auto d, size_t i) HWY_ATTR {
        hn::Vec<decltype(d)> re, im;
        hn::LoadInterleaved2(d, in + 2 * i, re, im);
        const auto low = hn::Set(d, -limit), high = hn::Set(d, limit);
        re = hn::Clamp(hn::Sub(re, hn::Set(d, dc.real())), low, high);
        im = hn::Clamp(hn::Sub(im, hn::Set(d, dc.imag())), low, high);
        const auto x = hn::MulAdd(re, hn::LoadU(d, ii), hn::Mul(im, hn::LoadU(d, qi)));
        const auto y = hn::MulAdd(re, hn::LoadU(d, iq), hn::Mul(im, hn::LoadU(d, qq)));
        const auto cosine = hn::Set(d, float(turn.real())), sine = hn::Set(d, float(turn.imag()));
        hn::StoreInterleaved2(hn::MulSub(x, cosine, hn::Mul(y, sine)),
                              hn::MulAdd(x, sine, hn::Mul(y, cosine)), d, out + 2 * i);
        const std::complex<double> by = hn::Lanes(d) > 1 ? vector_step : one_step;
        // Written out, to spare the check for NaN.
        turn = {turn.real() * by.real() - turn.imag() * by.imag(),
                turn.real() * by.imag() + turn.imag() * by.real()};
    });
}

} // namespace gr::indexcoding::sync::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::indexcoding::sync
{

HWY_EXPORT(copy_parts);
HWY_EXPORT(sum_parts);
HWY_EXPORT(correct_parts);

void copy_within(float smallest, float largest, const gr_complex* in, size_t count, gr_complex* out)
{
    const auto kernel = HWY_DYNAMIC_DISPATCH(copy_parts);
    kernel(smallest, largest, reinterpret_cast<const float*>(in), 2 * count,
           reinterpret_cast<float*>(out));
}

power_sums sums_about(gr_complex origin, const gr_complex* samples, size_t count)
{
    return HWY_DYNAMIC_DISPATCH(sum_parts)(origin, reinterpret_cast<const float*>(samples), count);
}

void correct(const corrections& how, const gr_complex* in, size_t count, gr_complex* out)
{
    const auto kernel = HWY_DYNAMIC_DISPATCH(correct_parts);
    kernel(how, reinterpret_cast<const float*>(in), count, reinterpret_cast<float*>(out));
}

} // namespace gr::indexcoding::sync
#endif
