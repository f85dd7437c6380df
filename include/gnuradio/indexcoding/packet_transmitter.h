#pragma once

#include <gnuradio/hier_block2.h>
#include <gnuradio/indexcoding/design.h>
#include <gnuradio/indexcoding/link_coding.h>
#include <gnuradio/indexcoding/packet_ports.h>

namespace gr::indexcoding
{

/*!
 * \brief Sends the PDUs that come in on the ports "x1", "x2", ... as soon as it can.
 *
 * The stream ends when the sources on all connected ports have. The port "problems" gets a
 * dictionary for each packet dropped. Wrong arguments throw std::invalid_argument.
 */
class INDEXCODING_API packet_transmitter : virtual public gr::hier_block2, public packet_ports
{
public:
    using sptr = std::shared_ptr<packet_transmitter>;

    /*!
     * \param coding must be LDPC
     * \param queue how many packets of each message may wait
     * \param continuous whether to send zeros when idle, in place of bursts with tx_sob and tx_eob
     */
    static sptr make(const design& design,
                     const link_coding& coding = {},
                     int samples_per_symbol = 4,
                     uint32_t queue = 1024,
                     bool continuous = false);

    //! Ends the stream once every packet that it holds has been sent.
    virtual void finish() = 0;
};

} // namespace gr::indexcoding
