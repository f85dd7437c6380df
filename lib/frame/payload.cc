#include "frame/payload.h"

#include "kernels/map.h"

#include <numeric>

namespace gr::indexcoding::link
{
namespace
{

size_t codewords_in_frame(const design& design)
{
    return sync::payload_symbols / design.symbols_per_codeword();
}

uint64_t frame_key(const header& fields)
{
    return uint64_t{fields.transfer} << 32 | fields.position;
}

void whiten(std::vector<uint16_t>& words, int length, const header& fields)
{
    const uint64_t key = sync::pseudo_random(frame_key(fields), 0);
    uint64_t random = 0;
    for (size_t i = 0; i < words.size(); ++i, random <<= 16) {
        if (i % 4 == 0)
            random = sync::pseudo_random(key, i / 4);
        words[i] ^= random >> (64 - length);
    }
}

} // namespace

size_t block_bytes(const design& design, bool fec)
{
    const size_t codewords = codewords_in_frame(design);
    return (fec ? codewords / 2 - tail_bits : codewords) / 8 - check_bytes;
}

uint32_t check_of(const uint8_t* block, size_t size, int message, const header& fields)
{
    // Each step can be undone, so the check detects whatever the CRC does.
    uint32_t check = crc32(block, size) ^ sync::pseudo_random(~frame_key(fields), message) >> 32;
    check = (check ^ check >> 16) * 0x85ebca6b;
    check = (check ^ check >> 13) * 0xc2b2ae35;
    return check ^ check >> 16;
}

std::vector<uint16_t> codewords_of(const design& design,
                                   const header& fields,
                                   const std::vector<int>& numbers,
                                   message_store& store)
{
    const size_t size = block_bytes(design, fields.fec);
    std::vector<uint16_t> words(8 * (size + check_bytes));
    bytes block;
    for (size_t index = 0; index < numbers.size(); ++index) {
        const int message = numbers[index];
        block.resize(size);
        if (fields.test)
            test_block(fields.transfer, message, fields.position, block);
        else
            store.read(index, uint64_t{fields.position} * size, block);
        put(block, check_of(block.data(), size, message, fields), check_bytes);
        add_bits(block, design.rows()[message - 1], words.data());
    }
    if (fields.fec)
        words = convolve(words);
    words.resize(codewords_in_frame(design));
    whiten(words, design.length(), fields);
    return words;
}

void build_frame(const design& design,
                 const header& fields,
                 message_store& store,
                 gr_complex* symbols)
{
    std::vector<int> numbers(design.messages());
    std::iota(numbers.begin(), numbers.end(), 1);
    const auto words = codewords_of(design, fields, numbers, store);
    std::vector<gr_complex> payload(sync::payload_symbols, design.points()[0]);
    kernels::map(design, words.data(), words.size(), payload.data());

    const sync::opening opening = opening_of(pack(fields));
    std::copy(opening.begin(), opening.end(), symbols);
    for (int cell = sync::opening_cells; cell < sync::frame_cells; ++cell)
        symbols[sync::pilot_of(cell)] = sync::training(sync::pilot_of(cell));
    for (int i = 0; i < sync::payload_symbols; ++i)
        symbols[sync::data_place(sync::opening_cells, i)] = payload[i];
}

} // namespace gr::indexcoding::link
