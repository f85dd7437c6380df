#pragma once

#include "kernels/observations.h"
#include "model/receiver_view.h"

namespace gr::indexcoding::kernels
{

/*!
 * The demapping rules in double precision, one codeword at a time.
 *
 * It is the vector kernels' reference, and serves the rare sample for which single precision is
 * not enough. Each call handles codeword `i` of `in`.
 */
class plain_demap
{
public:
    plain_demap(modulation kind, const std::vector<gr_complex>& points, const receiver_view& view);

    void
    llrs(const observations& in, size_t i, float noise_variance, bool exact, float* const* out);

private:
    uint16_t offset(const observations& in, size_t i) const;
    //! Sets d_costs[k] to the scaled distance to codeword offset ^ words[k], less a constant.
    bool
    measure(const observations& in, size_t i, const std::vector<uint16_t>& words, double scale);
    //! Folds the uncertain side information into the costs of all codewords.
    void weigh_offsets(const observations& in, size_t i, bool exact);

    std::vector<std::complex<double>> d_points;
    int d_length;
    bool d_bpsk;
    receiver_view d_view;
    //! Every codeword, in the receiver's basis: the members come first.
    std::vector<uint16_t> d_codewords;
    std::vector<double> d_costs;
};

} // namespace gr::indexcoding::kernels
