#pragma once

#include <gnuradio/indexcoding/api.h>

#include <string>

namespace gr::indexcoding
{

//! Highway's name for the instruction set that the kernels use on this machine, such as "AVX2".
INDEXCODING_API std::string simd_target();

} // namespace gr::indexcoding
