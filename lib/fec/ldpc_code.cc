#include "fec/ldpc.h"

#include "fec/ldpc_base_graphs.h"

#include <algorithm>
#include <numeric>
#include <random>
#include <stdexcept>
#include <string>

namespace gr::indexcoding
{
namespace
{

using ldpc::graph;

// The standard's limit.
constexpr size_t most_bits_of_graph_2 = 3840;

struct lifting {
    size_t size;
    int set;
};

//! The least size of table 5.3.2-1 with which `columns` hold `bits`.
lifting least_lifting(size_t bits, size_t columns)
{
    constexpr size_t factors[] = {2, 3, 5, 7, 9, 11, 13, 15};
    lifting least{SIZE_MAX, 0};
    for (int set = 0; set < 8; ++set) {
        size_t size = factors[set];
        while (size * columns < bits)
            size *= 2;
        if (size < least.size)
            least = {size, set};
    }
    return least;
}

/*!
 * Longer codes than the standard's are several copies of its longest, with their edges crossed over
 * at random. No cycle gets shorter by that. The parity columns keep their shifts, for the encoder.
 */
template <size_t entries>
graph lift(const ldpc::base_entry (&base)[entries], int first_parity, size_t bits, size_t columns)
{
    const size_t copies = (bits - 1) / (columns * graph::most_lifting) + 1;
    const lifting by = least_lifting((bits - 1) / copies + 1, columns);
    const int size = by.size * copies, filled = (bits + size - 1) / size;
    graph lifted{size, filled, {}, {}};
    lifted.rows.resize(base[entries - 1].row + 1);
    std::minstd_rand random;
    for (const ldpc::base_entry& entry : base) {
        const int shift = entry.shifts[by.set] % by.size, crossing = random() % copies * by.size;
        if (entry.column < filled)
            lifted.rows[entry.row].push_back({entry.column, shift + crossing});
        else if (entry.column >= first_parity)
            lifted.rows[entry.row].push_back({entry.column - first_parity + filled, shift});
    }
    return lifted;
}

//! The choice of sections 5.2.2 and 7.2.2. Graph 2 is the stronger, but above rate 0.6 its long
//! codes have so many light codewords that they lose a block in 300.
graph whole_graph(size_t bits, double rate, code_family family)
{
    const bool too_long =
        bits > most_bits_of_graph_2 && (family == code_family::standard || rate > 0.6);
    if (too_long || (bits > 292 && rate > 0.67))
        return lift(ldpc::base_graph_1, 22, bits, 22);
    return lift(ldpc::base_graph_2, 10, bits,
                bits > 640   ? 10
                : bits > 560 ? 9
                : bits > 192 ? 8
                             : 6);
}

/*!
 * Light rows go first, and so do those with few punctured columns, which at first can tell their
 * other bits nothing. That saves up to one iteration in ten on the standard's order reversed.
 */
std::vector<int> schedule(const graph& graph)
{
    const auto weight = [&](int row) {
        int sum = 0;
        for (const ldpc::edge& edge : graph.rows[row])
            sum += edge.column < graph::punctured_columns ? 4 : 1;
        return sum;
    };
    std::vector<int> order(graph.rows.size());
    std::iota(order.rbegin(), order.rend(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](int a, int b) { return weight(a) < weight(b); });
    return order;
}

//! sum[i] ^= column[(i + shift) % size]
void add_shifted(uint8_t* __restrict sum, const uint8_t* __restrict column, int shift, int size)
{
    for (int i = 0; i < size - shift; ++i)
        sum[i] ^= column[i + shift];
    for (int i = 0; i < shift; ++i)
        sum[size - shift + i] ^= column[i];
}

//! Adds up a row's columns from `begin` up to `end`.
void add_row(const graph& graph, int row, int begin, int end, const uint8_t* bits, uint8_t* sum)
{
    for (const ldpc::edge& edge : graph.rows[row])
        if (begin <= edge.column && edge.column < end)
            add_shifted(sum, bits + edge.column * graph.lifting, edge.shift, graph.lifting);
}

//! Each row but the core's last ends in a new column, unshifted. It holds the sum before `begin`.
void add_last_column(const graph& graph, int row, int begin, uint8_t* bits)
{
    const int last = graph.rows[row].back().column;
    add_row(graph, row, begin, last, bits, bits + last * graph.lifting);
}

void add_core_parity(const graph& graph, uint8_t* bits)
{
    const int size = graph.lifting, first = graph.information_columns;
    // The core rows add up to a check on the first parity column alone, since its other two
    // shifts are equal and the next three columns are each there twice.
    std::vector<uint8_t> total(size);
    int lone_shift = 0;
    for (int row = 0; row < graph::core_rows; ++row) {
        const bool last = row == graph::core_rows - 1;
        uint8_t* const sum = last ? total.data() : bits + graph.rows[row].back().column * size;
        add_row(graph, row, 0, first, bits, sum);
        if (!last)
            add_shifted(total.data(), sum, 0, size);
        for (const ldpc::edge& edge : graph.rows[row])
            lone_shift ^= edge.column == first ? edge.shift : 0;
    }
    add_shifted(bits + first * size, total.data(), (size - lone_shift) % size, size);
    for (int row = 0; row < graph::core_rows - 1; ++row)
        add_last_column(graph, row, first, bits);
}

} // namespace

ldpc_code::ldpc_code(size_t information_bits, size_t coded_bits, code_family family)
    : d_information_bits(information_bits), d_coded_bits(coded_bits)
{
    const size_t most = family == code_family::standard ? max_information_bits : max_extended_bits;
    if (information_bits < min_information_bits || information_bits > most ||
        information_bits > max_rate * coded_bits)
        throw std::invalid_argument("no LDPC code puts " + std::to_string(information_bits) +
                                    " bits into " + std::to_string(coded_bits));
    d_graph = whole_graph(information_bits, double(information_bits) / coded_bits, family);

    const size_t size = d_graph.lifting, parity = d_graph.information_columns * size;
    size_t sent = 0, parity_rows = graph::core_rows;
    const auto send = [&](size_t from, size_t to) {
        const size_t count = std::min(to - from, coded_bits - sent);
        if (count)
            d_runs.push_back({sent, from, count});
        sent += count;
        return count;
    };
    while (sent < coded_bits) {
        send(graph::punctured_columns * size, information_bits);
        const size_t parity_bits = send(parity, d_graph.columns() * size);
        parity_rows = std::max(parity_rows, (parity_bits + size - 1) / size);
    }
    d_graph.rows.resize(parity_rows);
    d_graph.schedule = schedule(d_graph);
}

size_t ldpc_code::best_information_bits(double rate)
{
    return 3 * rate > 1 - 1e-9 ? max_information_bits : most_bits_of_graph_2;
}

void ldpc_code::encode(const uint8_t* information, uint8_t* coded) const
{
    std::vector<uint8_t> bits(d_graph.columns() * d_graph.lifting);
    std::transform(information, information + d_information_bits, bits.begin(),
                   [](uint8_t byte) { return byte & 1; });
    add_core_parity(d_graph, bits.data());
    extend(std::move(bits), coded);
}

void ldpc_code::extend(std::vector<uint8_t> bits, uint8_t* coded) const
{
    bits.resize(d_graph.columns() * d_graph.lifting);
    for (size_t row = graph::core_rows; row < d_graph.rows.size(); ++row)
        add_last_column(d_graph, row, 0, bits.data());
    for (const ldpc::run& run : d_runs)
        std::copy_n(&bits[run.position], run.count, coded + run.coded);
}

} // namespace gr::indexcoding
