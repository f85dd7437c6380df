#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace gr::indexcoding
{

//! What tells one file from another. Frame headers announce each message's label in turn.
struct message_label {
    //! In bytes.
    uint64_t length = 0;
    //! The first bytes of the file's SHA-256.
    std::array<uint8_t, 12> digest{};

    bool operator==(const message_label& other) const
    {
        return length == other.length && digest == other.digest;
    }
};

//! A message that a transmitter sends or a receiver knows: the file at `path`, or else `bytes`.
struct link_message {
    message_label label;
    std::string path;
    std::vector<uint8_t> bytes;
    //! What receivers may call it. Only version 2 frames carry names.
    std::string name = {};
};

} // namespace gr::indexcoding
