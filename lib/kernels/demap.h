#pragma once

#include <gnuradio/indexcoding/design.h>

#include <memory>

namespace gr::indexcoding::kernels
{

//! What a receiver has for each of `count` codewords. No pointer needs any alignment.
struct observations {
    size_t count;
    //! symbols_per_codeword() samples for each codeword.
    const gr_complex* symbols;
    //! One stream for each known message, a bit in the lowest bit of each byte. Null: all zero.
    const uint8_t* const* known = nullptr;
    //! Optional: a known word that was XORed onto each codeword.
    const uint16_t* offsets = nullptr;
    //! Optional: the channel gain of each sample.
    const gr_complex* gains = nullptr;
    //! Optional, for soft output and in place of `known`: an LLR for each known bit.
    const float* const* known_llrs = nullptr;
};

/*!
 * One receiver's demapper. It writes one stream for each wanted message.
 *
 * Every output is finite whatever the input: a sample that is not finite gives an LLR of 0.
 */
class demap
{
public:
    demap(const design& design, const receiver_spec& receiver);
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
