#include "planning/axis.h"

#include <algorithm>
#include <cmath>

namespace gr::indexcoding::planning
{
namespace
{

//! A quarter of a decibel.
constexpr float louder = 1.0593f;

/*!
 * The codes' thresholds are for BPSK, whose information that step raises by about 0.052 I sqrt(1 -
 * I). A bit that gains less is held down by interference, and no margin helps it: at a fifth of the
 * gain it loses 3% of its blocks. So it is marked down, by up to 0.014. Above 0.9 the formula
 * overstates even BPSK's gain, which leaves up to 0.1 dB more margin at the highest rates.
 */
float dependable(float information, float when_louder)
{
    const float bits = std::clamp(information, 1e-4f, 0.9999f);
    const float gain = (when_louder - information) / (0.052f * bits * std::sqrt(1 - bits));
    return information - 0.028f * std::sqrt(bits * (1 - bits)) * std::clamp(1 - gain, 0.0f, 1.0f);
}

} // namespace

audience::audience(const std::vector<double>& snr_db, std::vector<flow> given)
    : d_flows(std::move(given)), d_knows(snr_db.size() * flows()), d_can_add(flows() * flows())
{
    for (const double db : snr_db) {
        const float snr = std::pow(10.0, db / 10);
        d_snr_index.push_back(std::find(d_snrs.begin(), d_snrs.end(), snr) - d_snrs.begin());
        if (d_snr_index.back() == d_snrs.size())
            d_snrs.push_back(snr);
    }
    for (size_t index = 0; index < flows(); ++index)
        for (const int receiver : d_flows[index].knowers)
            d_knows.at(receiver * flows() + index) = true;
    const auto hidden = [&](size_t from, size_t other) {
        return std::all_of(needers(from).begin(), needers(from).end(),
                           [&](int receiver) { return d_knows.at(receiver * flows() + other); });
    };
    for (size_t one = 0; one < flows(); ++one)
        for (size_t other = 0; other < flows(); ++other)
            d_can_add[one * flows() + other] = hidden(one, other) && hidden(other, one);
}

uint64_t audience::prepare(listener& who, const axis& sent, const uint64_t* sums) const
{
    uint64_t unknown = 0, out_of_reach = who.wants;
    std::array<uint64_t, most_stages> stages{};
    for (size_t index = 0; index < sent.streams.size(); ++index) {
        const stream& each = sent.streams[index];
        unknown |= uint64_t{!d_knows[who.receiver * flows() + each.flow]} << index;
        stages[each.stage] |= uint64_t{1} << index;
    }
    const subspaces& lattice = subspaces::of(sent.pam->bits());
    for (int mask = 1; mask < 1 << sent.pam->bits(); ++mask) {
        const uint64_t sum = sums[mask] & unknown;
        if (!sum) {
            who.known = lattice.widened[who.known][mask];
        } else if (const int stage = sent.streams[__builtin_ctzll(sum)].stage;
                   !(sum & ~stages[stage])) {
            who.codewords[stage] |= 1u << mask;
            if (!(sum & (sum - 1)) && sum & who.wants) {
                who.goals[stage] |= 1u << mask;
                out_of_reach &= ~sum;
            }
        }
    }
    for (int stage = 0; stage < most_stages; ++stage)
        if (sent.cancelled_by[stage] == who.receiver + 1)
            who.goals[stage] = who.codewords[stage];
    return out_of_reach;
}

uint64_t audience::rate(axis& sent, float ample)
{
    // The streams in each sum of the label's bits.
    std::array<uint64_t, 1 << most_axis_bits> sums{};
    uint32_t stages = 0;
    d_listeners.clear();
    for (size_t index = 0; index < sent.streams.size(); ++index) {
        const stream& each = sent.streams[index];
        stages |= 1 << each.stage;
        for (int bit = 0; bit < sent.pam->bits(); ++bit)
            sums[1 << bit] |= uint64_t(each.row >> bit & 1) << index;
        for (const int receiver : needers(each.flow)) {
            auto who = std::find_if(d_listeners.begin(), d_listeners.end(),
                                    [=](const auto& other) { return other.receiver == receiver; });
            if (who == d_listeners.end())
                who = d_listeners.insert(who, {receiver, 0, nullptr, nullptr, 0, {}, {}});
            who->wants |= uint64_t{1} << index;
        }
    }
    // A design's coded bits must be independent.
    for (int mask = 1; mask < 1 << sent.pam->bits(); ++mask)
        if (!(sums[mask] = sums[mask & -mask] ^ sums[mask & (mask - 1)]))
            return UINT64_MAX;

    followed += d_listeners.size();
    uint64_t out_of_reach = 0;
    for (listener& who : d_listeners)
        out_of_reach |= prepare(who, sent, sums.data());
    if (out_of_reach)
        return out_of_reach;
    // Twice, since a new channel may move the others.
    for (int round = 0; round < 2; ++round)
        for (listener& who : d_listeners) {
            const size_t index = 2 * d_snr_index[who.receiver];
            who.heard = &sent.pam->heard_at(index, snr(who.receiver));
            who.louder = &sent.pam->heard_at(index + 1, louder * snr(who.receiver));
        }

    const subspaces& lattice = subspaces::of(sent.pam->bits());
    const auto easiest = [&](const listener& who, int known, int stage) {
        std::pair<float, int> best{-1, 0};
        for (uint32_t left = who.codewords[stage] & ~lattice.members[known]; left; left &= left - 1)
            best = std::max(
                best, {who.heard->information(known, __builtin_ctz(left)), __builtin_ctz(left)});
        if (auto& [information, mask] = best; mask)
            information = dependable(information, who.louder->information(known, mask));
        return best;
    };
    for (; stages; stages &= stages - 1) {
        const int stage = __builtin_ctz(stages);
        float& least = sent.information[stage] = ample;
        for (const listener& who : d_listeners)
            for (int known = who.known; who.goals[stage] & ~lattice.members[known];) {
                const auto [information, mask] = easiest(who, known, stage);
                least = std::min(least, information);
                known = lattice.widened[known][mask];
            }
        // Whoever can decode this stage or an earlier one at its rate now does, wanted or not.
        for (listener& who : d_listeners)
            for (int earlier = stage; earlier >= 0; --earlier)
                if (const auto [information, mask] = easiest(who, who.known, earlier);
                    mask && information >= sent.information[earlier]) {
                    who.known = lattice.widened[who.known][mask];
                    earlier = stage + 1;
                }
    }
    return 0;
}

} // namespace gr::indexcoding::planning
