#pragma once

#include <gnuradio/hier_block2.h>
#include <gnuradio/indexcoding/design.h>
#include <gnuradio/indexcoding/link_message.h>

#include <functional>

namespace gr::indexcoding
{

enum class frame_status {
    ok,
    //! A wanted message failed its CRC.
    bad_crc,
    //! There was a preamble, but the header failed its CRC.
    bad_header,
    other_version,
    other_design,
    //! A test frame at a receiver of files, or the reverse.
    other_mode,
};

//! One wanted message's share of a frame.
struct received_block {
    int message;
    bool crc_ok;
    //! Bytes from position * bytes.size() on. Past the end of the message they are zero.
    std::vector<uint8_t> bytes;
    //! In test mode, the bits that differ from those sent.
    int bit_errors;
};

struct frame_report {
    frame_status status;
    //! Where the frame starts in the input.
    double sample;
    //! Es/N0.
    double snr_db;
    //! As a fraction of the symbol rate.
    double frequency_offset;
    //! How much faster the receiver's sample clock is than the transmitter's.
    double clock_offset_ppm;
    //! The signal's mean power against full scale.
    double level_db;

    //! The rest is set only for `ok` and `bad_crc`. Frames of the same files share this number.
    uint32_t transfer;
    uint32_t position;
    //! The message whose label this frame announces.
    int announced;
    message_label label;
    std::vector<received_block> blocks;
};

/*!
 * \brief Finds, synchronises and decodes frames for one receiver.
 *
 * For each frame, the message port "stats" gets a dictionary and "symbols" a PDU of synchronised
 * payload symbols. Wrong arguments throw std::invalid_argument.
 */
class INDEXCODING_API frame_receiver : virtual public gr::hier_block2
{
public:
    using sptr = std::shared_ptr<frame_receiver>;
    //! Called for each frame on the block's own thread. If it throws, the receiver stops.
    using handler = std::function<void(const frame_report&)>;

    /*!
     * \param known the messages that the receiver knows, in rising order
     * \param on_stop called on the same thread when the flowgraph stops
     */
    static sptr make(const design& design,
                     const std::string& receiver,
                     std::vector<link_message> known,
                     int samples_per_symbol = 4,
                     handler on_frame = {},
                     std::function<void()> on_stop = {});

    //! Counts the errors in test frames, whose headers hold all that it needs.
    static sptr make_test(const design& design,
                          const std::string& receiver,
                          int samples_per_symbol = 4,
                          handler on_frame = {});

    //! Why it stopped early, as when a file could not be read. Otherwise empty.
    virtual std::string failure() const = 0;
};

} // namespace gr::indexcoding
