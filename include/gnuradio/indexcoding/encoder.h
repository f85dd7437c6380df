#pragma once

#include <gnuradio/indexcoding/design.h>
#include <gnuradio/sync_block.h>

namespace gr::indexcoding
{

/*!
 * \brief XORs the messages into codewords.
 *
 * Input m - 1 is message m: bytes with one bit each, in the lowest bit. The output is 16-bit
 * codewords, with y1 the most significant of their N bits. For a split design each output item is
 * a vector, with such a word for each symbol.
 */
class INDEXCODING_API encoder : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<encoder>;
    static sptr make(const design& design);
};

} // namespace gr::indexcoding
