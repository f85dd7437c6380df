#pragma once

#include <gnuradio/block.h>
#include <gnuradio/indexcoding/api.h>

namespace gr::indexcoding
{

/*!
 * \brief Silence before and after a transmission, for radios that lose both ends.
 *
 * Sends \p lead_in complex zeros, the input, and \p tail zeros once the input has ended. The whole
 * is tagged as one burst, with tx_sob and tx_eob. Other tags are dropped, so that none can end the
 * burst early.
 */
class INDEXCODING_API radio_padding : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<radio_padding>;

    //! \throws std::invalid_argument unless both lengths, in samples, are at least 1.
    static sptr make(int64_t lead_in, int64_t tail);
};

} // namespace gr::indexcoding
