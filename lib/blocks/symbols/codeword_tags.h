#pragma once

#include <gnuradio/tags.h>

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

namespace gr::indexcoding
{

/*!
 * Carries tags across a block whose ports have some number of items for each codeword. The C++ and
 * NumPy blocks both use it, so it is all in this header.
 *
 * A tag comes out at the start of its codeword, and once only if several inputs carry it.
 */
class codeword_tags
{
public:
    //! The value of `length_tag`, unless that is empty, counts items and is scaled with them.
    codeword_tags(int output_rate, const std::string& length_tag)
        : d_output_rate(output_rate),
          d_length_key(length_tag.empty() ? pmt::PMT_NIL : pmt::intern(length_tag))
    {
    }

    //! Takes one input's tags for this call of the block, which reads it from item `start` on.
    void add(std::vector<tag_t> tags, uint64_t start, int rate)
    {
        if (tags.empty())
            return;
        const auto earlier = [](const tag_t& a, const tag_t& b) { return a.offset < b.offset; };
        const size_t known = d_tags.size();
        for (tag_t& tag : tags) {
            const uint64_t item = tag.offset - start;
            tag.offset = item / rate;
            if (pmt::eq(tag.key, d_length_key) && pmt::is_integer(tag.value))
                tag.value = pmt::from_long(scaled(pmt::to_long(tag.value), item % rate, rate));
            const auto [first, last] =
                std::equal_range(d_tags.begin(), d_tags.begin() + known, tag, earlier);
            const auto same = [&](const tag_t& other) {
                return pmt::eqv(other.key, tag.key) && pmt::equal(other.value, tag.value);
            };
            if (std::none_of(first, last, same))
                d_tags.push_back(tag);
        }
        std::stable_sort(d_tags.begin(), d_tags.end(), earlier);
    }

    //! Those added so far, in order. Their offsets count this call's codewords.
    const std::vector<tag_t>& added() const { return d_tags; }

    //! Ends the call, which writes its outputs from item `start` on.
    std::vector<tag_t> take(uint64_t start)
    {
        for (tag_t& tag : d_tags)
            tag.offset = start + tag.offset * d_output_rate;
        return std::exchange(d_tags, {});
    }

private:
    //! Up to the codeword where the next packet starts, so that packets cut anywhere still abut.
    long scaled(long length, long into_codeword, long rate) const
    {
        long end, items;
        const bool absurd = length < 0 || __builtin_add_overflow(into_codeword, length, &end) ||
                            __builtin_mul_overflow(end / rate, d_output_rate, &items);
        return absurd ? length : items;
    }

    long d_output_rate;
    pmt::pmt_t d_length_key;
    std::vector<tag_t> d_tags;
};

} // namespace gr::indexcoding
