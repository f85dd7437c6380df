#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

//! gr-fec's rate-1/2 code of constraint length 7, with polynomials 109 and 79, terminated.
namespace gr::indexcoding::link
{

//! Bit k taps the input k steps back.
constexpr unsigned polynomials[2] = {109, 79};
constexpr size_t tail_bits = 6;

constexpr size_t coded_bits(size_t bits)
{
    return 2 * (bits + tail_bits);
}

//! Writes coded_bits(bits.size()) bits, one in each byte.
void convolve(const std::vector<uint8_t>& bits, uint8_t* coded);

/*!
 * Soft-decision Viterbi decoding.
 *
 * gr-fec's decoder is not used. In VOLK 2 the 8-bit path metrics behind it overflow on runs of
 * zeros, which every padded message has.
 */
class viterbi
{
public:
    static constexpr size_t states = 1 << tail_bits;
    //! Paths differ by at most 12 steps of two soft values each, which int16_t holds with room to
    //! grow for the 8 steps between renormalisations.
    static constexpr float max_soft = 511;

    //! From coded_bits(8 * count) LLRs, however large or small, to `count` bytes, highest bit
    //! first.
    void decode(const float* llrs, size_t count, uint8_t* bytes);

private:
    std::vector<int16_t> d_soft;
    //! For each step, a bit for each state: whether its best path came from the upper half.
    std::vector<uint64_t> d_choices;
};

} // namespace gr::indexcoding::link
