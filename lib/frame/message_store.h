#pragma once

#include "frame/bytes.h"

#include <gnuradio/indexcoding/link_message.h>

namespace gr::indexcoding::link
{

//! Reads any part of some messages, holding only a small window of each file and none open.
class message_store
{
public:
    //! Throws std::invalid_argument unless there are `expected`, each as long as its label says.
    message_store(std::vector<link_message> messages, size_t expected);

    const std::vector<link_message>& messages() const { return d_messages; }

    //! Fills `block` from `offset` on, with zeros past the end. Throws if a file cannot be read.
    void read(size_t index, uint64_t offset, bytes& block);

private:
    //! For a file, the offset of the window that its `bytes` hold.
    std::vector<uint64_t> d_windows;
    std::vector<link_message> d_messages;
};

//! Fills `block` with what test mode sends for a message, counting from 1, in one frame.
void test_block(uint32_t seed, int message, uint32_t position, bytes& block);

} // namespace gr::indexcoding::link
