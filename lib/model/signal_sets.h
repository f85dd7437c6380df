#pragma once

#include <gnuradio/indexcoding/design.h>

namespace gr::indexcoding
{

//! Whether the points are the modulation's own at unit mean energy, in any order and rotation.
bool has_its_shape(const design::part& part);

} // namespace gr::indexcoding
