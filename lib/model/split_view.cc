#include "model/split_view.h"

#include "model/gf2.h"

#include <tuple>

namespace gr::indexcoding::kernels
{
namespace
{

/*!
 * Adds checks to a sum of coded bits, so as to clear each of `masks` in turn where that can be
 * done. A check is a sum of coded bits that the receiver knows. Of the sums left, this gives the
 * least.
 */
wide_vector
avoiding(wide_vector chosen, std::vector<wide_vector> checks, const std::vector<wide_vector>& masks)
{
    for (const wide_vector& mask : masks) {
        eliminator within;
        for (const wide_vector& check : checks)
            within.add({check & mask, check});
        if (const auto cleared = within.reduce({chosen & mask, chosen}); cleared.key.none()) {
            chosen = cleared.load;
            checks = within.spare;
        }
    }
    wide_subspace left;
    for (const wide_vector& check : checks)
        left.add(check);
    return left.reduce(chosen);
}

} // namespace

split_view::split_view(const design& design, const receiver_spec& receiver)
{
    const auto& parts = design.parts();
    const wide_vector unknown = ~sum_of(receiver.knows);
    eliminator sums;
    std::vector<wide_subspace> spaces(parts.size());
    std::vector<wide_vector> masks(parts.size());
    for (size_t p = 0; p < parts.size(); ++p) {
        for (int j = parts[p].first; j < parts[p].first + parts[p].bits; ++j) {
            const wide_vector column = sum_of(design.code()[j]) & unknown;
            sums.add({column, wide_vector().set(j)});
            spaces[p].add(column);
            masks[p].set(j);
        }
        std::vector<uint16_t> rows = parts[p].rows;
        for (const int message : receiver.knows)
            rows[message - 1] = 0;
        unknown_rows.push_back(independent(rows));
    }

    for (const int message : receiver.wants) {
        const wide_vector wanted = sum_of({message});
        // Symbols with many points are given up first, and one that is enough alone last.
        std::vector<std::tuple<bool, int, int>> order;
        for (int p = 0; p < design.symbols_per_codeword(); ++p)
            order.emplace_back(spaces[p].contains(wanted), -spaces[p].rank(), -p);
        std::sort(order.begin(), order.end());
        std::vector<wide_vector> in_order;
        for (const auto& place : order)
            in_order.push_back(masks[-std::get<2>(place)]);
        const wide_vector chosen = avoiding(sums.reduce({wanted, {}}).load, sums.spare, in_order);

        terms.emplace_back();
        for (int p = 0; p < design.symbols_per_codeword(); ++p) {
            uint16_t mask = 0;
            for (int j = 0; j < parts[p].bits; ++j)
                mask = mask << 1 | chosen[parts[p].first + j];
            if (mask)
                terms.back().push_back({p, mask});
        }
    }
}

std::optional<sum_rows> rows_for_sums(const std::vector<uint16_t>& unknown_rows,
                                      const std::vector<uint16_t>& masks)
{
    sum_rows rows{{}, independent(unknown_rows)};
    for (const uint16_t mask : masks) {
        const auto odd = [mask](uint16_t row) { return std::bitset<16>(row & mask).count() % 2; };
        const auto found = std::find_if(rows.others.begin(), rows.others.end(), odd);
        if (found == rows.others.end())
            return std::nullopt;
        const uint16_t pivot = *found;
        rows.others.erase(found);
        for (auto* each : {&rows.wanted, &rows.others})
            for (uint16_t& row : *each)
                row ^= odd(row) ? pivot : 0;
        rows.wanted.push_back(pivot);
    }
    return rows;
}

} // namespace gr::indexcoding::kernels
