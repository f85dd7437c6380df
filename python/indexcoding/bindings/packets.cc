#include "bindings.h"

#include <gnuradio/indexcoding/packet_receiver.h>
#include <gnuradio/indexcoding/packet_transmitter.h>

using namespace gr::indexcoding;

template <class Block>
static auto bind_ports(py::module_& module, const char* name)
{
    return py::class_<Block, gr::hier_block2, typename Block::sptr>(module, name)
        .def_static("make", &Block::make)
        .def("put",
             [](Block& block, int message, std::string_view packet) {
                 block.put(message, {packet.begin(), packet.end()});
             })
        .def("counts", [](const Block& block) { return block.counts(); })
        .def("failure", [](const Block& block) { return block.failure(); });
}

static void bind_packets(py::module_& module)
{
    bind_ports<packet_transmitter>(module, "packet_transmitter")
        .def("finish", &packet_transmitter::finish);
    bind_ports<packet_receiver>(module, "packet_receiver").def("frames", &packet_receiver::frames);
}

static const binding part(bind_packets);
