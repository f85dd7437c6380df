#pragma once

#include <gnuradio/digital/crc.h>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::indexcoding::link
{

using bytes = std::vector<uint8_t>;

//! Appends the lowest `size` bytes of the value, highest first.
inline void put(bytes& out, uint64_t value, int size)
{
    while (size-- > 0)
        out.push_back(static_cast<uint8_t>(value >> 8 * size));
}

//! Reads what put() wrote, and moves past it.
inline uint64_t take(const uint8_t*& in, int size)
{
    uint64_t value = 0;
    while (size-- > 0)
        value = value << 8 | *in++;
    return value;
}

//! The CRC-32 of zlib and Ethernet.
inline uint32_t crc32(const uint8_t* data, std::size_t size)
{
    static digital::crc crc(32, 0x04c11db7, 0xffffffff, 0xffffffff, true, true);
    return static_cast<uint32_t>(crc.compute(data, size));
}

inline void append_crc(bytes& data)
{
    put(data, crc32(data.data(), data.size()), 4);
}

//! Whether the data ends as append_crc() leaves it.
inline bool ends_in_its_crc(const bytes& data)
{
    const uint8_t* in = &data[data.size() - 4];
    return take(in, 4) == crc32(data.data(), data.size() - 4);
}

//! XORs `row` onto one word for each 1 bit in the data, highest bit first.
inline void add_bits(const bytes& data, uint16_t row, uint16_t* words)
{
    static constexpr uint16_t masks[8] = {128, 64, 32, 16, 8, 4, 2, 1};
    for (const uint16_t byte : data) {
        // Left as a loop, this becomes one vector operation.
#pragma GCC unroll 1
        for (int bit = 0; bit < 8; ++bit)
            words[bit] ^= byte & masks[bit] ? row : 0;
        words += 8;
    }
}

} // namespace gr::indexcoding::link
