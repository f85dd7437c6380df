#pragma once

#include "frame/frame_writer.h"

//! Files as a payload. docs/file-transfer-format.md describes what goes on the air.
namespace gr::indexcoding::link
{

//! Sends the messages `repeat` times, which need not be whole, or for ever if that is 0.
std::shared_ptr<frame_source> file_source(const design& design,
                                          const link_coding& coding,
                                          const frame_writer& writer,
                                          std::vector<link_message> messages,
                                          double repeat);

//! `known` has the messages that the receiver knows, in rising order.
std::shared_ptr<block_store>
file_store(const design& design, const receiver_spec& receiver, std::vector<link_message> known);

} // namespace gr::indexcoding::link
