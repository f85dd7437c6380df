#pragma once

#include "kernels/lanes/tile.h"
#include "model/receiver_view.h"

namespace gr::indexcoding::kernels
{

/*!
 * Demaps by costing the same list of codewords in every lane. That serves BPSK, where the offset
 * only turns samples over, and side information given as LLRs, which leaves every coset possible.
 *
 * Codewords come in groups, one for each coset and value of the wanted bits.
 */
struct word_list {
    word_list(modulation kind, const std::vector<gr_complex>& points, const receiver_view& view);

    //! For BPSK only.
    void nearest(const tile& in, uint8_t* const* bits) const;
    //! As search_llrs.
    bool llrs(const tile& in, float noise_variance, bool exact, float* const* out) const;

    //! Weighs in one known message, whose flipping leads from group g to g ^ step.
    struct fold {
        size_t message;
        uint16_t step;
        //! The first so many of `needed` are read afterwards.
        size_t kept;
        //! Whether g ^ step is among them whenever g is.
        bool in_pairs;
    };

    int wanted;
    //! Samples in a codeword.
    int samples;
    size_t groups;
    size_t group_size;
    //! [(coset << wanted | wanted bits) * group_size + k]
    std::vector<uint16_t> words;
    std::vector<gr_complex> points;
    //! The bits that differ within a coset.
    uint16_t varying_bits;
    std::vector<fold> folds;
    std::vector<uint16_t> needed;
};

} // namespace gr::indexcoding::kernels
