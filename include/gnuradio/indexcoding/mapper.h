#pragma once

#include <gnuradio/indexcoding/design.h>
#include <gnuradio/sync_interpolator.h>

namespace gr::indexcoding
{

/*!
 * \brief Turns each 16-bit codeword into its complex symbol, or into N symbols on BPSK.
 *
 * Bits above the lowest N are ignored.
 */
class INDEXCODING_API mapper : virtual public gr::sync_interpolator
{
public:
    using sptr = std::shared_ptr<mapper>;
    static sptr make(const design& design);
};

} // namespace gr::indexcoding
