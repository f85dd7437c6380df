#pragma once

#include <pybind11/complex.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;

void bind_design(py::module_& module);
void bind_blocks(py::module_& module);
void bind_link(py::module_& module);
void bind_radio_padding(py::module_& module);
