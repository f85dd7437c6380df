#pragma once

#include "kernels/receiver_view.h"

namespace gr::indexcoding::kernels
{

/*!
 * A receiver's effective signal sets, laid out for symbols in different cosets to share a vector.
 *
 * Candidates come in classes, one for each value of the wanted bits. Each candidate has a few
 * rows of `stride` floats, with one entry for each coset.
 */
struct candidates {
    candidates(const design& design, const receiver_view& view);

    int wanted;
    int rank;
    size_t classes;
    size_t class_size;
    size_t cosets;
    size_t stride;
    //! Rows x and y: the points.
    std::vector<float> points;
    //! Rows a, b and c: ax + by + c rises as (x, y) gets nearer to this candidate than to the
    //! first.
    std::vector<float> boundaries;
    //! Every c is zero, as on PSK.
    bool through_origin;
};

} // namespace gr::indexcoding::kernels
