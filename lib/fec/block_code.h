#pragma once

#include "fec/code_family.h"

#include <gnuradio/indexcoding/link_coding.h>

#include <algorithm>
#include <cstddef>
#include <memory>

namespace gr::indexcoding::link
{

using bytes = std::vector<uint8_t>;

/*!
 * A family of linear codes from some bytes to `length` bits, one bit in each byte. LLRs are
 * log P(1)/P(0). An object serves one thread.
 */
class block_code
{
public:
    virtual ~block_code() = default;

    //! Whether decoding gains from LLRs. If not, their signs are enough.
    virtual bool soft() const { return true; }

    virtual void encode(const bytes& data, size_t length, uint8_t* bits) = 0;
    //! Fills `data`, which has the right size, with its best guess. True if the code confirms it.
    virtual bool decode(const float* llrs, size_t length, bytes& data) = 0;
    //! The same as encode(), for the data that the last decoding confirmed.
    virtual void codeword(const bytes& data, size_t length, uint8_t* bits)
    {
        encode(data, length, bits);
    }
    //! What the last decoding learnt of each bit from the others: nothing, if it has no soft
    //! output.
    virtual void extrinsic(size_t length, float* llrs) { std::fill_n(llrs, length, 0); }
};

std::unique_ptr<block_code> make_code(fec_kind kind, code_family family = code_family::standard);

/*!
 * XORs one coded bit of an index code onto bit `place` of `length` words.
 *
 * \param terms the messages in that coded bit, from 1
 * \param blocks entry m - 1 is what `code` encodes for message m, or empty to leave it out
 */
void add_coded_bit(block_code& code,
                   const std::vector<int>& terms,
                   const std::vector<bytes>& blocks,
                   int place,
                   size_t length,
                   uint16_t* words);

//! `sum` takes the size of `term` if it is empty.
void add_bytes(bytes& sum, const bytes& term);
void add_bits(const uint8_t* bits, uint16_t row, size_t length, uint16_t* words);

} // namespace gr::indexcoding::link
