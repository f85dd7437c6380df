#include "bindings.h"

#include "blocks/symbols/codeword_tags.h"
#include "blocks/symbols/packed_bytes.h"

#include <gnuradio/indexcoding/demapper.h>
#include <gnuradio/indexcoding/encoder.h>
#include <gnuradio/indexcoding/mapper.h>

using namespace gr::indexcoding;

template <class Block, class... Bases>
using block_class = py::class_<Block, Bases..., gr::block, gr::basic_block, std::shared_ptr<Block>>;

//! What the NumPy blocks share with the C++ ones.
static void bind_shared_parts(py::module_& module)
{
    py::class_<codeword_tags>(module, "codeword_tags")
        .def(py::init<int, std::string>())
        .def("add", &codeword_tags::add)
        .def("added", &codeword_tags::added, py::return_value_policy::copy)
        .def("take", &codeword_tags::take);
    py::class_<packed_bytes>(module, "packed_bytes")
        .def(py::init<>())
        .def("check", [](packed_bytes& self, const std::vector<py::buffer>& streams) {
            std::vector<const uint8_t*> messages;
            for (const py::buffer& stream : streams)
                messages.push_back(static_cast<const uint8_t*>(stream.request().ptr));
            return self.check(messages, streams.at(0).request().size);
        });
}

static void bind_blocks(py::module_& module)
{
    module.def("owners", [](const gr::basic_block_sptr& block) { return block.use_count(); });

    block_class<encoder, gr::sync_block>(module, "encoder").def(py::init(&encoder::make));
    block_class<mapper, gr::sync_interpolator, gr::sync_block>(module, "mapper")
        .def(py::init(&mapper::make));

    block_class<demapper_base>(module, "demapper_base")
        .def("set_noise_variance", &demapper_base::set_noise_variance, py::arg("noise_variance"))
        .def("noise_variance", &demapper_base::noise_variance);

    block_class<demapper, demapper_base> hard(module, "demapper");
    py::enum_<demapper::rule>(hard, "rule")
        .value("nearest", demapper::rule::nearest)
        .value("ml", demapper::rule::ml);
    hard.def(py::init(&demapper::make));

    block_class<soft_demapper, demapper_base> soft(module, "soft_demapper");
    py::enum_<soft_demapper::rule>(soft, "rule")
        .value("exact", soft_demapper::rule::exact)
        .value("max_log", soft_demapper::rule::max_log);
    py::enum_<soft_demapper::side_information>(soft, "side_information")
        .value("bits", soft_demapper::side_information::bits)
        .value("llr", soft_demapper::side_information::llr);
    soft.def(py::init(&soft_demapper::make));
}

static const binding parts[] = {binding(bind_shared_parts), binding(bind_blocks)};
