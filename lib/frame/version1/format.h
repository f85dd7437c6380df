#pragma once

#include "frame/frame_reader.h"
#include "frame/frame_writer.h"

//! Frames of one size, with one block, and the convolutional code or none.
namespace gr::indexcoding::link::version1
{

std::unique_ptr<frame_writer> make_writer(const design& design, const link_coding& coding);
//! Null if this version cannot carry the design.
std::unique_ptr<frame_reader> make_reader(const design& design, const receiver_spec& receiver);

} // namespace gr::indexcoding::link::version1
