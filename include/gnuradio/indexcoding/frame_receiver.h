#pragma once

#include <gnuradio/hier_block2.h>
#include <gnuradio/indexcoding/frame_report.h>
#include <gnuradio/indexcoding/schedule.h>

#include <functional>

namespace gr::indexcoding
{

/*!
 * \brief Finds, synchronises and decodes frames for one receiver.
 *
 * For each frame, the message port "stats" gets a dictionary and "symbols" a PDU of synchronised
 * payload symbols. Frames are decoded on up to 8 cores, and reported in order. Wrong arguments
 * throw std::invalid_argument.
 */
class INDEXCODING_API frame_receiver : virtual public gr::hier_block2
{
public:
    using sptr = std::shared_ptr<frame_receiver>;
    //! Called for each frame on the block's own thread. If it throws, the receiver stops.
    using handler = std::function<void(const frame_report&)>;

    /*!
     * \param known the messages that the receiver knows, in rising order
     * \param on_stop called on the same thread when the flowgraph stops or is locked
     */
    static sptr make(const design& design,
                     const std::string& receiver,
                     std::vector<link_message> known,
                     int samples_per_symbol = 4,
                     handler on_frame = {},
                     std::function<void()> on_stop = {});
    static sptr make(const schedule& schedule,
                     const std::string& receiver,
                     std::vector<link_message> known,
                     int samples_per_symbol = 4,
                     handler on_frame = {},
                     std::function<void()> on_stop = {});

    //! Counts the errors in test frames, whose headers hold all that it needs.
    static sptr make_test(const design& design,
                          const std::string& receiver,
                          int samples_per_symbol = 4,
                          handler on_frame = {},
                          std::function<void()> on_stop = {});
    static sptr make_test(const schedule& schedule,
                          const std::string& receiver,
                          int samples_per_symbol = 4,
                          handler on_frame = {},
                          std::function<void()> on_stop = {});

    //! How far off the carrier is sought, as a fraction of the symbol rate. At first it is 0.25.
    virtual void set_max_frequency_offset(double fraction) = 0;
    //! Says that samples come live at this rate. Behind them, it gives weak frames fewer tries.
    virtual void set_sample_rate(double hertz) = 0;
    //! How often it has fallen behind that rate.
    virtual uint64_t times_behind() const = 0;
    //! Of the latest samples, whether or not they hold frames.
    virtual indexcoding::input_level input_level() const = 0;

    //! Why it stopped early, as when a file could not be read. Otherwise empty.
    virtual std::string failure() const = 0;
};

} // namespace gr::indexcoding
