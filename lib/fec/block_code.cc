#include "fec/block_code.h"

#include "fec/convolutional.h"
#include "fec/ldpc.h"

#include <algorithm>
#include <array>
#include <map>

namespace gr::indexcoding::link
{
namespace
{

//! Highest bit first.
void unpack(const bytes& data, uint8_t* bits)
{
    static constexpr auto spread = [] {
        std::array<std::array<uint8_t, 8>, 256> all{};
        for (int byte = 0; byte < 256; ++byte)
            for (int bit = 0; bit < 8; ++bit)
                all[byte][bit] = byte >> (7 - bit) & 1;
        return all;
    }();
    for (const uint8_t byte : data)
        bits = std::copy(spread[byte].begin(), spread[byte].end(), bits);
}

//! One multiplication gathers the eight bits of a byte.
void pack(const uint8_t* bits, bytes& data)
{
    for (uint8_t& byte : data) {
        uint64_t spread = 0;
        for (int bit = 0; bit < 8; ++bit)
            spread |= uint64_t{bits[bit]} << 8 * bit;
        byte = spread * 0x8040201008040201 >> 56;
        bits += 8;
    }
}

class uncoded : public block_code
{
public:
    bool soft() const override { return false; }

    void encode(const bytes& data, size_t length, uint8_t* bits) override
    {
        unpack(data, bits);
        std::fill(bits + 8 * data.size(), bits + length, 0);
    }

    bool decode(const float* llrs, size_t, bytes& data) override
    {
        d_bits.resize(8 * data.size());
        std::transform(llrs, llrs + d_bits.size(), d_bits.begin(), [](float x) { return x > 0; });
        pack(d_bits.data(), data);
        return false;
    }

private:
    bytes d_bits;
};

class convolutional : public block_code
{
public:
    void encode(const bytes& data, size_t length, uint8_t* bits) override
    {
        d_bits.resize(8 * data.size());
        unpack(data, d_bits.data());
        convolve(d_bits, bits);
        std::fill(bits + coded_bits(d_bits.size()), bits + length, 0);
    }

    bool decode(const float* llrs, size_t, bytes& data) override
    {
        d_viterbi.decode(llrs, data.size(), data.data());
        return false;
    }

private:
    bytes d_bits;
    viterbi d_viterbi;
};

class nr_ldpc : public block_code
{
public:
    explicit nr_ldpc(code_family family) : d_family(family) {}

    void encode(const bytes& data, size_t length, uint8_t* bits) override
    {
        const ldpc_code& code = code_for(data, length);
        unpack(data, d_bits.data());
        code.encode(d_bits.data(), bits);
    }

    bool decode(const float* llrs, size_t length, bytes& data) override
    {
        const ldpc_code& code = code_for(data, length);
        const bool converged = d_decoder.decode(code, llrs, d_bits.data()).converged;
        pack(d_bits.data(), data);
        return converged;
    }

    void codeword(const bytes&, size_t, uint8_t* bits) override { d_decoder.codeword(bits); }
    void extrinsic(size_t, float* llrs) override { d_decoder.extrinsic(llrs); }

private:
    const ldpc_code& code_for(const bytes& data, size_t length)
    {
        constexpr size_t most_kept = 256;
        const std::pair key(8 * data.size(), length);
        d_bits.resize(key.first);
        if (d_codes.size() >= most_kept && !d_codes.count(key))
            d_codes.clear();
        return d_codes.try_emplace(key, key.first, length, d_family).first->second;
    }

    const code_family d_family;
    std::map<std::pair<size_t, size_t>, ldpc_code> d_codes;
    ldpc_decoder d_decoder;
    bytes d_bits;
};

} // namespace

std::unique_ptr<block_code> make_code(fec_kind kind, code_family family)
{
    if (kind == fec_kind::none)
        return std::make_unique<uncoded>();
    if (kind == fec_kind::cc)
        return std::make_unique<convolutional>();
    return std::make_unique<nr_ldpc>(family);
}

void add_coded_bit(block_code& code,
                   const std::vector<int>& terms,
                   const std::vector<bytes>& blocks,
                   int place,
                   size_t length,
                   uint16_t* words)
{
    // Blocks of one size share a linear code, so their sum is encoded just once.
    std::map<size_t, bytes> sums;
    for (const int message : terms)
        if (const bytes& block = blocks[message - 1]; !block.empty())
            add_bytes(sums[block.size()], block);
    bytes bits(length);
    for (const auto& [size, sum] : sums) {
        code.encode(sum, length, bits.data());
        add_bits(bits.data(), 1 << place, length, words);
    }
}

void add_bytes(bytes& sum, const bytes& term)
{
    sum.resize(term.size());
    std::transform(term.begin(), term.end(), sum.begin(), sum.begin(), std::bit_xor<uint8_t>());
}

void add_bits(const uint8_t* bits, uint16_t row, size_t length, uint16_t* words)
{
    for (size_t i = 0; i < length; ++i)
        words[i] ^= bits[i] * row;
}

} // namespace gr::indexcoding::link
