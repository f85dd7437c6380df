#include "frame/files/message_store.h"

#include <sys/stat.h>

#include <algorithm>
#include <cstring>
#include <fstream>
#include <stdexcept>

namespace gr::indexcoding::link
{
namespace
{

constexpr uint64_t window_size = 32768;

std::ifstream open_unbuffered(const std::string& path)
{
    std::ifstream file;
    file.rdbuf()->pubsetbuf(nullptr, 0);
    file.open(path, std::ios::binary);
    return file;
}

//! Fills `data`, or else empties it and throws.
void read_at(std::ifstream& file, const std::string& path, uint64_t offset, bytes& data)
{
    if (!file.seekg(offset).read(reinterpret_cast<char*>(data.data()), data.size())) {
        data.clear();
        throw std::runtime_error(path + " was shortened or removed while in use");
    }
}

} // namespace

message_store::message_store(std::vector<link_message> messages, size_t expected)
    : d_windows(messages.size()), d_messages(std::move(messages))
{
    if (d_messages.size() != expected)
        throw std::invalid_argument("expected " + std::to_string(expected) + " messages, not " +
                                    std::to_string(d_messages.size()));
    for (link_message& message : d_messages) {
        const bool file = !message.path.empty();
        if (file && !message.bytes.empty())
            throw std::invalid_argument("a message has a path or bytes, not both");
        const auto& found = d_stamps.emplace_back(stamp_of(message.path));
        if (const int error = errno; file && !found)
            throw std::invalid_argument("cannot read " + message.path + ": " + strerror(error));
        if ((file ? found->front() : message.bytes.size()) != message.label.length)
            throw std::invalid_argument((file ? message.path : "a message") +
                                        " does not have the length given for it");
    }
}

void message_store::read(size_t index, uint64_t offset, bytes& block)
{
    link_message& message = d_messages[index];
    uint64_t& window = d_windows[index];
    std::fill(block.begin(), block.end(), 0);
    if (offset >= message.label.length)
        return;
    const uint64_t left = message.label.length - offset;
    const uint64_t size = std::min<uint64_t>(block.size(), left);
    if (offset < window || offset + size > window + message.bytes.size()) {
        window = offset;
        message.bytes.resize(std::min(std::max(window_size, size), left));
        std::ifstream file = open_unbuffered(message.path);
        read_at(file, message.path, offset, message.bytes);
        check_unchanged(index);
    } else if (offset == 0) {
        // A file that fits in the window is never read again, so look once in each pass.
        check_unchanged(index);
    }
    std::copy_n(&message.bytes[offset - window], size, block.begin());
}

void message_store::read_slices(size_t index,
                                uint64_t offset,
                                uint64_t limit,
                                size_t size,
                                uint64_t stride,
                                const slice_handler& handle)
{
    const link_message& message = d_messages[index];
    const uint64_t length = std::min(limit, message.label.length);
    const bool in_memory = message.path.empty();
    std::ifstream file = in_memory ? std::ifstream() : open_unbuffered(message.path);
    // Slices that lie close together are read together.
    const uint64_t span = std::max<uint64_t>(size, window_size);
    uint64_t start = 0, end = 0;
    for (uint64_t slice = 0; offset < length; ++slice, offset += stride) {
        const size_t count = std::min<uint64_t>(size, length - offset);
        if (!in_memory && offset + count > end) {
            start = offset;
            end = std::min(length, offset + (span - size) / stride * stride + size);
            d_slices.resize(end - start);
            read_at(file, message.path, start, d_slices);
        }
        handle(slice, in_memory ? &message.bytes[offset] : &d_slices[offset - start], count);
    }
    check_unchanged(index);
}

std::optional<message_store::stamp> message_store::stamp_of(const std::string& path)
{
    struct stat found;
    if (stat(path.c_str(), &found))
        return std::nullopt;
#ifdef __APPLE__
    const timespec written = found.st_mtimespec;
#else
    const timespec written = found.st_mtim;
#endif
    return stamp{uint64_t(found.st_size), found.st_ino, uint64_t(written.tv_sec),
                 uint64_t(written.tv_nsec)};
}

void message_store::check_unchanged(size_t index) const
{
    const link_message& message = d_messages[index];
    if (!d_refuse_changes || message.path.empty())
        return;
    if (const auto now = stamp_of(message.path); now != d_stamps[index])
        throw std::runtime_error(message.path + (now ? " changed" : " was removed") +
                                 " while it was being sent");
}

} // namespace gr::indexcoding::link
