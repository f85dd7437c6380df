#include "bindings.h"

#include <gnuradio/indexcoding/frame_receiver.h>
#include <gnuradio/indexcoding/frame_transmitter.h>

#include <pybind11/functional.h>

using namespace gr::indexcoding;

namespace
{

template <class Container>
py::bytes as_bytes(const Container& values)
{
    return {reinterpret_cast<const char*>(values.data()), values.size()};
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
        .value("other_mode", frame_status::other_mode);
    py::class_<received_block>(module, "received_block")
        .def_readonly("message", &received_block::message)
        .def_readonly("crc_ok", &received_block::crc_ok)
        .def_readonly("bit_errors", &received_block::bit_errors)
        .def_property_readonly("bytes", [](const received_block& b) { return as_bytes(b.bytes); });
    py::class_<frame_report>(module, "frame_report")
        .def_readonly("status", &frame_report::status)
        .def_readonly("snr_db", &frame_report::snr_db)
        .def_readonly("frequency_offset", &frame_report::frequency_offset)
        .def_readonly("transfer", &frame_report::transfer)
        .def_readonly("position", &frame_report::position)
        .def_readonly("announced", &frame_report::announced)
        .def_readonly("blocks", &frame_report::blocks)
        .def_readonly("announcements", &frame_report::announcements)
        .def_property_readonly("length", [](const frame_report& r) { return r.label.length; })
        .def_property_readonly("digest",
                               [](const frame_report& r) { return as_bytes(r.label.digest); });

    py::class_<frame_transmitter, gr::sync_block, gr::block, gr::basic_block,
               frame_transmitter::sptr>(module, "frame_transmitter")
        .def_static("make", &frame_transmitter::make)
        .def_static("make_test", &frame_transmitter::make_test)
        .def("frames", &frame_transmitter::frames)
        .def("frames_sent", &frame_transmitter::frames_sent)
        .def("failure", [](const frame_transmitter& t) { return as_bytes(t.failure()); });
    py::class_<frame_receiver, gr::hier_block2, frame_receiver::sptr>(module, "frame_receiver")
        .def_static("make", &frame_receiver::make)
        .def_static("make_test", &frame_receiver::make_test)
        .def("failure", [](const frame_receiver& r) { return as_bytes(r.failure()); });
}

static const binding part(bind_link);
