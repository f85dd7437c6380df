#pragma once

#include "sync/search/frame_search.h"

namespace gr::indexcoding::sync
{

/*!
 * The bands that cover carrier offsets up to `most`, in radians per symbol.
 *
 * `found` is the offset of a frame that ended `ago` symbols before. While that is recent, the
 * search stays near it, and follows it even out of the range.
 */
std::vector<band> bands_for(double most, std::optional<double> found, int64_t ago);

} // namespace gr::indexcoding::sync
