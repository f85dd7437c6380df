#pragma once

#include "sync/frame_layout.h"

#include <cmath>
#include <optional>

namespace gr::indexcoding::sync
{

//! A header that passed its check.
struct header_reading {
    std::vector<uint8_t> bytes;
    //! Nothing if the format is unknown.
    std::optional<frame_layout> layout;
    //! If above 0, the header goes on for this many bits, and the layout holds what came so far.
    int more_bits = 0;
};

//! Decodes headers, of which synchronisation knows only where they lie.
class header_reader
{
public:
    virtual ~header_reader() = default;

    //! The constant opening of extended frames, and the least bits that their header has.
    virtual const opening& extended_opening() const = 0;
    virtual int extended_bits() const = 0;

    //! From symbols on the real axis, at unit gain. Nothing if the header is damaged.
    virtual std::optional<header_reading> read_opening(const opening& received) = 0;
    //! From log P(1)/P(0) of each of its bits. Nothing if the header is damaged.
    virtual std::optional<header_reading> read_extended(const float* llrs, int count) = 0;
};

//! How well samples fit the range of the converter that made them.
struct input_level {
    //! The share of samples that are cut off at the top of their range.
    float clipping = 0;
    //! log2 of the peak-to-peak range over the smallest step that is seen. Silence gives 0.
    float resolution_bits = 24;
};

//! What the air and the radios did to one frame.
struct frame_estimate {
    //! The stream's sample at the peak of the first symbol, by the strongest path.
    double start = 0;
    //! How much longer than nominal each symbol is, as a fraction.
    double stretch = 0;
    //! Radians per symbol.
    double frequency = 0;
    //! The signal's RMS amplitude.
    float gain = 1;
    //! N0/Es.
    float noise_variance = 1;
    //! Whether the spectrum is reversed.
    bool mirrored = false;
    input_level level;
    //! These five are as in frame_report.
    bool cut_short = false;
    int slips = 0;
    float blanked = 0;
    float interference_to_noise = 0;
    std::vector<float> interference_db;

    //! The rest comes only from the equaliser. This is its ratio of powers before any cancelling.
    float sinr = 1;
    //! The response to one symbol after the matched filter, at half-symbol steps and unit energy.
    std::vector<gr_complex> taps;
    //! RMS, in symbols.
    float delay_spread = 0;
    //! Q against I, at either end, or 0 where the imbalance is too small to matter.
    float iq_gain_db = 0;
    float iq_phase_deg = 0;
};

//! The stream's samples from `first` up to `end`, which a burst hit or the stream's end cut off.
struct damaged_span {
    int64_t first, end;
    /*!
     * The noise that is added there, against the signal's power, by filtering a narrowband burst
     * out. Infinite if the samples were blanked, and then they hold only the DC offset.
     */
    float noise = INFINITY;

    bool is_blanked() const { return std::isinf(noise); }
};

//! Holds all that equalising needs, so it can go to another thread.
struct found_frame {
    //! Nothing if the header is damaged.
    std::optional<header_reading> header;
    //! From the opening alone. `mirrored` is set only if the layout shows it.
    frame_estimate estimate;

    //! If the header has a layout: the frame with its margins, from this sample of the stream on.
    std::vector<gr_complex> samples;
    int64_t first_sample = 0;

    //! In order, and apart. Tones and these bursts have been taken out of the samples.
    std::vector<damaged_span> damaged;
    /*!
     * The density of noise and interference over that of the noise alone, so at least 1, for each
     * bin of a `spectrum` about estimate.frequency and as received. Empty if the noise is white.
     */
    std::vector<float> noise_shape;
    //! In order, the samples among these before which the source says that it lost some.
    std::vector<int64_t> overflows;
};

} // namespace gr::indexcoding::sync
