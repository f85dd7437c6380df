#pragma once

#include "frame/block_check.h"
#include "sync/frame_equaliser.h"

namespace gr::indexcoding::link
{

//! The receiving half of a frame format, for one receiver. It works on one frame at a time.
class frame_reader
{
public:
    virtual ~frame_reader() = default;

    //! Reads the bytes of a sound header. Anything but `ok` says why the frame is refused.
    virtual frame_status open(const bytes& packed, frame_header& header) = 0;
    virtual uint64_t key(const frame_header& header, uint32_t index) const = 0;
    //! Whether only the checks can tell that the spectrum is mirrored.
    virtual bool must_guess_mirroring() const = 0;

    //! Starts on the frame that was last opened, from what is known of each of its blocks.
    virtual void begin(const frame_header& header, const std::vector<checked_block>& known) = 0;
    //! What is known by now of the payload's symbols. Valid until another call.
    virtual const sync::payload_knowledge& knowledge() = 0;
    //! The best guess at each wanted message's share of a block, with its check.
    virtual std::vector<bytes>
    decode(uint32_t index, const sync::frame_equaliser& equaliser, bool hurry) = 0;
};

} // namespace gr::indexcoding::link
