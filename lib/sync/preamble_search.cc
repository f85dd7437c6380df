#include "sync/preamble_search.h"

#include "sync/correlate.h"

#include <cmath>
#include <numeric>

namespace gr::indexcoding::sync
{
namespace
{

// Noise exceeds a score s with probability exp(-s); a clean preamble scores preamble_symbols.
constexpr float quick_threshold = 6;
constexpr float full_threshold = 24;

// The carrier hardly turns within a group, so groups are summed before trying each frequency.
constexpr int group = 4;
constexpr int groups = preamble_symbols / group;
constexpr int tones = 87;
constexpr double tone_spacing = M_PI / (2 * preamble_symbols);

//! Instants after the first good one that may be better still.
constexpr int look_ahead = 2;

gr_complex mean(const gr_complex* values, int count)
{
    return std::accumulate(values, values + count, gr_complex()) / static_cast<float>(count);
}

} // namespace

preamble_search::preamble_search(int samples_per_symbol)
    : d_samples_per_symbol(samples_per_symbol), d_filter(samples_per_symbol, reach_back)
{
    for (int i = 0; i < preamble_symbols; ++i) {
        d_preamble[i] = training(i);
        if (i > 0)
            d_preamble_steps.push_back(training(i - 1) * training(i));
    }
    for (int tone = 0; tone < tones; ++tone)
        for (int i = 0; i < groups; ++i)
            d_tones.emplace_back(std::polar(1.0, -(tone - tones / 2) * tone_spacing * group * i));
}

std::optional<detection> preamble_search::find(const gr_complex* samples, double start, int steps)
{
    const int count = (steps + look_ahead + 1) / 2 + preamble_symbols;
    for (int odd = 0; odd < 2; ++odd) {
        d_symbols[odd].resize(count);
        for (int i = 0; i < count; ++i)
            d_symbols[odd][i] =
                d_filter.at(samples, start + (i + 0.5 * odd) * d_samples_per_symbol);
        take_phase_steps(d_symbols[odd].data(), count);
        d_sums[odd].resize((steps + 1) / 2);
        correlate(d_steps.data(), d_preamble_steps, d_sums[odd].size(), d_sums[odd].data());
    }

    for (int step = 0; step < steps; ++step) {
        if (std::norm(d_sums[step % 2][step / 2]) < quick_threshold * preamble_symbols)
            continue;
        match best = best_match(step);
        if (!(best.score > full_threshold))
            continue;
        int best_step = step;
        for (int later = step + 1; later <= step + look_ahead; ++later)
            if (const match other = best_match(later); other.score > best.score) {
                best = other;
                best_step = later;
            }
        return detection{best_step, best.frequency};
    }
    return std::nullopt;
}

void preamble_search::take_phase_steps(const gr_complex* symbols, int count)
{
    // Short means and unit magnitudes keep a loud burst from hiding a faint frame just after it.
    d_directions.resize(count);
    for (int first = 0; first < count; first += cell_symbols) {
        const gr_complex dc = mean(symbols + std::min(first, count - cell_symbols), cell_symbols);
        for (int i = first; i < std::min(first + cell_symbols, count); ++i) {
            const gr_complex centred = symbols[i] - dc;
            d_directions[i] = centred * (1 / std::sqrt(std::norm(centred) + 1e-36f));
        }
    }
    d_steps.resize(count - 1);
    volk_32fc_x2_multiply_conjugate_32fc(&d_steps[0], &d_directions[1], &d_directions[0],
                                         count - 1);
}

preamble_search::match preamble_search::best_match(int step) const
{
    const gr_complex* symbols = &d_symbols[step % 2][step / 2];
    const gr_complex dc = mean(symbols, preamble_symbols);
    std::array<gr_complex, groups> sums{};
    float energy = 1e-36f;
    for (int i = 0; i < preamble_symbols; ++i) {
        sums[i / group] += (symbols[i] - dc) * d_preamble[i];
        energy += std::norm(symbols[i] - dc);
    }

    std::array<float, tones> scores;
    for (int tone = 0; tone < tones; ++tone) {
        gr_complex sum;
        volk_32fc_x2_dot_prod_32fc_u(&sum, sums.data(), &d_tones[tone * groups], groups);
        scores[tone] = std::norm(sum) / energy;
    }
    const int peak = std::max_element(scores.begin() + 1, scores.end() - 1) - scores.begin();
    const double left = scores[peak] - scores[peak - 1], right = scores[peak] - scores[peak + 1];
    const double between = left > 0 && right > 0 ? 0.5 * (left - right) / (left + right) : 0;
    return {scores[peak], (peak - tones / 2 + between) * tone_spacing};
}

} // namespace gr::indexcoding::sync
