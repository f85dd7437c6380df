#pragma once

#include "frame/content.h"

#include <pmt/pmt.h>

namespace gr::indexcoding::link
{

//! The dictionary that a receiver's "stats" port gets for a frame.
pmt::pmt_t stats_of(const frame_report& report, payload_kind kind);

} // namespace gr::indexcoding::link
