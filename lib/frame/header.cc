#include "frame/header.h"

#include <cmath>

namespace gr::indexcoding::link
{
namespace
{

constexpr uint8_t version = 1;
constexpr uint8_t fec_flag = 1;
constexpr uint8_t test_flag = 2;
constexpr size_t coded_header = coded_bits(8 * header_bytes);
static_assert(coded_header <= sync::header_symbols);

void put_label(bytes& out, const message_label& label)
{
    put(out, label.length, 6);
    for (const uint8_t byte : label.digest)
        out.push_back(byte);
}

} // namespace

packed_header pack(const header& fields)
{
    bytes out;
    put(out, version, 1);
    put(out, fields.fec * fec_flag | fields.test * test_flag, 1);
    put(out, fields.fingerprint, 4);
    put(out, fields.transfer, 4);
    put(out, fields.position, 4);
    put_label(out, fields.label);
    put(out, crc32(out.data(), out.size()), 4);
    packed_header packed;
    std::copy_n(out.begin(), header_bytes, packed.begin());
    return packed;
}

header_state unpack(const packed_header& packed, header& fields)
{
    const uint8_t* in = &packed[header_bytes - 4];
    if (take(in, 4) != crc32(packed.data(), header_bytes - 4))
        return header_state::damaged;
    if (packed[0] != version || packed[1] & ~(fec_flag | test_flag))
        return header_state::other_version;
    fields.fec = packed[1] & fec_flag;
    fields.test = packed[1] & test_flag;
    in = &packed[2];
    fields.fingerprint = take(in, 4);
    fields.transfer = take(in, 4);
    fields.position = take(in, 4);
    fields.label.length = take(in, 6);
    std::copy_n(in, fields.label.digest.size(), fields.label.digest.begin());
    return header_state::good;
}

sync::opening opening_of(const packed_header& packed)
{
    std::vector<uint16_t> bits(8 * header_bytes);
    add_bits(bytes(packed.begin(), packed.end()), 1, bits.data());
    const auto coded = convolve(bits);
    sync::opening symbols;
    for (int place = 0; place < sync::opening_symbols; ++place)
        symbols[place] = sync::training(place);
    for (size_t i = 0; i < coded_header; ++i)
        symbols[sync::data_place(sync::preamble_cells, i)] *= 1 - 2 * coded[i];
    return symbols;
}

packed_header decode_opening(const sync::opening& received, viterbi& decoder)
{
    std::array<float, coded_header> llrs;
    for (size_t i = 0; i < coded_header; ++i) {
        const int place = sync::data_place(sync::preamble_cells, i);
        llrs[i] = -received[place] * sync::training(place);
    }
    packed_header packed;
    decoder.decode(llrs.data(), header_bytes, packed.data());
    return packed;
}

uint32_t fingerprint_of(const design& design)
{
    bytes out;
    put(out, design.messages(), 2);
    put(out, design.length(), 1);
    put(out, design.symbols_per_codeword(), 1);
    for (const uint16_t row : design.rows())
        put(out, row, 2);
    // Rounded, so that the last digits in a design file do not matter.
    for (const gr_complex& point : design.points()) {
        put(out, std::lround(point.real() * 4096), 2);
        put(out, std::lround(point.imag() * 4096), 2);
    }
    return crc32(out.data(), out.size());
}

uint32_t transfer_of(uint32_t fingerprint, bool fec, const std::vector<link_message>& messages)
{
    bytes out;
    put(out, fingerprint, 4);
    put(out, fec, 1);
    for (const link_message& message : messages)
        put_label(out, message.label);
    return crc32(out.data(), out.size());
}

} // namespace gr::indexcoding::link
