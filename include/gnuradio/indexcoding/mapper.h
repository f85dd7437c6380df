#pragma once

#include <gnuradio/indexcoding/design.h>
#include <gnuradio/sync_interpolator.h>

namespace gr::indexcoding
{

/*!
 * \brief Turns each of the encoder's codewords into its complex symbols.
 *
 * Bits above those that a word carries are ignored.
 */
class INDEXCODING_API mapper : virtual public gr::sync_interpolator
{
public:
    using sptr = std::shared_ptr<mapper>;
    //! The value of the tag `length_tag` is scaled from codewords to symbols. Empty: none is.
    static sptr make(const design& design, const std::string& length_tag = "packet_len");
};

} // namespace gr::indexcoding
