#include "model/receiver_view.h"

#include "model/gf2.h"

#include <stdexcept>

namespace gr::indexcoding::kernels
{

receiver_view::receiver_view(const design& design, const receiver_spec& receiver)
    : wanted(static_cast<int>(receiver.wants.size()))
{
    const auto& rows = design.rows();
    auto unlisted = rows;
    for (const int message : receiver.wants)
        unlisted.at(message - 1) = 0;
    for (const int message : receiver.knows) {
        known_rows.push_back(rows.at(message - 1));
        unlisted[message - 1] = 0;
    }

    subspace space;
    for (const uint16_t row : unlisted)
        if (space.add(row))
            basis.push_back(row);
    for (int j = 0; j < wanted; ++j) {
        const int message = receiver.wants[j];
        if (!space.add(rows[message - 1]))
            throw std::invalid_argument("receiver " + receiver.name + " cannot decode x" +
                                        std::to_string(message) + " from this code");
        basis.insert(basis.begin() + j, rows[message - 1]);
    }
    rank = space.rank();
    members = span(basis);

    for (int bit = 0; bit < design.length(); ++bit)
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
