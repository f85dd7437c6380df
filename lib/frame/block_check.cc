#include "frame/block_check.h"

#include "sync/pseudo_random.h"

namespace gr::indexcoding::link
{
namespace
{

uint32_t check_of(const uint8_t* data, size_t size, int message, uint64_t key)
{
    // Each step can be undone, so the check detects whatever the CRC does.
    uint32_t check = crc32(data, size) ^ sync::pseudo_random(~key, message) >> 32;
    check = (check ^ check >> 16) * 0x85ebca6b;
    check = (check ^ check >> 13) * 0xc2b2ae35;
    return check ^ check >> 16;
}

} // namespace

checked_block
read_checked(block_store& store, const frame_header& header, uint32_t index, uint64_t key)
{
    checked_block block(header.shape.sizes.size());
    for (size_t m = 0; m < block.size(); ++m) {
        bytes& share = block[m];
        share.resize(header.shape.sizes[m]);
        if (store.read(header, index, m + 1, share))
            put(share, check_of(share.data(), share.size(), m + 1, key), check_bytes);
        else
            share.clear();
    }
    return block;
}

bool strip_check(bytes& share, int message, uint64_t key)
{
    const size_t size = share.size() - check_bytes;
    const uint8_t* check = &share[size];
    const bool right = take(check, check_bytes) == check_of(share.data(), size, message, key);
    share.resize(size);
    return right;
}

std::vector<uint16_t> whitening(uint64_t key, size_t count)
{
    const uint64_t seed = sync::pseudo_random(key, 0);
    std::vector<uint16_t> words(count + 3);
    for (size_t i = 0; i < count; i += 4) {
        const uint64_t random = sync::pseudo_random(seed, i / 4);
        for (int k = 0; k < 4; ++k)
            words[i + k] = static_cast<uint16_t>(random >> (48 - 16 * k));
    }
    words.resize(count);
    return words;
}

} // namespace gr::indexcoding::link
