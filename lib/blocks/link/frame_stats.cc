#include "blocks/link/frame_stats.h"

namespace gr::indexcoding::link
{

pmt::pmt_t stats_of(const frame_report& report, payload_kind kind)
{
    static constexpr const char* statuses[] = {"ok",
                                               "bad_crc",
                                               "bad_header",
                                               "other_version",
                                               "other_design",
                                               "other_mode",
                                               "missing_side_information",
                                               "skipped"};
    pmt::pmt_t stats = pmt::make_dict();
    const auto add = [&](const char* key, const pmt::pmt_t& value) {
        stats = pmt::acons(pmt::mp(key), value, stats);
    };
    add("status", pmt::mp(statuses[static_cast<int>(report.status)]));
    add("crc_ok", pmt::from_bool(report.status == frame_status::ok));
    add("sample", pmt::from_double(report.sample));
    add("snr_db", pmt::from_double(report.snr_db));
    add("frequency_offset", pmt::from_double(report.frequency_offset));
    add("clock_offset_ppm", pmt::from_double(report.clock_offset_ppm));
    add("level_db", pmt::from_double(report.level_db));
    add("clipping", pmt::from_double(report.input.clipping));
    add("resolution_bits", pmt::from_double(report.input.resolution_bits));
    add("slips", pmt::from_long(report.slips));
    add("cut_short", pmt::from_bool(report.cut_short));
    add("blanked", pmt::from_double(report.blanked));
    add("interference_to_noise", pmt::from_double(report.interference_to_noise));
    if (const auto& spectrum = report.interference_db; !spectrum.empty())
        add("interference_db", pmt::init_f32vector(spectrum.size(), spectrum));
    if (report.mode)
        add("mode", pmt::from_long(report.mode));
    if (!report.version)
        return stats;

    add("version", pmt::from_long(report.version));
    add("symbols", pmt::from_long(report.symbols));
    add("position", pmt::from_long(report.position));
    if (report.wrong_side_information)
        add("wrong_side_information", pmt::from_long(report.wrong_side_information));
    if (report.blocks.empty())
        return stats;

    add("sinr_db", pmt::from_double(report.sinr_db));
    add("taps", pmt::init_c32vector(report.taps.size(), report.taps));
    add("delay_spread", pmt::from_double(report.delay_spread));
    add("mirrored", pmt::from_bool(report.mirrored));
    add("iq_gain_db", pmt::from_double(report.iq_gain_db));
    add("iq_phase_deg", pmt::from_double(report.iq_phase_deg));
    long failed = 0, bits = 0, errors = 0;
    for (const received_block& block : report.blocks) {
        failed += !block.crc_ok;
        bits += 8 * block.bytes.size();
        errors += block.bit_errors;
    }
    add("blocks", pmt::from_long(report.blocks.size()));
    add("failed_blocks", pmt::from_long(failed));
    if (kind == payload_kind::test) {
        add("bits", pmt::from_long(bits));
        add("bit_errors", pmt::from_long(errors));
    }
    return stats;
}

} // namespace gr::indexcoding::link
