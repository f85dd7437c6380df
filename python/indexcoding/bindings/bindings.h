#pragma once

#include <pybind11/complex.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;

//! The caller keeps the array alive. It comes as a plain buffer, since the NumPy support of
//! pybind11 ties a build to some versions of NumPy.
template <class T>
T* items(const py::buffer& array, size_t count)
{
    const py::buffer_info info = array.request(!std::is_const_v<T>);
    if (info.ndim != 1 || info.itemsize != sizeof(T) || size_t(info.size) != count ||
        (count > 1 && info.strides[0] != sizeof(T)))
        throw std::invalid_argument("an array has the wrong type, length or layout");
    return static_cast<T*>(info.ptr);
}

//! A file adds its part of the module with `static const binding part(bind_function);`.
//! Parts are bound in no set order, so a class and its bases belong in one file.
struct binding {
    using function = void (*)(py::module_&);

    explicit binding(function bind) { all().push_back(bind); }

    static std::vector<function>& all()
    {
        static std::vector<function> functions;
        return functions;
    }
};
