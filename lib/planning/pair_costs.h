#pragma once

#include <gnuradio/indexcoding/api.h>

#include <cstddef>
#include <cstdint>
#include <vector>

//! Prices the moves of the search for a labelling, whose cost is a sum over pairs of codewords.
namespace gr::indexcoding::planning
{

//! Codewords, their differences and the points' numbers, all under the size of the signal set.
using words = std::vector<intptr_t>;

//! Codeword c is sent as point `places[c]`.
class INDEXCODING_API pair_costs
{
public:
    /*!
     * \param levels [p, q]: the number of the distance between two points
     * \param costs [d, level]: what a pair costs whose codewords differ by d
     */
    pair_costs(size_t size, std::vector<int16_t> levels, std::vector<int64_t> costs);

    size_t size() const { return d_size; }
    //! How many differences cost anything.
    size_t differences() const { return d_differences.size(); }

    //! The cost of all the pairs that each of these codewords is in.
    void of_words(const words& places, const words& asked, int64_t* costs) const;
    //! The change if the coset of `firsts[i]` trades its points with the one `shifts[i]` away.
    void of_exchanges(const words& places,
                      const words& subspace,
                      const words& firsts,
                      const words& shifts,
                      int64_t* changes) const;

private:
    size_t d_size, d_level_count;
    std::vector<int16_t> d_levels;
    std::vector<int64_t> d_costs;
    words d_differences;
};

/*!
 * The change in the sum over d of `table[kinds[d], source[d]]`, if `source[d ^ shifts[i]]` is taken
 * wherever the parity of d & f is odd. It goes to `changes[f, i]`, for every f.
 */
INDEXCODING_API void price_basis_changes(const int64_t* table,
                                         const words& kinds,
                                         const words& source,
                                         const words& shifts,
                                         int64_t* changes);

} // namespace gr::indexcoding::planning
