#include "model/receiver_view.h"

#include "model/gf2.h"

#include <stdexcept>

namespace gr::indexcoding::kernels
{
namespace
{

std::vector<uint16_t> rows_of(const design& design, const std::vector<int>& messages)
{
    std::vector<uint16_t> rows;
    for (const int message : messages)
        rows.push_back(design.rows().at(message - 1));
    return rows;
}

std::vector<uint16_t> unlisted_rows(const design& design, const receiver_spec& receiver)
{
    std::vector<uint16_t> rows = design.rows();
    for (const auto* listed : {&receiver.wants, &receiver.knows})
        for (const int message : *listed)
            rows.at(message - 1) = 0;
    return rows;
}

} // namespace

receiver_view::receiver_view(const design& design, const receiver_spec& receiver)
    : receiver_view(design.length(),
                    rows_of(design, receiver.wants),
                    unlisted_rows(design, receiver),
                    rows_of(design, receiver.knows))
{
}

receiver_view::receiver_view(int bits,
                             const std::vector<uint16_t>& wanted_rows,
                             const std::vector<uint16_t>& unknown_rows,
                             std::vector<uint16_t> known)
    : wanted(static_cast<int>(wanted_rows.size())), known_rows(std::move(known)), basis(wanted_rows)
{
    subspace space;
    for (const uint16_t row : unknown_rows)
        if (space.add(row))
            basis.push_back(row);
    for (const uint16_t row : wanted_rows)
        if (!space.add(row))
            throw std::invalid_argument("a receiver cannot decode what it wants from this code");
    rank = space.rank();
    members = span(basis);

    for (int bit = 0; bit < bits; ++bit)
        if (space.add(1 << bit))
            basis.push_back(1 << bit);
    const std::vector<uint16_t> codewords = span(basis);
    positions.resize(codewords.size());
    for (size_t position = 0; position < codewords.size(); ++position)
        positions[codewords[position]] = position;
    for (const uint16_t row : known_rows)
        known_positions.push_back(positions[row]);
}

} // namespace gr::indexcoding::kernels
