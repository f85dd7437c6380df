#pragma once

#include "kernels/observations.h"
#include "model/receiver_view.h"

#include <memory>

namespace gr::indexcoding::kernels
{

/*!
 * One receiver's demapper. It writes one stream for each wanted message.
 *
 * Every output is finite whatever the input: a sample that is not finite gives an LLR of 0.
 */
class demap
{
public:
    demap(const design& design, const receiver_spec& receiver);
    //! For one symbol's points. BPSK has two, and a sample for each of the view's bits.
    demap(modulation kind, const std::vector<gr_complex>& points, const receiver_view& view);
    demap(demap&&) noexcept;
    demap& operator=(demap&&) noexcept;
    ~demap();

    //! The wanted bits of the nearest point that the side information allows.
    void nearest(const observations& in, uint8_t* const* bits);
    //! log P(1)/P(0), summed over the points that the side information allows.
    void exact_llr(const observations& in, float noise_variance, float* const* llrs);
    //! The same from the nearest point on each side.
    void max_log_llr(const observations& in, float noise_variance, float* const* llrs);

private:
    struct state;
    std::unique_ptr<state> d_state;
};

} // namespace gr::indexcoding::kernels
