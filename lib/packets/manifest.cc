#include "packets/manifest.h"

#include <algorithm>

namespace gr::indexcoding::packets
{

using link::put;
using link::take;

uint32_t hash_of(const bytes& data)
{
    // FNV-1a, because packets that end in their own CRC all have the same CRC.
    uint32_t hash = 0x811c9dc5;
    for (const uint8_t byte : data)
        hash = (hash ^ byte) * 0x01000193;
    return hash;
}

packet::packet(bytes content)
    : data(std::move(content)), id{static_cast<uint16_t>(data.size()), hash_of(data)}
{
}

void piece::copy(const bytes& packet, size_t from, bytes& block) const
{
    const size_t first = std::max(at, from), end = std::min(at + size, from + block.size());
    if (first < end)
        std::copy_n(&packet[offset + first - at], end - first, &block[first - from]);
}

bytes pack(const std::vector<run>& runs)
{
    bytes notice;
    for (const run& each : runs) {
        put(notice, (each.message - 1) * run::most_packets + each.packets.size() - 1, 2);
        put(notice, each.sequence, 2);
        put(notice, each.offset, 2);
        for (const packet_id& id : each.packets) {
            put(notice, id.length, 2);
            put(notice, id.hash, 4);
        }
    }
    return notice;
}

std::optional<std::vector<piece>> pieces_of(const bytes& notice, int message, size_t capacity)
{
    std::vector<piece> pieces;
    const uint8_t* const end = notice.data() + notice.size();
    for (const uint8_t* in = notice.data(); in != end;) {
        if (static_cast<size_t>(end - in) < run::own_bytes)
            return std::nullopt;
        const size_t both = take(in, 2), count = both % run::most_packets + 1;
        auto sequence = static_cast<uint16_t>(take(in, 2));
        size_t offset = take(in, 2), at = 0;
        if (static_cast<size_t>(end - in) < count * run::bytes_a_packet)
            return std::nullopt;
        if (static_cast<int>(both / run::most_packets) + 1 != message) {
            in += count * run::bytes_a_packet;
            continue;
        }
        if (!pieces.empty())
            return std::nullopt;
        for (size_t i = 0; i < count; ++i, offset = 0) {
            const packet_id id{static_cast<uint16_t>(take(in, 2)),
                               static_cast<uint32_t>(take(in, 4))};
            if (offset >= id.length || at == capacity)
                return std::nullopt;
            const size_t size = std::min(id.length - offset, capacity - at);
            pieces.push_back({sequence++, id, offset, at, size});
            at += size;
        }
    }
    return pieces;
}

} // namespace gr::indexcoding::packets
