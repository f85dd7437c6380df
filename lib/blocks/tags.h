#pragma once

#include <gnuradio/tags.h>

#include <algorithm>
#include <vector>

namespace gr::indexcoding
{

/*!
 * Adds one input's tags to those of the earlier inputs, in order of offset. A tag that several
 * inputs carry, such as a packet length, is kept once.
 */
inline void merge_tags(std::vector<tag_t>& merged, const std::vector<tag_t>& tags)
{
    const auto earlier = [](const tag_t& a, const tag_t& b) { return a.offset < b.offset; };
    const size_t known = merged.size();
    for (const tag_t& tag : tags) {
        const auto [first, last] =
            std::equal_range(merged.begin(), merged.begin() + known, tag, earlier);
        const auto same = [&](const tag_t& other) {
            return pmt::eqv(other.key, tag.key) && pmt::equal(other.value, tag.value);
        };
        if (std::none_of(first, last, same))
            merged.push_back(tag);
    }
    std::stable_sort(merged.begin(), merged.end(), earlier);
}

} // namespace gr::indexcoding
