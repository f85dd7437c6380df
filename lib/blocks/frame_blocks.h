#pragma once

#include "frame/frame_sender.h"

#include <gnuradio/indexcoding/frame_receiver.h>
#include <gnuradio/indexcoding/frame_transmitter.h>

//! The link's blocks, for any payload.
namespace gr::indexcoding::link
{

//! `source` takes its shapes from sender.writer().
INDEXCODING_API frame_transmitter::sptr make_transmitter(frame_sender sender,
                                                         std::shared_ptr<frame_source> source);

INDEXCODING_API frame_receiver::sptr make_receiver(const design& design,
                                                   const std::string& receiver,
                                                   std::shared_ptr<block_store> store,
                                                   int samples_per_symbol,
                                                   frame_receiver::handler on_frame,
                                                   std::function<void()> on_stop);

} // namespace gr::indexcoding::link
