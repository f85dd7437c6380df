#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

namespace gr::indexcoding
{

//! Notices whole bytes where bits belong. The C++ and NumPy encoders both use it.
class packed_bytes
{
public:
    //! A warning, the first time that it sees any among the next `count` bytes of each message.
    std::optional<std::string> check(const std::vector<const uint8_t*>& messages, size_t count)
    {
        // Looking at every byte would cost as much as encoding it, so later calls are sampled.
        constexpr size_t thoroughly = 1 << 16, sample = 64;
        const size_t length = d_seen < thoroughly ? count : std::min(count, sample);
        d_seen += count;
        for (size_t m = 0; !d_warned && m < messages.size(); ++m) {
            d_warned = std::accumulate(messages[m], messages[m] + length, 0, std::bit_or<>()) > 1;
            if (d_warned)
                return "x" + std::to_string(m + 1) +
                       " has bytes other than 0 and 1, and only their lowest bit is sent. If they "
                       "are packed, as from a File Source, pass them through Unpack K Bits (K = 8)";
        }
        return std::nullopt;
    }

private:
    uint64_t d_seen = 0;
    bool d_warned = false;
};

} // namespace gr::indexcoding
