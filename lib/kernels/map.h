#pragma once

#include <gnuradio/indexcoding/design.h>

namespace gr::indexcoding::kernels
{

//! Writes words_per_codeword() words for each of `count` codewords, from a stream for each message.
//! It takes each byte's lowest bit, and says whether those that it read had no other.
INDEXCODING_API bool
encode(const design& design, const uint8_t* const* messages, size_t count, uint16_t* words);

//! Writes symbols_per_codeword() symbols for each of `count` codewords, ignoring spare high bits.
INDEXCODING_API void
map(const design& design, const uint16_t* words, size_t count, gr_complex* symbols);

} // namespace gr::indexcoding::kernels
