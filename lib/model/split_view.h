#pragma once

#include <gnuradio/indexcoding/design.h>

#include <optional>

namespace gr::indexcoding::kernels
{

//! The parity of the bits that `mask` selects from the word of one part.
struct term {
    int part;
    uint16_t mask;
};

//! How a receiver reads a code that is split over symbols. model/split_view.py does the same.
struct split_view {
    split_view(const design& design, const receiver_spec& receiver);

    //! Once the known messages are taken off, wanted message j is the XOR of terms[j].
    std::vector<std::vector<term>> terms;
    //! For each part, a basis for the words that the unknown messages make.
    std::vector<std::vector<uint16_t>> unknown_rows;
};

//! A basis of a symbol's unknown words, in which the j-th sum is the coefficient of wanted[j].
struct sum_rows {
    std::vector<uint16_t> wanted;
    std::vector<uint16_t> others;
};

//! None if, on the span of `unknown_rows`, some of the sums that `masks` select add up to zero.
std::optional<sum_rows> rows_for_sums(const std::vector<uint16_t>& unknown_rows,
                                      const std::vector<uint16_t>& masks);

} // namespace gr::indexcoding::kernels
