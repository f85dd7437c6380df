#include "bindings.h"

#include <gnuradio/indexcoding/simd.h>

PYBIND11_MODULE(_native, module)
{
    // Registers the block classes that ours derive from.
    py::module_::import("gnuradio.gr");
    module.attr("version") = INDEXCODING_VERSION;
    module.attr("pybind11_version") = INDEXCODING_PYBIND11_VERSION;
    module.attr("gnuradio_version") = INDEXCODING_GNURADIO_VERSION;
    module.def("simd_target", &gr::indexcoding::simd_target);
    for (const auto bind : binding::all())
        bind(module);
}
