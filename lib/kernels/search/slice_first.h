#pragma once

#include "kernels/search/candidates.h"
#include "kernels/search/slicer.h"
#include "kernels/simd.h"

namespace gr::indexcoding::kernels
{

/*!
 * Hard decisions at high rank. The nearest point of all is the answer, unless the side information
 * rules it out. Those symbols are sorted by coset, so that their search needs no lookups.
 */
class slice_first
{
public:
    void nearest(const slicer& grid, const candidates& table, tile in, uint8_t* const* bits);

private:
    //! A search overruns its count.
    static constexpr size_t room = tile::most_samples + 2 * max_lanes;

    struct bucket {
        gr_complex symbols[room];
        int32_t marks[room];
    };

    std::vector<bucket> d_buckets;
    std::vector<size_t> d_sizes;
    int32_t d_ruled_out[room];
    int32_t d_classes[room];
};

} // namespace gr::indexcoding::kernels
