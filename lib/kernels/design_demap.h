#pragma once

#include "kernels/demap.h"

namespace gr::indexcoding::kernels
{

/*!
 * One receiver's demapper for any design, with the rules of `demap`.
 *
 * Where the code is split, each symbol is demapped alone. A wanted message is then a sum of terms
 * from several symbols, which are taken to be independent, and `observations::offsets` is unused.
 */
class INDEXCODING_API design_demap
{
public:
    design_demap(const design& design, const receiver_spec& receiver);
    design_demap(design_demap&&) noexcept;
    design_demap& operator=(design_demap&&) noexcept;
    ~design_demap();

    void nearest(const observations& in, uint8_t* const* bits);
    //! The likelier value of each wanted bit, by summed likelihoods.
    void likeliest(const observations& in, float noise_variance, uint8_t* const* bits);
    void exact_llr(const observations& in, float noise_variance, float* const* llrs);
    void max_log_llr(const observations& in, float noise_variance, float* const* llrs);

private:
    struct state;
    std::unique_ptr<state> d_state;
};

} // namespace gr::indexcoding::kernels
