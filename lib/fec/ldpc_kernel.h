#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

//! The LDPC decoder's vector loops. A belief is log P(0)/P(1) in steps, so its sign is the bit.
namespace gr::indexcoding::ldpc
{

//! With six steps to an LLR of 1, the offset log(1 + exp(-x)) just fits a table of 16 entries.
constexpr float steps_per_llr = 6;
//! The most that the channel or one check may say: half the range, so that any change fits.
constexpr int surest = 63;
//! The most edges in a row of either base graph.
constexpr int max_degree = 19;
//! The most bytes in a vector, and how many vectors of checks are updated together.
constexpr int widest = 64, together = 2;
//! Every array below needs this much spare room at its end.
constexpr int padding = widest * together;

//! A column's beliefs from check 0's on, and how many there are before they wrap round.
struct rotated {
    const int8_t* first;
    ptrdiff_t before_wrap;
};

//! Rounds LLRs to beliefs.
void quantise(const float* llrs, size_t count, int8_t* beliefs);

//! A row of the base graph.
struct layer {
    int degree;
    //! Its last column is in no other row, and so needs no answer but for soft output.
    bool has_own_column;
    rotated columns[max_degree];
    //! Where each column's new beliefs go, in the order of the row's checks.
    int8_t* updated[max_degree];
};

enum class iteration {
    first, //!< there are no messages yet
    later,
    for_soft_output,
};

//! `messages` has room for each edge's, padded to whole vectors.
void update_rows(const std::vector<layer>& rows, int lifting, iteration which, int8_t* messages);

struct row_health {
    //! Checks that fail, or that hold a bit of which nothing is believed.
    int failing;
    //! The sum over the checks of their weakest belief.
    int strength;
};

row_health examine_row(const rotated* columns, int degree, int lifting);

} // namespace gr::indexcoding::ldpc
