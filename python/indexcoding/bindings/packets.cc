#include "bindings.h"

#include "report_queue.h"

#include <gnuradio/indexcoding/packet_receiver.h>
#include <gnuradio/indexcoding/packet_transmitter.h>

using namespace gr::indexcoding;

template <class Block>
static auto bind_ports(py::module_& module, const char* name)
{
    return py::class_<Block, gr::hier_block2, typename Block::sptr>(module, name)
        .def("put",
             [](Block& block, int message, std::string_view packet) {
                 block.put(message, {packet.begin(), packet.end()});
             })
        .def("counts", [](const Block& block) { return block.counts(); })
        .def("failure", [](const Block& block) { return block.failure(); });
}

template <class Whole>
static packet_receiver::sptr make_receiver(const Whole& whole,
                                           const std::string& receiver,
                                           int samples_per_symbol,
                                           uint32_t queue,
                                           double wait,
                                           std::shared_ptr<report_queue> reports)
{
    return packet_receiver::make(whole, receiver, samples_per_symbol, queue, wait,
                                 report_queue::feeder(reports), [reports] { reports->note_end(); });
}

static void bind_packets(py::module_& module)
{
    bind_ports<packet_transmitter>(module, "packet_transmitter")
        .def_static("make",
                    py::overload_cast<const design&, const link_coding&, int, uint32_t, bool>(
                        &packet_transmitter::make))
        .def_static("make", py::overload_cast<const schedule&, int, uint32_t, bool>(
                                &packet_transmitter::make))
        .def("goodput", &packet_transmitter::goodput)
        .def("set_coding", &packet_transmitter::set_coding)
        .def("finish", &packet_transmitter::finish);
    bind_ports<packet_receiver>(module, "packet_receiver")
        .def_static("make", &make_receiver<design>)
        .def_static("make", &make_receiver<schedule>)
        .def("frames", &packet_receiver::frames);
}

static const binding part(bind_packets);
