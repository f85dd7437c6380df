// What predictions need of the frame format, so that Python keeps no copy of it.
#include "bindings.h"

#include "frame/files/schedule_payload.h"
#include "frame/frame_sender.h"
#include "frame/version2/header.h"
#include "frame/version2/pass_layout.h"

using namespace gr::indexcoding;
using link::pass_extent;
using link::version2::block_sizing;
using link::version2::pass_layout;

namespace
{

using lengths = std::vector<uint64_t>;
using names = std::vector<std::string>;

//! With no names, none is sent.
std::vector<link_message> described(const lengths& bytes, const names& called)
{
    std::vector<link_message> messages;
    for (size_t m = 0; m < bytes.size(); ++m)
        messages.push_back({{bytes[m], {}}, {}, {}, called.empty() ? "" : called.at(m)});
    return messages;
}

void bind_frame_sizes(py::module_& module)
{
    module.def("frame_symbols", &link::version2::frame_symbols);
    module.def("messages_sent", &link::version2::messages_sent);
    module.def("peak_scaled_level_db", &link::peak_scaled_level_db);

    py::class_<block_sizing>(module, "block_sizing")
        .def(py::init<size_t, std::vector<double>, bool>())
        .def_property_readonly("shortest", &block_sizing::shortest)
        .def_property_readonly("longest", &block_sizing::longest)
        .def("most_blocks",
             [](const block_sizing& self, uint32_t codewords) {
                 return self.most_blocks(self.at_least(codewords));
             })
        .def("sizes", [](const block_sizing& self, uint32_t codewords) {
            return self.shape_of(self.at_least(codewords)).sizes;
        });

    py::class_<pass_extent>(module, "pass_extent")
        .def(py::init([](const design& design, const std::vector<double>& rates,
                         const lengths& bytes, const names& called) {
            return link::extent_of(design, {fec_kind::ldpc, rates}, described(bytes, called));
        }))
        .def(py::init([](const schedule& schedule, const lengths& bytes, const names& called) {
            return link::extent_of(schedule, described(bytes, called));
        }))
        .def_readonly("symbols", &pass_extent::symbols)
        .def_readonly("frames", &pass_extent::frames)
        .def_property_readonly("modes", [](const pass_extent& self) {
            py::list modes;
            for (const auto& [codewords, blocks, frames] : self.modes)
                modes.append(py::make_tuple(codewords, blocks, frames));
            return modes;
        });

    py::class_<pass_layout>(module, "pass_layout")
        .def(py::init<const schedule&, uint32_t>())
        .def("unit", &pass_layout::unit)
        .def("piece", &pass_layout::piece);
}

const binding part(bind_frame_sizes);

} // namespace
