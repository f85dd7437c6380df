#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

//! gr-fec's rate-1/2 code of constraint length 7, with polynomials 109 and 79, terminated.
namespace gr::indexcoding::link
{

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
    //! From coded_bits(8 * count) LLRs, of any scale, to `count` bytes, highest bit first.
    void decode(const float* llrs, size_t count, uint8_t* bytes);

private:
    std::vector<int16_t> d_soft;
    std::vector<uint8_t> d_choices;
};

} // namespace gr::indexcoding::link
