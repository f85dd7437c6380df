#include "frame/version1/header.h"

#include "fec/block_code.h"
#include "fec/convolutional.h"

namespace gr::indexcoding::link::version1
{
namespace
{

constexpr uint8_t fec_flag = 1;
constexpr uint8_t test_flag = 2;
constexpr size_t coded_header = coded_bits(8 * header_bytes);
static_assert(coded_header <= sync::header_symbols);

} // namespace

bytes pack(const header& fields)
{
    bytes out;
    put(out, version, 1);
    put(out, fields.convolutional * fec_flag | fields.test * test_flag, 1);
    put(out, fields.fingerprint, 4);
    put(out, fields.transfer, 4);
    put(out, fields.position, 4);
    for (size_t i = 0; i < notice_bytes; ++i)
        out.push_back(i < fields.notice.size() ? fields.notice[i] : 0);
    append_crc(out);
    return out;
}

header_state unpack(const bytes& packed, header& fields)
{
    if (!ends_in_its_crc(packed))
        return header_state::damaged;
    if (packed[0] != version || packed[1] & ~(fec_flag | test_flag))
        return header_state::other_version;
    fields.convolutional = packed[1] & fec_flag;
    fields.test = packed[1] & test_flag;
    const uint8_t* in = &packed[2];
    fields.fingerprint = take(in, 4);
    fields.transfer = take(in, 4);
    fields.position = take(in, 4);
    fields.notice.assign(in, in + notice_bytes);
    return header_state::good;
}

sync::opening opening_of(const bytes& packed)
{
    std::array<uint8_t, coded_header> coded;
    make_code(fec_kind::cc)->encode(packed, coded_header, coded.data());
    sync::opening symbols;
    for (int place = 0; place < sync::opening_symbols; ++place)
        symbols[place] = sync::training(place);
    for (size_t i = 0; i < coded_header; ++i)
        symbols[sync::data_place(sync::preamble_cells, i)] *= 1 - 2 * coded[i];
    return symbols;
}

bytes decode_opening(const sync::opening& received)
{
    std::array<float, coded_header> llrs;
    for (size_t i = 0; i < coded_header; ++i) {
        const int place = sync::data_place(sync::preamble_cells, i);
        llrs[i] = -received[place] * sync::training(place);
    }
    bytes packed(header_bytes);
    make_code(fec_kind::cc)->decode(llrs.data(), coded_header, packed);
    return packed;
}

} // namespace gr::indexcoding::link::version1
