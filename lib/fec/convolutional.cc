#include "fec/convolutional.h"

#include "kernels/simd.h"

#include <algorithm>
#include <array>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fec/convolutional.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::indexcoding::link::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t half = viterbi::states / 2;

//! The sign of one coded bit on the branch from state s to state 2s.
constexpr std::array<int16_t, half> branch_signs(unsigned polynomial)
{
    std::array<int16_t, half> signs{};
    for (size_t state = 0; state < half; ++state)
        signs[state] = __builtin_parity(2 * state & polynomial) ? 1 : -1;
    return signs;
}

//! Both polynomials tap both ends, so a butterfly has just one branch metric.
HWY_INLINE uint64_t step(const int16_t* old_scores, int16_t* scores, const int16_t* soft)
{
    static constexpr auto first = branch_signs(polynomials[0]);
    static constexpr auto second = branch_signs(polynomials[1]);
    const hn::CappedTag<int16_t, half> d;
    const auto bits_of = [d](auto mask) HWY_ATTR {
        uint8_t bytes[8] = {};
        hn::StoreMaskBits(d, mask, bytes);
        return bytes[0] | bytes[1] << 8 | bytes[2] << 16 | uint64_t{bytes[3]} << 24;
    };
    uint64_t choices = 0;
    for (size_t s = 0; s < half; s += hn::Lanes(d)) {
        const auto branch = hn::Add(hn::Mul(hn::LoadU(d, &first[s]), hn::Set(d, soft[0])),
                                    hn::Mul(hn::LoadU(d, &second[s]), hn::Set(d, soft[1])));
        const auto low = hn::Load(d, old_scores + s), high = hn::Load(d, old_scores + s + half);
        const auto low_0 = hn::Add(low, branch), high_0 = hn::Sub(high, branch);
        const auto low_1 = hn::Sub(low, branch), high_1 = hn::Add(high, branch);
        hn::StoreInterleaved2(hn::Max(low_0, high_0), hn::Max(low_1, high_1), d, scores + 2 * s);
        choices |= (bits_of(hn::Gt(high_0, low_0)) | bits_of(hn::Gt(high_1, low_1)) << half) << s;
    }
    return choices;
}

//! The add-compare-select of an even number of steps.
void run_trellis(const int16_t* soft, size_t steps, uint64_t* choices)
{
    alignas(64) int16_t scores[2 * half], other[2 * half];
    std::fill_n(scores, 2 * half, -14 * viterbi::max_soft);
    scores[0] = 0;
    for (size_t i = 0; i < steps; i += 2) {
        choices[i] = step(scores, other, soft + 2 * i);
        choices[i + 1] = step(other, scores, soft + 2 * i + 2);
        if (const int16_t base = scores[0]; i % 8 == 0)
            for (int16_t& score : scores)
                score -= base;
    }
}

} // namespace gr::indexcoding::link::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::indexcoding::link
{

HWY_EXPORT(run_trellis);

void convolve(const std::vector<uint8_t>& bits, uint8_t* coded)
{
    std::vector<uint8_t> padded(tail_bits);
    padded.insert(padded.end(), bits.begin(), bits.end());
    padded.resize(padded.size() + tail_bits);
    const uint8_t* __restrict const now = padded.data() + tail_bits;
    for (size_t i = 0, steps = bits.size() + tail_bits; i < steps; ++i)
        for (int output = 0; output < 2; ++output) {
            uint8_t sum = 0;
            for (size_t back = 0; back <= tail_bits; ++back)
                sum ^= polynomials[output] >> back & 1 ? *(now + i - back) : 0;
            coded[2 * i + output] = sum;
        }
}

void viterbi::decode(const float* llrs, size_t count, uint8_t* bytes)
{
    const size_t steps = 8 * count + tail_bits;
    // A logarithmic mean, so that a burst of huge values does not round the others to nothing.
    constexpr float mean_soft = 64;
    int exponents = 0, counted = 1;
    for (size_t i = 0; i < 2 * steps; i += 7)
        if (std::isnormal(llrs[i])) {
            exponents += std::ilogb(llrs[i]);
            ++counted;
        }
    const float scale = mean_soft * std::exp2(-1 - static_cast<float>(exponents) / counted);
    d_soft.resize(2 * steps);
    // Nor may a stretch at 30 dB be lost among others at 70: an LLR keeps its own size up to this.
    constexpr float kept_soft = 4;
    for (size_t i = 0; i < 2 * steps; ++i) {
        const float size = std::abs(llrs[i]);
        const float soft = std::max(size * scale, std::min(size, kept_soft));
        // In this order, NaN is bounded too.
        d_soft[i] = static_cast<int16_t>(std::copysign(std::min(max_soft, soft), llrs[i]));
    }

    d_choices.resize(steps);
    HWY_DYNAMIC_DISPATCH(run_trellis)(d_soft.data(), steps, d_choices.data());

    // The path ends in state 0. Going back, each step's input leaves at the state's lowest bit.
    constexpr size_t half = states / 2;
    unsigned inputs = 0;
    for (size_t i = steps, state = 0; i-- > 0;) {
        const size_t bit = state & 1, earlier = state >> 1;
        inputs = inputs >> 1 | bit << 7;
        if (i % 8 == 0 && i < 8 * count)
            bytes[i / 8] = inputs;
        state = earlier + half * (d_choices[i] >> (bit * half + earlier) & 1);
    }
}

} // namespace gr::indexcoding::link
#endif
