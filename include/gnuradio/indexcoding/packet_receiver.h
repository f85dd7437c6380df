#pragma once

#include <gnuradio/indexcoding/frame_receiver.h>
#include <gnuradio/indexcoding/packet_ports.h>
#include <gnuradio/indexcoding/schedule.h>

namespace gr::indexcoding
{

/*!
 * \brief Decodes one receiver's packets from samples, given the packets that it knows.
 *
 * Each known message has an input port such as "x2", and each wanted one an output port. The
 * port "problems" reports losses; "stats" and "symbols" are those of frame_receiver. Wrong
 * arguments throw std::invalid_argument.
 */
class INDEXCODING_API packet_receiver : virtual public gr::hier_block2, public packet_ports
{
public:
    using sptr = std::shared_ptr<packet_receiver>;

    /*!
     * \param queue how many packets of each known message are kept
     * \param wait the seconds for which a frame waits for known packets that have not come yet
     * \param on_frame, on_stop as in frame_receiver
     */
    static sptr make(const design& design,
                     const std::string& receiver,
                     int samples_per_symbol = 4,
                     uint32_t queue = 4096,
                     double wait = 0.5,
                     frame_receiver::handler on_frame = {},
                     std::function<void()> on_stop = {});
    static sptr make(const schedule& schedule,
                     const std::string& receiver,
                     int samples_per_symbol = 4,
                     uint32_t queue = 4096,
                     double wait = 0.5,
                     frame_receiver::handler on_frame = {},
                     std::function<void()> on_stop = {});

    //! The block inside that finds and decodes frames, for its settings.
    virtual frame_receiver::sptr frames() const = 0;
};

} // namespace gr::indexcoding
