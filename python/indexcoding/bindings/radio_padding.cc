#include "bindings.h"

#include <gnuradio/indexcoding/radio_padding.h>

using gr::indexcoding::radio_padding;

static void bind_radio_padding(py::module_& module)
{
    py::class_<radio_padding, gr::block, gr::basic_block, radio_padding::sptr>(module,
                                                                               "radio_padding")
        .def(py::init(&radio_padding::make), py::arg("lead_in"), py::arg("tail"));
}

static const binding part(bind_radio_padding);
