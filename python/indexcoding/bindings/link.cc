#include "bindings.h"

#include "blocks/link/frame_ports.h"

#include <gnuradio/indexcoding/frame_receiver.h>
#include <gnuradio/indexcoding/frame_transmitter.h>

#include <map>

using namespace gr::indexcoding;

namespace
{

template <class Container>
py::bytes as_bytes(const Container& values)
{
    return {reinterpret_cast<const char*>(values.data()), values.size()};
}

link_coding make_coding(const std::string& fec,
                        std::vector<double> rates,
                        uint32_t payload_symbols,
                        std::optional<double> level_db)
{
    const std::map<std::string, fec_kind> kinds{
        {"none", fec_kind::none}, {"cc", fec_kind::cc}, {"ldpc", fec_kind::ldpc}};
    if (!kinds.count(fec))
        throw std::invalid_argument("the fec must be none, cc or ldpc");
    return {kinds.at(fec), std::move(rates), payload_symbols, level_db};
}

} // namespace

static void bind_link(py::module_& module)
{
    py::enum_<frame_status>(module, "frame_status")
        .value("ok", frame_status::ok)
        .value("bad_crc", frame_status::bad_crc)
        .value("bad_header", frame_status::bad_header)
        .value("other_version", frame_status::other_version)
        .value("other_design", frame_status::other_design)
        .value("other_mode", frame_status::other_mode)
        .value("missing_side_information", frame_status::missing_side_information)
        .value("skipped", frame_status::skipped);
    module.def("pass_port_in", &pass_port_in);
    module.def("pass_port_out", &pass_port_out);
    py::class_<link_coding>(module, "link_coding").def(py::init(&make_coding));
    py::class_<input_level>(module, "input_level")
        .def_readonly("clipping", &input_level::clipping)
        .def_readonly("resolution_bits", &input_level::resolution_bits);
    py::class_<received_block>(module, "received_block")
        .def_readonly("message", &received_block::message)
        .def_readonly("position", &received_block::position)
        .def_readonly("flow", &received_block::flow)
        .def_readonly("offset", &received_block::offset)
        .def_readonly("crc_ok", &received_block::crc_ok)
        .def_readonly("bit_errors", &received_block::bit_errors)
        .def_property_readonly("bytes", [](const received_block& b) { return as_bytes(b.bytes); });
    py::class_<frame_report>(module, "frame_report")
        .def_readonly("status", &frame_report::status)
        .def_readonly("snr_db", &frame_report::snr_db)
        .def_readonly("frequency_offset", &frame_report::frequency_offset)
        .def_readonly("transfer", &frame_report::transfer)
        .def_readonly("position", &frame_report::position)
        .def_readonly("positions", &frame_report::positions)
        .def_readonly("version", &frame_report::version)
        .def_readonly("sinr_db", &frame_report::sinr_db)
        .def_readonly("mirrored", &frame_report::mirrored)
        .def_readonly("iq_gain_db", &frame_report::iq_gain_db)
        .def_readonly("iq_phase_deg", &frame_report::iq_phase_deg)
        .def_readonly("input", &frame_report::input)
        .def_readonly("mode", &frame_report::mode)
        .def_readonly("pass_length", &frame_report::pass_length)
        .def_readonly("symbols", &frame_report::symbols)
        .def_readonly("level_db", &frame_report::level_db)
        .def_readonly("delay_spread", &frame_report::delay_spread)
        .def_readonly("slips", &frame_report::slips)
        .def_readonly("cut_short", &frame_report::cut_short)
        .def_readonly("blanked", &frame_report::blanked)
        .def_readonly("interference_to_noise", &frame_report::interference_to_noise)
        .def_readonly("interference_db", &frame_report::interference_db)
        .def_readonly("blocks", &frame_report::blocks)
        .def_readonly("announcements", &frame_report::announcements);

    py::class_<frame_transmitter, gr::sync_block, gr::block, gr::basic_block,
               frame_transmitter::sptr>(module, "frame_transmitter")
        .def_static("make",
                    py::overload_cast<const design&, std::vector<link_message>, const link_coding&,
                                      int, double>(&frame_transmitter::make))
        .def_static("make_test",
                    py::overload_cast<const design&, uint32_t, const link_coding&, int, uint32_t>(
                        &frame_transmitter::make_test))
        .def_static("make",
                    py::overload_cast<const schedule&, std::vector<link_message>, int, double>(
                        &frame_transmitter::make))
        .def_static("make_test", py::overload_cast<const schedule&, uint32_t, int, uint32_t>(
                                     &frame_transmitter::make_test))
        .def("frames", &frame_transmitter::frames)
        .def("symbols", &frame_transmitter::symbols)
        .def("frames_sent", &frame_transmitter::frames_sent)
        .def("failure", [](const frame_transmitter& t) { return as_bytes(t.failure()); });
    py::class_<frame_receiver, gr::hier_block2, frame_receiver::sptr>(module, "frame_receiver")
        .def("set_max_frequency_offset", &frame_receiver::set_max_frequency_offset)
        .def("set_sample_rate", &frame_receiver::set_sample_rate)
        .def("times_behind", &frame_receiver::times_behind)
        .def("input_level", &frame_receiver::input_level)
        .def("failure", [](const frame_receiver& r) { return as_bytes(r.failure()); });
}

static const binding part(bind_link);
