#include "kernels/search/slice_first.h"

#include "kernels/search/search.h"

namespace gr::indexcoding::kernels
{

void slice_first::nearest(const slicer& grid,
                          const candidates& table,
                          tile in,
                          uint8_t* const* bits)
{
    const size_t count = grid.nearest(in, bits, d_ruled_out);
    if (!count)
        return;
    if (d_buckets.size() < table.cosets)
        d_buckets.resize(table.cosets);
    d_sizes.assign(table.cosets, 0);
    bucket* const buckets = d_buckets.data();
    size_t* const sizes = d_sizes.data();
    const int coset_shift = 16 + table.rank;
    for (size_t k = 0; k < count; ++k) {
        const int32_t mark = d_ruled_out[k];
        const size_t coset = mark >> coset_shift, place = sizes[coset]++;
        buckets[coset].marks[place] = mark;
        buckets[coset].symbols[place] = in.symbols[mark & 0xffff];
    }

    for (size_t coset = 0; coset < table.cosets; ++coset) {
        const size_t size = sizes[coset];
        const int32_t* const marks = buckets[coset].marks;
        search_coset(table, coset, buckets[coset].symbols, size, d_classes);
        for (int j = 0; j < table.wanted; ++j) {
            uint8_t* const stream = bits[j];
            for (size_t k = 0; k < size; ++k) {
                const int32_t mark = marks[k];
                stream[mark & 0xffff] = (d_classes[k] ^ mark >> 16) >> j & 1;
            }
        }
    }
}

} // namespace gr::indexcoding::kernels
