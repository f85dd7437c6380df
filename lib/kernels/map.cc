#include "kernels/map.h"

#include "kernels/xor_rows.h"

#include <algorithm>

namespace gr::indexcoding::kernels
{
namespace
{

//! Codewords whose words and symbols stay in cache while each part takes its turn.
constexpr size_t batch = 1024;

void map_part(const design::part& part,
              const uint16_t* words,
              size_t count,
              size_t stride,
              gr_complex* symbols)
{
    const gr_complex* const points = part.points.data();
    const unsigned mask = part.points.size() - 1;
#pragma GCC unroll 4
    for (size_t i = 0; i < count * stride; i += stride)
        symbols[i] = points[words[i] & mask];
}

} // namespace

bool encode(const design& design, const uint8_t* const* messages, size_t count, uint16_t* words)
{
    if (!design.is_split())
        return xor_rows(design.rows(), messages, 0, count, words);

    const size_t stride = design.words_per_codeword();
    bool only_bits = true;
    std::vector<uint16_t> rows;
    std::vector<const uint8_t*> streams;
    for (const design::part& part : design.parts()) {
        rows.clear();
        streams.clear();
        for (size_t m = 0; m < part.rows.size(); ++m)
            if (part.rows[m]) {
                rows.push_back(part.rows[m]);
                streams.push_back(messages[m]);
            }
        uint16_t own[batch];
        for (size_t first = 0; first < count; first += batch) {
            const size_t size = std::min(batch, count - first);
            only_bits &= xor_rows(rows, streams.data(), first, size, own);
#pragma GCC unroll 8
            for (size_t i = 0; i < size; ++i)
                words[(first + i) * stride] = own[i];
        }
        ++words;
    }
    return only_bits;
}

void map(const design& design, const uint16_t* words, size_t count, gr_complex* symbols)
{
    const auto& parts = design.parts();
    const size_t stride = parts.size();
    if (stride == 1)
        return map_part(parts[0], words, count, 1, symbols);
    if (!design.is_split()) {
        const gr_complex* const points = parts[0].points.data();
        for (size_t i = 0; i < count; ++i)
            for (size_t bit = stride; bit--;)
                *symbols++ = points[words[i] >> bit & 1];
        return;
    }
    for (size_t first = 0; first < count; first += batch)
        for (size_t p = 0, at = first * stride; p < stride; ++p, ++at)
            map_part(parts[p], words + at, std::min(batch, count - first), stride, symbols + at);
}

} // namespace gr::indexcoding::kernels
