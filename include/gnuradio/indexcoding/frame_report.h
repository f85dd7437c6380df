#pragma once

#include <gnuradio/gr_complex.h>
#include <gnuradio/indexcoding/link_message.h>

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
    //! The frame carries files, test messages or packets, and the receiver expects another of them.
    other_mode,
    //! A wanted message failed, and the receiver lacked one that it should know.
    missing_side_information,
    //! A schedule's frame holds nothing for this receiver, so only its header was read.
    skipped,
};

//! One wanted message's share of a block.
struct received_block {
    //! In a schedule's frame, the stream of its mode.
    int message;
    bool crc_ok;
    //! In a first pass, the bytes from position * bytes.size() on, with zeros past the end.
    std::vector<uint8_t> bytes;
    //! In test mode, the bits that differ from those sent.
    int bit_errors;
    uint32_t position = 0;
    //! In a schedule's frame of files, its flow, and the bytes of that flow's stream before these.
    int flow = 0;
    uint64_t offset = 0;
};

//! How well the samples fit the radio's converter.
struct input_level {
    //! The share of samples that are clipped.
    double clipping = 0;
    //! How many bits of the converter they move.
    double resolution_bits = 0;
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

    //! From here on, set only if `version` is. Frames of the same files share this number.
    uint32_t transfer;
    //! Of the frame's first block. A schedule's files and test frames count frames instead.
    uint32_t position;
    //! The message whose length and hash this frame announces.
    int announced;
    message_label label;
    //! In rising order of position, then of message. A version 1 frame has one position.
    std::vector<received_block> blocks;

    //! Of the frame's format, if it has blocks or was skipped. Otherwise 0.
    int version = 0;
    //! How many positions the frame covers, and how many symbols it lasts.
    uint32_t positions = 0;
    uint32_t symbols = 0;
    //! What the header says besides, as docs/frame-format.md describes it.
    std::vector<uint8_t> notice = {};
    //! The first announced message that the receiver knows as something else. Otherwise 0.
    int wrong_side_information = 0;
    //! Messages that the receiver should know, but did not have for this frame.
    std::vector<int> lacking = {};

    //! The signal over the noise and interference that equalising leaves.
    double sinr_db = 0;
    //! The channel's response, and its RMS delay spread in symbols.
    std::vector<gr_complex> taps = {};
    double delay_spread = 0;
    //! Faults of the front end, which were undone.
    bool mirrored = false;
    double iq_gain_db = 0;
    double iq_phase_deg = 0;
    input_level input = {};

    //! In a frame of files, all that its header announces. `announced` and `label` are the first.
    std::vector<announcement> announcements = {};

    //! Of a schedule's frame, counting from 1. Otherwise 0.
    int mode = 0;
    //! In a schedule's frame of files, the header's number for the length of a pass.
    uint32_t pass_length = 0;
    //! How often samples were dropped or inserted, or the carrier stepped.
    int slips = 0;
    //! The share of the frame's samples that were blanked as bursts of interference.
    double blanked = 0;
    //! The power of tones and narrowband interference, over that of the noise.
    double interference_to_noise = 0;
    //! The density of noise and interference over the signal's, in dB, from -1 to +1 symbol rates
    //! about the carrier. Empty if there is no interference.
    std::vector<float> interference_db = {};
    //! Whether the input ended before the frame did.
    bool cut_short = false;
};

} // namespace gr::indexcoding
