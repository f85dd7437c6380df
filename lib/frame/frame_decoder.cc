#include "frame/frame_decoder.h"

#include "frame/payload.h"

#include <bitset>
#include <cmath>

namespace gr::indexcoding::link
{
namespace
{

//! One array for each wanted message, in the form that the demapper takes.
template <class T>
struct streams {
    streams(size_t count, size_t size) : values(count * size)
    {
        for (size_t j = 0; j < count; ++j)
            starts.push_back(&values[j * size]);
    }

    std::vector<T> values;
    std::vector<T*> starts;
};

int bit_errors(const bytes& block, int message, const header& fields)
{
    bytes sent(block.size());
    test_block(fields.transfer, message, fields.position, sent);
    int errors = 0;
    for (size_t i = 0; i < block.size(); ++i)
        errors += std::bitset<8>(block[i] ^ sent[i]).count();
    return errors;
}

} // namespace

frame_decoder::frame_decoder(const design& design,
                             const std::string& receiver,
                             std::optional<std::vector<link_message>> known)
    : d_design(design), d_receiver(design.receiver(receiver)), d_test(!known),
      d_fingerprint(fingerprint_of(design)),
      d_known(std::move(known).value_or(std::vector<link_message>()),
              d_test ? 0 : d_receiver.knows.size()),
      d_tracker(design, d_receiver), d_demap(design, d_receiver)
{
}

frame_report frame_decoder::decode(const found_frame& frame)
{
    frame_report report{};
    report.sample = frame.estimate.start;
    report.snr_db = -10 * std::log10(frame.estimate.noise_variance);
    report.frequency_offset = frame.estimate.frequency / (2 * M_PI);
    report.clock_offset_ppm = frame.estimate.stretch * 1e6;
    report.level_db = 20 * std::log10(frame.estimate.gain);
    header fields;
    if (const auto status = refusal(frame.header, fields)) {
        report.status = *status;
        return report;
    }

    report.transfer = fields.transfer;
    report.position = fields.position;
    report.announced = 1 + fields.position % d_design.messages();
    report.label = fields.label;
    for (bytes& block : demodulate(frame, fields)) {
        const int message = d_receiver.wants[report.blocks.size()];
        const size_t size = block.size() - check_bytes;
        const uint8_t* check = &block[size];
        const bool ok = take(check, check_bytes) == check_of(block.data(), size, message, fields);
        block.resize(size);
        const int errors = d_test ? bit_errors(block, message, fields) : 0;
        report.blocks.push_back({message, ok, std::move(block), errors});
        if (!ok)
            report.status = frame_status::bad_crc;
    }
    return report;
}

bool frame_decoder::contradicts_known(const frame_report& report) const
{
    for (size_t index = 0; index < d_known.messages().size(); ++index)
        if (d_receiver.knows[index] == report.announced)
            return !(d_known.messages()[index].label == report.label);
    return false;
}

std::optional<frame_status> frame_decoder::refusal(const packed_header& packed,
                                                   header& fields) const
{
    const header_state state = unpack(packed, fields);
    if (state == header_state::damaged)
        return frame_status::bad_header;
    if (state == header_state::other_version)
        return frame_status::other_version;
    if (fields.fingerprint != d_fingerprint)
        return frame_status::other_design;
    if (fields.test != d_test)
        return frame_status::other_mode;
    return std::nullopt;
}

std::vector<bytes> frame_decoder::demodulate(const found_frame& frame, const header& fields)
{
    const float noise_variance = frame.estimate.noise_variance;
    const auto offsets = codewords_of(d_design, fields, d_receiver.knows, d_known);
    d_tracker.track(frame.symbols, opening_of(frame.header), noise_variance, offsets.data());

    const size_t wanted = d_receiver.wants.size();
    const size_t size = block_bytes(d_design, fields.fec) + check_bytes;
    const kernels::observations in{fields.fec ? coded_bits(8 * size) : 8 * size, payload().data(),
                                   nullptr, offsets.data()};
    std::vector<bytes> blocks(wanted, bytes(size));
    if (fields.fec) {
        streams<float> llrs(wanted, in.count);
        d_demap.exact_llr(in, noise_variance, llrs.starts.data());
        for (size_t j = 0; j < wanted; ++j)
            d_viterbi.decode(llrs.starts[j], size, blocks[j].data());
    } else {
        streams<uint8_t> bits(wanted, in.count);
        d_demap.nearest(in, bits.starts.data());
        for (size_t j = 0; j < wanted; ++j)
            for (size_t i = 0; i < in.count; ++i)
                blocks[j][i / 8] |= bits.starts[j][i] << (7 - i % 8);
    }
    return blocks;
}

} // namespace gr::indexcoding::link
