#include "sync/symbols/soft_decisions.h"

#include <algorithm>

namespace gr::indexcoding::sync
{
namespace
{

//! No decoder is trusted further than this.
constexpr float surest_llr = 30;
//! If decisions follow the noise more closely than this, they have nothing of their own to add.
constexpr float most_following = 0.97f;

std::vector<uint16_t> sums_of(const std::vector<uint16_t>& words)
{
    std::vector<uint16_t> sums{0};
    for (const uint16_t word : words)
        if (std::find(sums.begin(), sums.end(), word) == sums.end())
            for (size_t i = 0, count = sums.size(); i < count; ++i)
                sums.push_back(sums[i] ^ word);
    return sums;
}

bool is_real(const known_set& set)
{
    return std::all_of(set.points.begin(), set.points.end(),
                       [](gr_complex point) { return std::abs(point.imag()) < 1e-4f; });
}

} // namespace

void soft_decisions::know(const payload_knowledge& knowledge)
{
    d_knowledge = &knowledge;
    d_members.assign(knowledge.runs.size(), {});
}

void soft_decisions::decide(const gr_complex* payload,
                            size_t first,
                            size_t count,
                            float noise_variance)
{
    d_payload = payload;
    d_first = first;
    d_noise_variance = noise_variance;
    d_means.resize(count);
    d_variances.resize(count);
    d_across.resize(count);
    d_pieces.clear();
    size_t run_first = 0;
    for (size_t run = 0; run < d_members.size(); run_first += d_knowledge->runs[run++].count) {
        const std::vector<known_set>& sets = d_knowledge->runs[run].sets;
        const size_t from = std::max(first, run_first);
        const size_t to = std::min(first + count, run_first + d_knowledge->runs[run].count);
        if (from >= to)
            continue;
        for (size_t set = d_members[run].size(); set < sets.size(); ++set)
            d_members[run].push_back(sums_of(sets[set].unknown));
        for (size_t at = from; at < std::min(to, from + sets.size()); ++at)
            decide_set(run, (at - run_first) % sets.size(), run_first, at, to);
        d_pieces.emplace_back(to - first, std::all_of(sets.begin(), sets.end(), is_real));
    }
}

void soft_decisions::decide_set(size_t run, size_t set, size_t run_first, size_t from, size_t to)
{
    const known_run& known = d_knowledge->runs[run];
    const std::vector<gr_complex>& points = known.sets[set].points;
    const std::vector<uint16_t>& members = d_members[run][set];
    const size_t stride = known.sets.size();
    const uint16_t offset_mask = members.size() == points.size() ? 0 : points.size() - 1;
    symbol_batch& batch = d_batch;
    for (; from < to; from += stride * batch_symbols) {
        const size_t count = batch.count = std::min(batch_symbols, (to - from - 1) / stride + 1);
        const gr_complex* const heard = d_payload + from;
        const uint16_t* const offsets = &d_knowledge->offsets[from];
        for (size_t i = 0; i < count; ++i) {
            batch.re[i] = heard[i * stride].real();
            batch.im[i] = heard[i * stride].imag();
            batch.offsets[i] = offsets[i * stride] & offset_mask;
        }
        batch.priors.clear();
        for (const known_belief& belief : known.beliefs) {
            if (static_cast<size_t>(belief.set) != set)
                continue;
            auto& [mask, llrs] = batch.priors.emplace_back();
            mask = belief.mask;
            const float* const given = belief.llrs + (from - run_first) / stride;
            for (size_t i = 0; i < count; ++i)
                llrs[i] = std::min(surest_llr, std::max(-surest_llr, given[i])) *
                          (1 - 2 * __builtin_parity(batch.offsets[i] & mask));
        }
        weigh(points, members, d_noise_variance, batch);
        for (size_t i = 0, at = from - d_first; i < count; ++i, at += stride) {
            d_means[at] = {batch.mean_re[i], batch.mean_im[i]};
            d_variances[at] = batch.variance[i];
            d_across[at] = batch.across[i];
        }
    }
}

float soft_decisions::guess(gr_complex* out) const
{
    float errors = 0;
    size_t from = 0;
    for (const auto& [to, real] : d_pieces) {
        float variance = 0;
        for (size_t i = from; i < to; ++i)
            variance += d_variances[i];
        // On average a decision moves by this share of a change in its symbol.
        const float following = (real ? 2 : 1) * variance / ((to - from) * d_noise_variance);
        const float push = following / (1 - std::min(following, most_following));
        float error = variance;
        for (size_t i = from; i < to; ++i) {
            const gr_complex heard = d_payload[d_first + i];
            const gr_complex away = (d_means[i] - (real ? heard.real() : heard)) * push;
            out[i] = d_means[i] + away;
            error += std::norm(away);
        }
        if (following > most_following || error > to - from) {
            std::fill(out + from, out + to, 0);
            error = to - from;
        }
        errors += error;
        from = to;
    }
    return errors / d_means.size();
}

} // namespace gr::indexcoding::sync
