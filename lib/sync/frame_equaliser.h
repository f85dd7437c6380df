#pragma once

#include "sync/found_frame.h"
#include "sync/payload_knowledge.h"

#include <memory>

namespace gr::indexcoding::sync
{

//! Payload symbols that share a variance of noise and interference.
struct noise_stretch {
    size_t first;
    size_t count;
    float noise_variance;
};

/*!
 * Takes the channel and the radios' faults off one frame at a time. Nothing carries over.
 *
 * The opening gives the channel (channel_meter), and one filter then serves the frame for as long
 * as its pilots agree (still_channel). A channel that moves, or a frame that has failed, is
 * measured in every block against soft decisions (channel_tracker). Either way, the carrier's phase
 * is taken off last (payload_tracker).
 */
class frame_equaliser
{
public:
    explicit frame_equaliser(int samples_per_symbol);
    ~frame_equaliser();

    //! The frame has a layout, and stays as it is until the last call that follows this one.
    void equalise(const found_frame& frame, const payload_knowledge& knowledge);
    /*!
     * Measures the channel again and cancels interference, with what is known by now. False if
     * the payload has changed too little to be worth decoding again, as it has after a few calls.
     */
    bool refine(const payload_knowledge& knowledge);
    //! Starts again with the spectrum taken the other way round, which a plain frame cannot show.
    void mirror(const payload_knowledge& knowledge);

    //! Without pilots, unbiased and at unit gain.
    const std::vector<gr_complex>& payload() const;
    //! In order, and covering the payload.
    const std::vector<noise_stretch>& noise() const;
    frame_estimate estimate() const;

private:
    class state;
    std::unique_ptr<state> d_state;
};

} // namespace gr::indexcoding::sync
