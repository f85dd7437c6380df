#pragma once

#include "frame/content.h"

#include <gnuradio/indexcoding/design.h>
#include <gnuradio/indexcoding/link_coding.h>

#include <memory>

namespace gr::indexcoding::link
{

//! The sending half of a frame format, for one design and coding.
class frame_writer
{
public:
    virtual ~frame_writer() = default;

    virtual int version() const = 0;

    //! The shortest block that holds lengths[m - 1] bytes of each message, or else the longest.
    virtual block_shape shape_for(const std::vector<uint64_t>& lengths) const = 0;
    //! How many such blocks the longest frame holds. Any fewer make a frame too.
    virtual uint32_t most_blocks(const block_shape& shape) const = 0;
    //! Version 1 pads a notice with zeros to this size.
    virtual size_t most_notice_bytes() const = 0;
    //! The length of a frame, with all its overhead.
    virtual size_t symbols(const frame_header& header) const = 0;
    //! The symbols of silence that end a burst.
    virtual size_t silence() const = 0;

    //! Sets the header's version and kind, and appends the frame. `store` has every message.
    virtual void
    write(frame_header header, block_store& store, std::vector<gr_complex>& symbols) = 0;
};

//! The oldest format that can carry this. Throws std::invalid_argument, naming the cause.
INDEXCODING_API std::unique_ptr<frame_writer> make_writer(const design& design,
                                                          const link_coding& coding);

//! Covers all that shapes the signal: the code, the modulation and the labelled points.
uint32_t fingerprint_of(const design& design);

} // namespace gr::indexcoding::link
