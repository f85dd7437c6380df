#pragma once

#include "kernels/receiver_view.h"
#include "kernels/tile.h"

#include <optional>

namespace gr::indexcoding::kernels
{

//! Finds the nearest point of a whole constellation at a cost that does not grow with its size.
struct slicer {
    enum class shape { circle, square, checkerboard };

    //! None unless the receiver has full rank and the points are those of PSK or QAM.
    static std::optional<slicer> fit(const design& design, const receiver_view& view);

    void nearest(const tile& in, uint8_t* const* bits) const;

    shape form;
    //! The points round the circle, or along one side of the grid.
    int side;
    //! Turns a point of the circle onto the x axis, or the grid upright with a spacing of 1.
    gr_complex alignment;
    int wanted;
    //! The member index of each sector, or of each cell by rows.
    std::vector<float> members;
};

} // namespace gr::indexcoding::kernels
