#include "bindings.h"

#include "frame/coded_trial.h"

using gr::indexcoding::design;
using gr::indexcoding::link::coded_trial;

static void bind_coded_trial(py::module_& module)
{
    py::class_<coded_trial>(module, "coded_trial")
        .def(py::init<const design&, const std::string&, const std::vector<double>&, bool>())
        .def(py::init<const design&, const std::string&, const std::vector<double>&, bool, bool>())
        .def_property_readonly("codewords", &coded_trial::codewords)
        .def_property_readonly("bits", &coded_trial::bits)
        .def("run", [](coded_trial& self, uint64_t seed, py::buffer noise, py::buffer snrs) {
            return self.run(seed, items<const gr_complex>(noise, self.symbols()),
                            items<const float>(snrs, self.symbols()));
        });
}

static const binding part(bind_coded_trial);
