#pragma once

#include "kernels/demap.h"

#include <map>

namespace gr::indexcoding::link
{

//! What a decoder believes of the parity of `mask` in each word, once the offset is taken off.
struct belief {
    uint16_t mask;
    std::vector<float> llrs;
};

//! LLRs of any sum of one part's bits, and how much such sums tell, with the tables for both kept.
class sum_demapper
{
public:
    explicit sum_demapper(const design::part& part) : d_part(part) {}

    //! Entry `mask` is the mutual information of that sum, at an SNR rounded up to half a dB.
    const std::vector<float>& information(const std::vector<uint16_t>& freedom, float snr_db);

    /*!
     * \param heard the symbols, offsets and any gains
     * \param exact false for max-log, which is faster
     * \param beliefs of other sums. With `mask`, whose own is left out, they are independent.
     */
    void llrs(const std::vector<uint16_t>& freedom,
              uint16_t mask,
              kernels::observations heard,
              float noise_variance,
              bool exact,
              const std::vector<belief>& beliefs,
              float* out);

private:
    using words = std::vector<uint16_t>;

    kernels::demap& demap_for(const words& freedom, const words& masks);

    design::part d_part;
    std::map<std::pair<words, int>, std::vector<float>> d_information;
    std::map<std::pair<words, words>, kernels::demap> d_demaps;
};

//! The bits of the result are the parities of `word` under each mask.
uint16_t parities(uint16_t word, const std::vector<uint16_t>& masks);

} // namespace gr::indexcoding::link
