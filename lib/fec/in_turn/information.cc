#include "fec/in_turn/information.h"

#include "model/gf2.h"

#include <array>
#include <cmath>

namespace gr::indexcoding::link
{
namespace
{

float squared(gr_complex z)
{
    return z.real() * z.real() + z.imag() * z.imag();
}

//! Turns costs, in nats, into probabilities.
void normalise(std::vector<float>& values)
{
    constexpr float negligible = 12;
    const float least = *std::min_element(values.begin(), values.end());
    float total = 0;
    for (float& value : values)
        total += value = value - least < negligible ? std::exp(least - value) : 0;
    const float scale = total > 0 ? 1 / total : 0;
    for (float& value : values)
        value *= scale;
}

//! From probabilities to P(even) - P(odd) for each mask of their index.
void walsh_transform(std::vector<float>& values)
{
    for (size_t half = 1; half < values.size(); half *= 2)
        for (size_t start = 0; start < values.size(); start += 2 * half)
            for (size_t k = start; k < start + half; ++k) {
                const float a = values[k], b = values[k + half];
                values[k] = a + b;
                values[k + half] = a - b;
            }
}

//! 1 less the entropy of a bit with this P(even) - P(odd).
float certainty(float bias)
{
    constexpr int steps = 1024;
    static const auto table = [] {
        std::array<float, steps + 1> values;
        for (int k = 0; k < steps; ++k) {
            const double p = 0.5 * (steps - k) / steps;
            values[k] = 1 + p * std::log2(p) + (1 - p) * std::log2(1 - p);
        }
        values[steps] = 1;
        return values;
    }();
    return table[std::min(steps, static_cast<int>(std::abs(bias) * steps + 0.5f))];
}

} // namespace

std::vector<float> information_of_sums(const std::vector<gr_complex>& points,
                                       const std::vector<uint16_t>& freedom,
                                       float noise_variance)
{
    constexpr size_t trials = 1024;
    const std::vector<uint16_t> members = kernels::span(freedom);
    std::vector<float> chances(members.size()), totals(members.size());
    for (size_t trial = 0; trial < trials; ++trial) {
        // A sunflower of noise samples covers the Gaussian more evenly than random ones do.
        const size_t word = trial % points.size();
        const double share = (trial * 633 % trials + 0.5) / trials;
        const gr_complex noise(std::polar(std::sqrt(-noise_variance * std::log(share)),
                                          2 * M_PI * std::fmod(trial * M_SQRT2, 1)));
        for (size_t k = 0; k < members.size(); ++k)
            chances[k] = squared(points[word] + noise - points[word ^ members[k]]) / noise_variance;
        normalise(chances);
        walsh_transform(chances);
        for (size_t k = 1; k < members.size(); ++k)
            totals[k] += certainty(chances[k]);
    }
    std::vector<float> information(points.size());
    for (size_t mask = 0; mask < points.size(); ++mask) {
        size_t index = 0;
        for (size_t k = 0; k < freedom.size(); ++k)
            index |= __builtin_parity(mask & freedom[k]) << k;
        information[mask] = totals[index] / trials;
    }
    return information;
}

float margin_db(float information, float rate)
{
    // The inverse of Brännström, Rasmussen and Grant's fit to the J function, less its constant.
    const auto snr_db = [](float bits) {
        const float bounded = std::clamp(bits, 1e-4f, 0.9999f);
        return 10 / 0.8935f * std::log10(-std::log2(1 - std::pow(bounded, 1 / 1.1064f)));
    };
    return snr_db(information) - snr_db(rate);
}

} // namespace gr::indexcoding::link
