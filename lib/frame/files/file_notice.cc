#include "frame/files/file_notice.h"

namespace gr::indexcoding::link
{
namespace
{

constexpr size_t identity_bytes = 18;
//! A version 2 announcement without its name: the message, its identity and the name's length.
constexpr size_t announcement_bytes = 2 + identity_bytes + 1;

} // namespace

void put_identity(bytes& out, const message_identity& identity)
{
    put(out, identity.length, 6);
    for (const uint8_t byte : identity.digest)
        out.push_back(byte);
}

message_identity take_identity(const uint8_t*& in)
{
    message_identity identity{take(in, 6), {}};
    for (uint8_t& byte : identity.digest)
        byte = *in++;
    return identity;
}

std::vector<bytes> notices_of(const std::vector<link_message>& messages, size_t most, size_t room)
{
    std::vector<bytes> notices;
    for (size_t m = 0, count = most; m < messages.size(); ++m, ++count) {
        const bool fits = announcement_bytes + messages[m].name.size() <= room;
        const std::string name = fits ? messages[m].name : "";
        if (count == most || notices.back().size() + announcement_bytes + name.size() > room) {
            notices.emplace_back();
            count = 0;
        }
        put(notices.back(), m + 1, 2);
        put_identity(notices.back(), messages[m].label);
        put(notices.back(), name.size(), 1);
        for (const char byte : name)
            notices.back().push_back(byte);
    }
    return notices;
}

std::vector<announcement> announcements_in(const bytes& notice, const block_shape& shape)
{
    const std::vector<uint32_t>& sizes = shape.sizes;
    const uint8_t* in = notice.data();
    const auto left = [&, end = in + notice.size()] { return size_t(end - in); };
    std::vector<announcement> found;
    while (left() >= announcement_bytes) {
        const size_t message = take(in, 2);
        const message_identity identity = take_identity(in);
        const size_t name_bytes = take(in, 1);
        if (name_bytes > left())
            break;
        if (message && message <= sizes.size() &&
            identity.length <= most_positions * sizes[message - 1])
            found.push_back({int(message), identity, {in, in + name_bytes}});
        in += name_bytes;
    }
    return found;
}

} // namespace gr::indexcoding::link
