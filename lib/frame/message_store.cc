#include "frame/message_store.h"

#include "sync/pseudo_random.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <stdexcept>

namespace gr::indexcoding::link
{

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
        std::error_code error;
        const uint64_t size =
            file ? std::filesystem::file_size(message.path, error) : message.bytes.size();
        if (error)
            throw std::invalid_argument("cannot read " + message.path + ": " + error.message());
        if (size != message.label.length)
            throw std::invalid_argument((file ? message.path : "a message") +
                                        " is not as long as its label says");
    }
}

void message_store::read(size_t index, uint64_t offset, bytes& block)
{
    constexpr uint64_t window_size = 32768;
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
        std::ifstream file(message.path, std::ios::binary);
        file.seekg(offset);
        if (!file.read(reinterpret_cast<char*>(message.bytes.data()), message.bytes.size())) {
            message.bytes.clear();
            throw std::runtime_error(message.path + " was shortened or removed while in use");
        }
    }
    std::copy_n(&message.bytes[offset - window], size, block.begin());
}

void test_block(uint32_t seed, int message, uint32_t position, bytes& block)
{
    const uint64_t key = sync::pseudo_random(uint64_t{seed} << 32 | position, message);
    uint64_t word = 0;
    for (size_t i = 0; i < block.size(); ++i, word <<= 8) {
        if (i % 8 == 0)
            word = sync::pseudo_random(key, i / 8);
        block[i] = word >> 56;
    }
}

} // namespace gr::indexcoding::link
