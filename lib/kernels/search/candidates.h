#pragma once

#include "model/receiver_view.h"

namespace gr::indexcoding::kernels
{

/*!
 * A receiver's effective signal sets, laid out for symbols in different cosets to share a vector.
 *
 * Candidates come in classes, one for each value of the wanted bits. Candidate k has two rows: 2k
 * for its x and 2k + 1 for its y.
 */
struct candidates {
    candidates(const std::vector<gr_complex>& points, const receiver_view& view);

    int wanted;
    int rank;
    size_t classes;
    size_t class_size;
    size_t cosets;
    size_t stride;
    //! [row * stride + coset]
    std::vector<float> by_row;
    //! [coset * rows + row]
    std::vector<float> by_coset;
    //! Minus half of each candidate's energy: [coset * candidates + k]
    std::vector<float> biases;
    //! All points have one energy, as on PSK.
    bool equal_energy;
};

} // namespace gr::indexcoding::kernels
