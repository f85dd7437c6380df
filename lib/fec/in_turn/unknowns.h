#pragma once

#include "model/gf2.h"

#include <gnuradio/indexcoding/design.h>

namespace gr::indexcoding::link
{

//! A sum of messages: bit m - 1 stands for message m.
using message_sum = kernels::wide_vector;
using kernels::first_term;

//! A sum of the coded bits of one part, whose first bit is the mask's highest.
struct bit_sum {
    int part;
    uint16_t mask;
};

//! What a receiver has yet to learn of each coded bit and wanted message.
class unknowns
{
public:
    unknowns(const design& design, const std::vector<int>& wants, const message_sum& known);

    message_sum of(bit_sum sum) const;
    const message_sum& of_wanted(size_t index) const { return d_wanted[index]; }
    bool solved() const;

    //! A basis of the words that a part can still differ by. Equal spans give equal bases.
    std::vector<uint16_t> freedom(int part) const;
    //! Sums from as few parts as it finds, which add up to a wanted message. Empty if none do.
    std::vector<bit_sum> terms(size_t index) const;

    //! Where a newly known sum was taken off: the bits of each part, and the wanted messages.
    struct change {
        std::vector<uint16_t> parts;
        std::vector<size_t> wanted;
    };
    //! `sum` is not zero, and comes from of() or of_wanted().
    change learn(message_sum sum);

private:
    //! The terms among parts `first` to `last`, less one.
    std::vector<bit_sum> solve(message_sum target, size_t first, size_t last) const;

    //! For each part, its bits from the lowest up.
    std::vector<std::vector<message_sum>> d_bits;
    std::vector<message_sum> d_wanted;
};

inline int parity(unsigned word)
{
    return __builtin_parity(word);
}

} // namespace gr::indexcoding::link
