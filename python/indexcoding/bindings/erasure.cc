#include "bindings.h"

#include "frame/files/block_streams.h"
#include "frame/files/erasure.h"

using namespace gr::indexcoding;

namespace
{

using rows_and_blocks = std::vector<std::pair<uint64_t, std::string_view>>;

py::bytes as_bytes(const link::bytes& values)
{
    return {reinterpret_cast<const char*>(values.data()), values.size()};
}

std::vector<link::group_block> blocks_of(const rows_and_blocks& given)
{
    std::vector<link::group_block> blocks;
    for (const auto& [row, block] : given)
        blocks.push_back({row, {block.begin(), block.end()}});
    return blocks;
}

//! An empty list if they cannot be found.
py::list recover(const std::vector<uint64_t>& missing,
                 const rows_and_blocks& present,
                 const rows_and_blocks& repairs)
{
    py::list blocks;
    if (const auto found = link::recover(missing, blocks_of(present), blocks_of(repairs)))
        for (const link::bytes& block : *found)
            blocks.append(as_bytes(block));
    return blocks;
}

void bind_erasure(py::module_& module)
{
    py::class_<link::erasure_layout>(module, "erasure_layout")
        .def(py::init<uint64_t>())
        .def_property_readonly("groups", &link::erasure_layout::groups)
        .def_property_readonly("rows", &link::erasure_layout::rows)
        .def("place_of", [](const link::erasure_layout& layout, uint64_t position) {
            const auto place = layout.place_of(position);
            return std::pair(place.row, place.group);
        });
    module.def("recover", &recover);

    // With this, tests and benchmarks run the carousel without its signal.
    py::class_<link::block_streams>(module, "block_stream")
        .def(py::init([](const link_message& message) {
            return std::make_unique<link::block_streams>(std::vector{message}, 1);
        }))
        .def("read", [](link::block_streams& stream, uint64_t position, size_t size) {
            link::bytes block(size);
            stream.read(0, position, block);
            return as_bytes(block);
        });
}

const binding part(bind_erasure);

} // namespace
