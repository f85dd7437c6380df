#include "kernels/search/slicer.h"
#include "kernels/simd.h"

#include <algorithm>
#include <cmath>

namespace gr::indexcoding::kernels
{
namespace
{

using point = std::complex<double>;

//! Where the cell's point belongs, once aligned. The outermost point goes to cell 0.
point centre(const slicer& grid, int cell)
{
    if (grid.form == slicer::shape::circle)
        return std::polar(1.0, 2 * M_PI * cell / grid.side);
    const double middle = (grid.side - 1) / 2.0;
    return {cell % grid.side - middle, cell / grid.side - middle};
}

} // namespace

std::optional<slicer>
slicer::fit(modulation kind, const std::vector<gr_complex>& points, const receiver_view& view)
{
    const int length = view.bits();
    slicer grid{shape::circle, 1 << length, {}, view.wanted, view.rank, length, {}};
    int cells = grid.side;
    if (kind == modulation::qam) {
        grid.form = length % 2 ? shape::checkerboard : shape::square;
        grid.side = 1 << (length + 1) / 2;
        cells = grid.side * grid.side;
    }
    const point outermost = *std::max_element(
        points.begin(), points.end(), [](auto a, auto b) { return std::norm(a) < std::norm(b); });
    const point alignment = centre(grid, 0) / outermost;
    grid.alignment = gr_complex(alignment);

    grid.positions.assign(std::max<size_t>(cells, max_lanes), 0);
    for (int cell = 0; cell < cells; ++cell) {
        if (grid.form == shape::checkerboard && (cell % grid.side + cell / grid.side) % 2)
            continue;
        const point expected = centre(grid, cell) / alignment;
        const auto found = std::find_if(points.begin(), points.end(), [&](point candidate) {
            return std::norm(candidate - expected) < 1e-12;
        });
        if (found == points.end())
            return std::nullopt;
        grid.positions[cell] = view.positions[found - points.begin()];
    }
    return grid;
}

} // namespace gr::indexcoding::kernels
