#pragma once

#include "frame/frame_writer.h"
#include "sync/pulse_shaper.h"

namespace gr::indexcoding::link
{

//! Turns frames into one stream of samples, under 0.9 in magnitude.
class INDEXCODING_API frame_sender
{
public:
    frame_sender(const design& design, const link_coding& coding, int samples_per_symbol);

    const frame_writer& writer() const { return *d_writer; }

    /*!
     * Replaces `samples` with the next frame's. After the `last` frame of a burst comes the
     * silence that empties the pulse filter, and that a receiver reads past a frame.
     */
    void send(const frame_header& header,
              block_store& store,
              bool last,
              std::vector<gr_complex>& samples);
    //! Replaces `samples` with that silence alone, if a burst ends unforeseen.
    void flush(std::vector<gr_complex>& samples);

private:
    std::unique_ptr<frame_writer> d_writer;
    sync::pulse_shaper d_shaper;
    std::vector<gr_complex> d_symbols;
};

} // namespace gr::indexcoding::link
