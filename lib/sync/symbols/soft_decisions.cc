#include "sync/symbols/soft_decisions.h"

#include "model/gf2.h"
#include "sync/input/moments.h"

#include <volk/volk.h>

#include <algorithm>

namespace gr::indexcoding::sync
{
namespace
{

//! No decoder is trusted further than this.
constexpr float surest_llr = 30;
//! Decisions that move with their input more closely than this have nothing of their own to add.
constexpr float most_divergence = 0.97f;
//! Design files give points to at least this precision.
constexpr float same_level = 1e-4f;

std::vector<uint16_t> sums_of(std::vector<uint16_t> words, uint16_t mask)
{
    for (uint16_t& word : words)
        word &= mask;
    return kernels::span(kernels::independent(words));
}

//! The bits of a label that can change this axis of its point.
uint16_t bits_of_axis(const std::vector<gr_complex>& points, int axis)
{
    uint16_t bits = 0;
    for (size_t bit = 1; bit < points.size(); bit *= 2)
        for (size_t word = 0; word < points.size() && !(bits & bit); ++word) {
            const gr_complex step = points[word] - points[word ^ bit];
            bits |= std::abs(axis ? step.imag() : step.real()) > same_level ? bit : 0;
        }
    return bits;
}

bool changes_parity(const std::vector<uint16_t>& members, uint16_t mask)
{
    return std::any_of(members.begin(), members.end(),
                       [&](uint16_t member) { return __builtin_parity(member & mask); });
}

} // namespace

soft_decisions::prepared_set soft_decisions::prepare(const known_run& run, int set)
{
    const auto& [points, unknown] = run.sets[set];
    const bool is_real = std::all_of(points.begin(), points.end(), [](gr_complex point) {
        return std::abs(point.imag()) < same_level;
    });
    const uint16_t all = points.size() - 1;
    uint16_t offset_mask = all;
    const auto factor_of = [&, &unknown = unknown](int axis, uint16_t bits) {
        factor made{axis, sums_of(unknown, bits), false};
        made.complete = made.members.size() == 1u << __builtin_popcount(bits);
        offset_mask &= made.complete ? ~bits : all;
        return made;
    };
    const prepared_set joint{{factor_of(2, all)}, offset_mask, is_real};

    // I and Q are independent if no bit, unknown word or belief joins them.
    const uint16_t i_bits = bits_of_axis(points, 0), q_bits = bits_of_axis(points, 1);
    offset_mask = all;
    const factor i = factor_of(0, i_bits), q = factor_of(1, q_bits);
    const size_t size = joint.factors[0].members.size();
    const bool apart =
        !(i_bits & q_bits) && i.members.size() * q.members.size() == size &&
        std::none_of(run.beliefs.begin(), run.beliefs.end(), [&](const known_belief& belief) {
            return belief.set == set && changes_parity(i.members, belief.mask) &&
                   changes_parity(q.members, belief.mask);
        });
    return apart && size > 2 ? prepared_set{{i, q}, offset_mask, is_real} : joint;
}

void soft_decisions::know(const payload_knowledge& knowledge)
{
    d_knowledge = &knowledge;
    d_sets.assign(knowledge.runs.size(), {});
}

void soft_decisions::decide(const gr_complex* payload,
                            size_t first,
                            size_t count,
                            float noise_variance,
                            const std::vector<bool>& skipped)
{
    d_payload = payload;
    d_first = first;
    d_noise_variance = noise_variance;
    d_skipped = skipped;
    d_means.resize(count);
    d_variances.resize(count);
    d_across.resize(count);
    d_pieces.clear();
    size_t run_first = 0;
    for (size_t run = 0; run < d_sets.size(); run_first += d_knowledge->runs[run++].count) {
        const known_run& known = d_knowledge->runs[run];
        const size_t from = std::max(first, run_first), sets = known.sets.size();
        const size_t to = std::min(first + count, run_first + known.count);
        if (from >= to)
            continue;
        for (size_t set = d_sets[run].size(); set < sets; ++set)
            d_sets[run].push_back(prepare(known, set));
        // A stride that is known to be 1 lets the compiler vectorise.
        if (sets == 1)
            decide_set(run, 0, run_first, from, to, std::integral_constant<size_t, 1>());
        for (size_t at = from; at < std::min(to, from + sets) && sets > 1; ++at)
            decide_set(run, (at - run_first) % sets, run_first, at, to, sets);
        d_pieces.emplace_back(to - first, std::all_of(d_sets[run].begin(), d_sets[run].end(),
                                                      [](const auto& set) { return set.is_real; }));
    }
    for (size_t i = 0; i < skipped.size(); ++i)
        if (skipped[i])
            d_means[i] = d_variances[i] = d_across[i] = 0;
}

template <class Stride>
void soft_decisions::decide_set(
    size_t run, size_t set, size_t run_first, size_t from, size_t to, Stride stride)
{
    const known_run& known = d_knowledge->runs[run];
    const prepared_set& prepared = d_sets[run][set];
    const uint16_t offset_mask = prepared.offset_mask;
    symbol_batch& batch = d_batch;
    for (; from < to; from += stride * batch_symbols) {
        const size_t count = batch.count = std::min(batch_symbols, (to - from - 1) / stride + 1);
        const gr_complex* const heard = d_payload + from;
        const uint16_t* const offsets = &d_knowledge->offsets[from];
        for (size_t i = 0; i < count; ++i) {
            batch.heard[0][i] = heard[i * stride].real();
            batch.heard[1][i] = heard[i * stride].imag();
            batch.offsets[i] = offsets[i * stride] & offset_mask;
        }
        std::fill(batch.offsets.begin() + count, batch.offsets.end(), 0);
        batch.priors.clear();
        for (const known_belief& belief : known.beliefs) {
            if (static_cast<size_t>(belief.set) != set)
                continue;
            auto& [mask, llrs] = batch.priors.emplace_back();
            mask = belief.mask;
            const float* const given = belief.llrs + (from - run_first) / stride;
            for (size_t i = 0; i < count; ++i)
                llrs[i] = std::min(surest_llr, std::max(-surest_llr, given[i]));
            for (int bit = 1; bit <= (mask & offset_mask); bit *= 2)
                if (mask & offset_mask & bit)
                    for (size_t i = 0; i < batch_symbols; ++i)
                        llrs[i] *= batch.offsets[i] & bit ? -1.0f : 1.0f;
        }
        batch.variance.fill(0);
        batch.across.fill(0);
        for (const factor& part : prepared.factors)
            weigh(known.sets[set].points, part, d_noise_variance, batch);
        gr_complex* const means = &d_means[from - d_first];
        float* const variances = &d_variances[from - d_first];
        float* const across = &d_across[from - d_first];
        for (size_t i = 0; i < count; ++i) {
            means[i * stride] = {batch.mean[0][i], batch.mean[1][i]};
            variances[i * stride] = batch.variance[i];
            across[i * stride] = batch.across[i];
        }
    }
}

float soft_decisions::soft_symbols(gr_complex* out) const
{
    const gr_complex *const heard = d_payload + d_first, *const means = d_means.data();
    float errors = 0;
    size_t from = 0;
    for (const auto& [to, real] : d_pieces) {
        const int size = to - from;
        const int skipped =
            d_skipped.empty() ? 0
                              : std::count(d_skipped.begin() + from, d_skipped.begin() + to, true);
        float variance;
        volk_32f_accumulator_s32f(&variance, &d_variances[from], size);
        // On average a decision moves by this share of a change in its input.
        const float divergence =
            (real ? 2 : 1) * variance / (std::max(size - skipped, 1) * d_noise_variance);
        const float onsager = divergence / (1 - std::min(divergence, most_divergence));
        const float quadrature = real ? 0 : 1;
        for (size_t i = from; i < to; ++i)
            out[i] =
                (means[i] - gr_complex(heard[i].real(), heard[i].imag() * quadrature)) * onsager;
        for (size_t i = from; i < to && skipped; ++i)
            out[i] = d_skipped[i] ? 0 : out[i];
        const gr_complex moved = inner_product(out + from, out + from, size);
        for (size_t i = from; i < to; ++i)
            out[i] += means[i];
        float error = variance + moved.real() + skipped;
        if (divergence > most_divergence || error > size) {
            std::fill(out + from, out + to, 0);
            error = size;
        }
        errors += error;
        from = to;
    }
    return errors / d_means.size();
}

} // namespace gr::indexcoding::sync
