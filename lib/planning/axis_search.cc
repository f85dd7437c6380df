#include "planning/axis_search.h"

#include <algorithm>
#include <cmath>

namespace gr::indexcoding::planning
{
namespace
{

//! Points that all but meet still shape the signal, but a design's must be distinct.
constexpr float least_gap = 0.01f;
//! Microseconds, as timed on a desktop processor.
constexpr double work_of_a_trial = 0.25, work_of_a_receiver = 0.15, work_of_a_node = 0.001;

bool fits(const labelled_pam& pam, float peak)
{
    std::vector<float> sorted = pam.levels();
    std::sort(sorted.begin(), sorted.end());
    const auto too_near = [](float a, float b) { return b - a < least_gap; };
    return std::max(-sorted.front(), sorted.back()) <= peak &&
           std::adjacent_find(sorted.begin(), sorted.end(), too_near) == sorted.end();
}

//! Moves the outer levels outwards, towards a Gaussian.
std::vector<float> tapered(std::vector<float> levels, float taper)
{
    for (float& level : levels)
        level *= 1 + taper * level * level;
    return levels;
}

//! Even, layered and tapered sets with natural labels, and even ones with labels linear modulo the
//! size, as in Natarajan, Hong and Viterbo's index codes.
std::vector<std::shared_ptr<labelled_pam>> stock_of(int bits, float peak)
{
    const int size = 1 << bits;
    std::vector<std::shared_ptr<labelled_pam>> stock;
    const auto add = [&](const auto& level_of) {
        std::vector<float> levels(size);
        for (int label = 0; label < size; ++label)
            levels[label] = level_of(label);
        for (const float taper : {0.0f, 0.12f}) {
            labelled_pam pam(tapered(labelled_pam(levels).levels(), taper));
            if (fits(pam, peak) && (bits > 1 || stock.empty()))
                stock.push_back(std::make_shared<labelled_pam>(std::move(pam)));
        }
    };
    add([](int label) { return label; });
    for (int fine = 1; fine < bits; ++fine)
        for (const float gap : {0.7f, 1.3f, 1.7f, 2.3f, 3.2f, 5.0f})
            add([=](int label) { return label % (1 << fine) + gap * (label >> fine << fine); });
    for (int factor = 1; factor < size / 2; factor += 2)
        for (int shift = factor == 1 ? 1 : 0; shift <= size / 4; shift += std::max(size / 8, 1))
            add([=](int label) { return (factor * label + shift) % size; });
    return stock;
}

template <class Predicate>
void remove_streams(axis& trial, Predicate unwanted)
{
    auto& all = trial.streams;
    all.erase(std::remove_if(all.begin(), all.end(), unwanted), all.end());
}

} // namespace

axis_search::axis_search(const std::vector<double>& snr_db,
                         std::vector<audience::flow> flows,
                         limits given)
    : d_audience(snr_db, std::move(flows)), d_limits(std::move(given))
{
    for (int bits = 1; bits <= most_axis_bits; ++bits)
        d_stock[bits] = stock_of(bits, d_limits.peak);
}

axis_search::result
axis_search::anneal(axis now, std::vector<double> prices, double work, double heat, uint64_t seed)
{
    d_random.seed(seed);
    d_prices = std::move(prices);
    d_priced.clear();
    for (size_t flow = 0; flow < d_audience.flows(); ++flow)
        if (d_prices.at(flow) > 0)
            d_priced.push_back(flow);
    result found{now, 0};
    if (d_priced.empty())
        return found;

    if (const int bits = now.pam->bits(); now.streams.empty()) {
        // Superposition: the weaker the receiver, the coarser its layer, and the sooner decoded.
        std::vector<int> firsts(bits);
        for (int layer = 0; layer < bits; ++layer)
            firsts[layer] = layer && below(3) == 0 ? firsts[layer - 1] : any_flow();
        std::stable_sort(firsts.begin(), firsts.end(), [&](int a, int b) {
            return d_audience.snr(d_audience.needers(a)[0]) <
                   d_audience.snr(d_audience.needers(b)[0]);
        });
        const bool gray = below(2);
        for (int layer = 0; layer < bits; ++layer) {
            const int bit = 1 << (bits - 1 - layer);
            add_clique(now, gray ? 2 * bit - 1 : bit, 2 * layer + 1, firsts[layer]);
        }
    }

    const uint64_t nodes = labelled_pam::nodes_summed, followed = d_audience.followed;
    score held{-INFINITY, false};
    axis trial = now;
    double spent = 0;
    for (uint64_t trials = 0; spent < work || !trials; ++trials) {
        const double progress = work > 0 ? spent / work : 1;
        spent = trials * work_of_a_trial + (d_audience.followed - followed) * work_of_a_receiver +
                (labelled_pam::nodes_summed - nodes) * work_of_a_node;
        trial = now;
        if (trials && !(change_levels(trial, progress) || change_streams(trial)))
            continue;
        const score judged = judge(trial);
        // It cools a hundredfold.
        const double temperature = heat * std::abs(held.worth) * std::pow(0.01, progress);
        if (trials && !(judged.worth >= held.worth + temperature * std::log(uniform())))
            continue;
        std::swap(now, trial);
        held = judged;
        if (held.usable && held.worth > found.worth)
            found = {now, held.worth};
    }
    for (const auto& pam : d_stock[now.pam->bits()])
        pam->compact();
    found.best.pam = std::make_shared<labelled_pam>(found.best.pam->levels());
    return found;
}

axis_search::score axis_search::judge(axis& trial)
{
    uint64_t lost = d_audience.rate(trial, d_limits.ample);
    if (lost && lost != UINT64_MAX) {
        // A newcomer, which is last, may take the place of the streams that it gets in the way of.
        if (lost != uint64_t{1} << (trial.streams.size() - 1))
            lost &= ~(uint64_t{1} << (trial.streams.size() - 1));
        for (size_t index = trial.streams.size(); index-- > 0;)
            if (lost >> index & 1)
                trial.streams.erase(trial.streams.begin() + index);
        lost = d_audience.rate(trial, d_limits.ample);
    }
    score total{lost ? -1e30 : 0, !lost};
    for (size_t index = 0; !lost && index < trial.streams.size(); ++index) {
        const stream& each = trial.streams[index];
        const float information = std::max(trial.information[each.stage], 0.0f);
        const float place = information * (d_limits.rates.size() - 1);
        const float *rate = &d_limits.rates[size_t(place)], part = place - size_t(place);
        total.usable &= rate[0] > 0;
        // Under the lowest rate, a slope still leads back to it.
        total.worth += d_prices[each.flow] *
                       (rate[0] > 0 ? rate[0] + part * (rate[1] - rate[0]) : information - 0.2f);
    }
    return total;
}

int axis_search::any_flow()
{
    const int one = d_priced[below(d_priced.size())], other = d_priced[below(d_priced.size())];
    return below(2) && d_prices[other] > d_prices[one] ? other : one;
}

void axis_search::add_clique(axis& trial, int row, int stage, int first)
{
    const size_t from = trial.streams.size(), room = most_streams / most_axis_bits;
    trial.streams.push_back({first, row, stage});
    // Much weaker receivers would hold the others back.
    const float least = d_audience.snr(d_audience.needers(first)[0]) * uniform();
    for (size_t count = 0, at = below(d_priced.size()); count < d_priced.size(); ++count) {
        const int flow = d_priced[(at + count) % d_priced.size()];
        const auto fits = [&](const stream& other) { return d_audience.can_add(flow, other.flow); };
        if (trial.streams.size() < std::min<size_t>(from + room, most_streams) &&
            std::all_of(trial.streams.begin() + from, trial.streams.end(), fits) &&
            d_audience.snr(d_audience.needers(flow)[0]) >= least)
            trial.streams.push_back({flow, row, stage});
    }
}

bool axis_search::change_streams(axis& trial)
{
    std::vector<stream>& streams = trial.streams;
    const int bits = trial.pam->bits(), any_row = 1 + below((1 << bits) - 1);
    // The stream that changes goes last, where judge() favours it.
    std::swap(streams[below(streams.size())], streams.back());
    const stream chosen = streams.back(), other = streams[below(streams.size())];
    const int any_stage = below(2) ? other.stage : below(most_stages);
    const auto partner = [&] {
        int flow = any_flow();
        for (int tries = below(2) * 20; tries && !d_audience.can_add(flow, chosen.flow); --tries)
            flow = any_flow();
        return flow;
    };
    switch (below(12)) {
    case 0:
    case 1:
    case 2:
        if (streams.size() == most_streams)
            return false;
        streams.push_back(
            {partner(), below(3) ? chosen.row : any_row, below(2) ? chosen.stage : any_stage});
        return true;
    case 3:
        streams.pop_back();
        return !streams.empty();
    case 4:
        streams.back().flow = below(2) ? any_flow() : other.flow;
        return true;
    case 5:
        streams.back().row = below(2) ? any_row : chosen.row ^ other.row;
        return streams.back().row;
    case 6:
        streams.back().stage = any_stage;
        return true;
    case 7:
        for (stream& each : streams)
            if (each.row == chosen.row)
                each.row = any_row;
            else if (each.row == any_row)
                each.row = chosen.row;
        return true;
    case 8:
        for (stream& each : streams)
            if (each.stage == chosen.stage)
                each.stage = any_stage;
            else if (each.stage == any_stage)
                each.stage = chosen.stage;
        std::swap(trial.cancelled_by[chosen.stage], trial.cancelled_by[any_stage]);
        return true;
    case 9:
        trial.cancelled_by[chosen.stage] = below(2) * (1 + d_audience.needers(other.flow)[0]);
        return true;
    case 10:
        remove_streams(trial, [&](const stream& each) { return each.row == chosen.row; });
        add_clique(trial, chosen.row, chosen.stage, below(2) ? any_flow() : other.flow);
        return true;
    default:
        // A change of basis, as from natural labels towards Gray.
        const int mask = 1 + below((1 << bits) - 1);
        for (stream& each : streams)
            each.row ^= __builtin_parity(each.row & mask) * any_row;
        return !__builtin_parity(mask & any_row);
    }
}

bool axis_search::change_levels(axis& trial, double progress)
{
    const int bits = trial.pam->bits(), size = 1 << bits;
    const double choice = uniform();
    if (bits > 1 && choice < 0.15 * (1 - progress)) {
        trial.pam = d_stock[bits][below(d_stock[bits].size())];
        return true;
    }
    // New levels cost tens of other trials, so they come mostly once the streams have settled.
    if (bits == 1 || choice < 1 - std::max(0.6 * (progress - 0.5), 0.0))
        return false;
    std::vector<float> levels = trial.pam->levels();
    const float step = (uniform() - 0.5) * std::pow(0.1, uniform()) * 0.4;
    const int label = below(size), mask = 1 + below(size - 1);
    const float level = levels[label];
    switch (below(8)) {
    case 0:
        levels = tapered(levels, step);
        break;
    case 1:
        std::swap(levels[label], levels[label ^ mask]);
        break;
    case 2:
    case 3:
        // Widens the gap inside this level, and its mirror image.
        for (float& each : levels)
            each += std::abs(each) >= std::abs(level) - least_gap ? (each > 0 ? step : -step) : 0;
        break;
    default:
        // Widens one layer: mostly that of a single bit.
        const int layer = below(2) ? mask : 1 << below(bits);
        for (int each = 0; each < size; ++each)
            levels[each] += __builtin_parity(each & layer) ? step / 2 : -step / 2;
    }
    auto pam = std::make_shared<labelled_pam>(std::move(levels));
    if (!fits(*pam, d_limits.peak))
        return false;
    trial.pam = std::move(pam);
    return true;
}

} // namespace gr::indexcoding::planning
