#pragma once

#include <gnuradio/indexcoding/design.h>

namespace gr::indexcoding::kernels
{

/*!
 * The codewords that one receiver must tell apart.
 *
 * Its known messages fix an offset, the XOR of their `known_rows`. The codeword is that offset
 * plus one of `members`, and bit j of the member's index is the j-th wanted message.
 */
struct receiver_view {
    //! Throws std::invalid_argument if the receiver cannot decode.
    receiver_view(const design& design, const receiver_spec& receiver);
    //! The same from each message's own codeword.
    receiver_view(int bits,
                  const std::vector<uint16_t>& wanted_rows,
                  const std::vector<uint16_t>& unknown_rows,
                  std::vector<uint16_t> known_rows);

    int bits() const { return static_cast<int>(basis.size()); }

    int wanted;
    int rank;
    std::vector<uint16_t> known_rows;
    //! A basis of all codewords: the wanted rows, the other unknown rows up to `rank`, the rest.
    std::vector<uint16_t> basis;
    std::vector<uint16_t> members;
    //! Each codeword in that basis: a member index, and above it the number of its coset.
    std::vector<uint16_t> positions;
    std::vector<uint16_t> known_positions;
};

} // namespace gr::indexcoding::kernels
