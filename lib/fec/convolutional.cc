#include "fec/convolutional.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::indexcoding::link
{
namespace
{

//! Bit k taps the input k steps back.
constexpr unsigned polynomials[2] = {109, 79};
constexpr int states = 1 << tail_bits;
constexpr int half = states / 2;

// Paths differ by at most 12 steps of two soft values each, which int16_t holds with room to
// grow for the 8 steps between renormalisations.
constexpr float mean_soft = 64;
constexpr float max_soft = 511;

//! The sign of one coded bit on the branch from state s to state 2s.
constexpr std::array<int16_t, half> branch_signs(unsigned polynomial)
{
    std::array<int16_t, half> signs{};
    for (int state = 0; state < half; ++state)
        signs[state] = __builtin_parity(2 * state & polynomial) ? 1 : -1;
    return signs;
}

//! One trellis step. Both polynomials tap both ends, so a butterfly has just one branch metric.
void step(const int16_t* __restrict old_scores,
          int16_t* __restrict scores,
          const int16_t* soft,
          uint8_t* __restrict choices)
{
    static constexpr auto first = branch_signs(polynomials[0]);
    static constexpr auto second = branch_signs(polynomials[1]);
    const int16_t a = soft[0], b = soft[1];
    for (int s = 0; s < half; ++s) {
        const int16_t branch = first[s] * a + second[s] * b;
        const int16_t low_0 = old_scores[s] + branch, high_0 = old_scores[s + half] - branch;
        const int16_t low_1 = old_scores[s] - branch, high_1 = old_scores[s + half] + branch;
        scores[2 * s] = std::max(low_0, high_0);
        scores[2 * s + 1] = std::max(low_1, high_1);
        choices[s] = high_0 > low_0;
        choices[s + half] = high_1 > low_1;
    }
}

} // namespace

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
    int exponents = 0, counted = 1;
    for (size_t i = 0; i < 2 * steps; i += 7)
        if (std::isnormal(llrs[i])) {
            exponents += std::ilogb(llrs[i]);
            ++counted;
        }
    const float scale = mean_soft * std::exp2(-1 - static_cast<float>(exponents) / counted);
    d_soft.resize(2 * steps);
    for (size_t i = 0; i < 2 * steps; ++i)
        // In this order, NaN is bounded too.
        d_soft[i] = static_cast<int16_t>(std::min(max_soft, std::max(-max_soft, llrs[i] * scale)));

    d_choices.resize(steps * states);
    alignas(64) int16_t scores[states], other[states];
    std::fill_n(scores, states, -14 * max_soft);
    scores[0] = 0;
    for (size_t i = 0; i < steps; i += 2) {
        step(scores, other, &d_soft[2 * i], &d_choices[i * states]);
        step(other, scores, &d_soft[2 * i + 2], &d_choices[(i + 1) * states]);
        if (const int16_t base = scores[0]; i % 8 == 0)
            for (int16_t& score : scores)
                score -= base;
    }

    std::fill_n(bytes, count, 0);
    for (size_t i = steps, state = 0; i-- > 0;) {
        const size_t bit = state & 1, earlier = state >> 1;
        if (i < 8 * count)
            bytes[i / 8] |= bit << (7 - i % 8);
        state = earlier + half * d_choices[i * states + bit * half + earlier];
    }
}

} // namespace gr::indexcoding::link
