#include "sync/search/bands.h"

#include <cmath>

namespace gr::indexcoding::sync
{
namespace
{

//! A filter that is off by a quarter of the symbol rate loses about 1.5 dB, and by a tenth 0.2 dB.
constexpr double half_width = 0.25 * 2 * M_PI, well_matched = 0.1 * 2 * M_PI;
constexpr double overlap = 0.02 * 2 * M_PI;
//! In symbols. A wide search rests for the shorter, and a frame's carrier is kept for the longer.
constexpr int64_t rest = 1 << 17, memory = 1 << 21;

} // namespace

std::vector<band> bands_for(double most, std::optional<double> found, int64_t ago)
{
    const int count = std::max(std::ceil(most / half_width - 1e-9), 1.0);
    const double half = most / count;
    std::vector<band> bands;
    for (int k = 0; k < count; ++k) {
        const double centre = (2 * k + 1 - count) * half;
        bands.push_back({centre, centre - half - overlap, centre + half + overlap});
    }
    if (!found || ago > memory)
        return bands;

    const band near{*found, *found - 2 * overlap, *found + 2 * overlap};
    if (count > 1 && ago < rest)
        return {near};
    const auto serves = [&](const band& wide) {
        return std::abs(*found - wide.centre) < std::min(well_matched, half);
    };
    if (std::none_of(bands.begin(), bands.end(), serves))
        bands.push_back(near);
    return bands;
}

} // namespace gr::indexcoding::sync
