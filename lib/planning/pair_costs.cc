#include "planning/pair_costs.h"

#include <algorithm>

namespace gr::indexcoding::planning
{

pair_costs::pair_costs(size_t size, std::vector<int16_t> levels, std::vector<int64_t> costs)
    : d_size(size), d_level_count(costs.size() / size), d_levels(std::move(levels)),
      d_costs(std::move(costs))
{
    for (size_t d = 1; d < size; ++d) {
        const int64_t* const row = &d_costs[d * d_level_count];
        if (std::any_of(row + 1, row + d_level_count, [](int64_t cost) { return cost != 0; }))
            d_differences.push_back(d);
    }
}

void pair_costs::of_words(const words& places, const words& asked, int64_t* costs) const
{
    for (const intptr_t word : asked) {
        const int16_t* const levels = &d_levels[places[word] * d_size];
        int64_t cost = 0;
        for (const intptr_t d : d_differences)
            cost += d_costs[d * d_level_count + levels[places[word ^ d]]];
        *costs++ = cost;
    }
}

void pair_costs::of_exchanges(const words& places,
                              const words& subspace,
                              const words& firsts,
                              const words& shifts,
                              int64_t* changes) const
{
    std::vector<uint8_t> within(d_size);
    for (const intptr_t member : subspace)
        within[member] = true;
    words outside;
    for (const intptr_t d : d_differences)
        if (!within[d])
            outside.push_back(d);

    for (size_t move = 0; move < shifts.size(); ++move) {
        const intptr_t shift = shifts[move];
        int64_t change = 0;
        for (const intptr_t member : subspace) {
            const intptr_t one = firsts[move] ^ member, other = one ^ shift;
            const int16_t* const from_one = &d_levels[places[one] * d_size];
            const int16_t* const from_other = &d_levels[places[other] * d_size];
            for (const intptr_t d : outside) {
                // Pairs that move together only trade their distances among themselves.
                if (within[d ^ shift])
                    continue;
                const int64_t* const cost = &d_costs[d * d_level_count];
                const intptr_t ones = places[one ^ d], others = places[other ^ d];
                change += cost[from_other[ones]] - cost[from_one[ones]];
                change += cost[from_one[others]] - cost[from_other[others]];
            }
        }
        // A coset that trades with itself has had each of its codewords counted twice.
        changes[move] = within[shift] ? change / 2 : change;
    }
}

void price_basis_changes(const int64_t* table,
                         const words& kinds,
                         const words& source,
                         const words& shifts,
                         int64_t* changes)
{
    const size_t size = source.size(), width = shifts.size();
    for (size_t d = 0; d < size; ++d) {
        const int64_t* const cost = table + kinds[d] * size;
        for (size_t i = 0; i < width; ++i)
            changes[d * width + i] = cost[source[d ^ shifts[i]]] - cost[source[d]];
    }
    // The Walsh-Hadamard transform gives the even terms less the odd ones, and at f = 0 their sum.
    for (size_t half = width; half < size * width; half *= 2)
        for (int64_t* low = changes; low < changes + size * width; low += 2 * half)
            for (size_t i = 0; i < half; ++i) {
                const int64_t a = low[i], b = low[half + i];
                low[i] = a + b;
                low[half + i] = a - b;
            }
    // A shift must stay within the half that it is added to.
    for (size_t f = size; f--;)
        for (size_t i = 0; i < width; ++i) {
            int64_t& change = changes[f * width + i];
            change = __builtin_parity(f & shifts[i]) ? 0 : (changes[i] - change) / 2;
        }
}

} // namespace gr::indexcoding::planning
