#include "frame/receive/frame_decoder.h"

#include <cmath>

namespace gr::indexcoding::link
{
namespace
{

void describe(const sync::frame_estimate& estimate, frame_report& report)
{
    report.sample = estimate.start;
    report.snr_db = -10 * std::log10(estimate.noise_variance);
    report.frequency_offset = estimate.frequency / (2 * M_PI);
    report.clock_offset_ppm = estimate.stretch * 1e6;
    report.level_db = 20 * std::log10(estimate.gain);
    report.sinr_db = 10 * std::log10(estimate.sinr);
    report.taps = estimate.taps;
    report.delay_spread = estimate.delay_spread;
    report.mirrored = estimate.mirrored;
    report.iq_gain_db = estimate.iq_gain_db;
    report.iq_phase_deg = estimate.iq_phase_deg;
    report.input = {estimate.level.clipping, estimate.level.resolution_bits};
    report.cut_short = estimate.cut_short;
    report.slips = estimate.slips;
    report.blanked = estimate.blanked;
    report.interference_to_noise = estimate.interference_to_noise;
    report.interference_db = estimate.interference_db;
}

void describe(const frame_header& header, frame_report& report)
{
    report.version = header.version;
    report.transfer = header.transfer;
    report.position = header.position;
    report.positions = header.mode && header.kind != payload_kind::packets ? 1 : header.blocks;
    report.notice = header.notice;
    report.mode = header.mode;
    report.pass_length = header.pass_length;
}

void add_blocks(const frame_header& header, const std::vector<int>& wants, frame_report& report)
{
    for (uint32_t index = 0; index < header.blocks; ++index)
        for (const int message : wants)
            report.blocks.push_back({message, false, {}, 0, header.position + index});
}

bool passed(const received_block& block)
{
    return block.crc_ok;
}

} // namespace

size_t symbols_of(const sync::found_frame& frame)
{
    const bool whole = frame.header && frame.header->layout;
    return whole ? frame.header->layout->symbols() : sync::opening_symbols;
}

frame_decoder::frame_decoder(const addressee& who,
                             int samples_per_symbol,
                             shared_store& store,
                             mirror_memory& mirror)
    : d_who(who), d_store(store), d_mirror(mirror), d_readers(make_readers(who)),
      d_equaliser(samples_per_symbol)
{
}

decoded_frame frame_decoder::decode(sync::found_frame& frame, const options& how)
{
    decoded_frame out;
    describe(frame.estimate, out.report);
    out.report.symbols = symbols_of(frame);
    frame_reader* const reader = open(frame, out);
    out.parked = reader && how.may_park && d_store.awaits(out.header);
    if (!reader || out.parked)
        return out;
    const receiver_spec& role = *d_who.role(out.header.mode);
    add_blocks(out.header, role.wants, out.report);
    const std::vector<checked_block> known = d_store.read(out.header, *reader);
    for (const int message : role.knows) {
        const auto lacks = [&](const checked_block& block) { return block[message - 1].empty(); };
        if (std::any_of(known.begin(), known.end(), lacks))
            out.report.lacking.push_back(message);
    }

    const bool guessing = reader->must_guess_mirroring();
    if (guessing)
        frame.estimate.mirrored = d_mirror.mirrored();
    reader->begin(out.header, known);
    d_equaliser.equalise(frame, reader->knowledge());
    if (decode_payload(*reader, how, out)) {
        d_mirror.passed(out.report.mirrored);
    } else if (guessing && d_mirror.failed(frame.estimate.mirrored)) {
        decoded_frame other = out;
        reader->begin(out.header, known);
        d_equaliser.mirror(reader->knowledge());
        if (decode_payload(*reader, how, other)) {
            d_mirror.passed(other.report.mirrored);
            return other;
        }
    }
    return out;
}

frame_reader* frame_decoder::open(const sync::found_frame& frame, decoded_frame& out)
{
    frame_status& status = out.report.status;
    if (!frame.header || !frame.header->layout) {
        status = frame.header ? frame_status::other_version : frame_status::bad_header;
        return nullptr;
    }
    frame_reader* const reader = d_readers.at(frame.header->bytes[0]).get();
    status = reader ? reader->open(frame.header->bytes, out.header) : frame_status::other_design;
    if (status == frame_status::ok && out.header.kind != d_store.kind())
        status = frame_status::other_mode;
    if (status == frame_status::ok) {
        describe(out.header, out.report);
        status = d_who.role(out.header.mode) ? status : frame_status::skipped;
    }
    return status == frame_status::ok ? reader : nullptr;
}

bool frame_decoder::decode_payload(frame_reader& reader, const options& how, decoded_frame& out)
{
    // Cancelling fits some of the noise too, so estimates from later tries would flatter.
    frame_report& report = out.report;
    describe(d_equaliser.estimate(), report);
    bool whole = decode_blocks(reader, how.hurry, out);
    while (!whole && !how.hurry && d_equaliser.refine(reader.knowledge()))
        whole = decode_blocks(reader, how.hurry, out);

    report.status = whole                    ? frame_status::ok
                    : report.lacking.empty() ? frame_status::bad_crc
                                             : frame_status::missing_side_information;
    if (how.keep_symbols)
        out.symbols = d_equaliser.payload();
    return std::any_of(report.blocks.begin(), report.blocks.end(), passed);
}

bool frame_decoder::decode_blocks(frame_reader& reader, bool hurry, decoded_frame& out)
{
    std::vector<received_block>& blocks = out.report.blocks;
    const size_t wanted = blocks.size() / out.header.blocks;
    for (uint32_t index = 0; index < out.header.blocks; ++index) {
        received_block* block = &blocks[index * wanted];
        if (std::all_of(block, block + wanted, passed))
            continue;
        for (bytes& share : reader.decode(index, d_equaliser, hurry)) {
            if (!block->crc_ok) {
                block->crc_ok = strip_check(share, block->message, reader.key(out.header, index));
                block->bytes = std::move(share);
            }
            ++block;
        }
    }
    return std::all_of(blocks.begin(), blocks.end(), passed);
}

} // namespace gr::indexcoding::link
