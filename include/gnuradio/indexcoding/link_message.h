#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace gr::indexcoding
{

//! What tells one file from another.
struct message_identity {
    //! In bytes.
    uint64_t length = 0;
    //! The first bytes of the file's SHA-256.
    std::array<uint8_t, 12> digest{};

    bool operator==(const message_identity& other) const
    {
        return length == other.length && digest == other.digest;
    }
};

//! Its name in release 1.0, from which the members called `label` have theirs.
using message_label = message_identity;

//! A message that a transmitter sends or a receiver knows: the file at `path`, or else `bytes`.
struct link_message {
    message_identity label;
    std::string path;
    std::vector<uint8_t> bytes;
    //! What receivers may call it. Only version 2 frames carry it.
    std::string name = {};
};

//! What a frame's header says of one message. Headers announce the messages in turn.
struct announcement {
    int message;
    message_identity identity;
    //! As it came from the air, so not fit to be used as a path.
    std::string name;
    //! The receiver knows this message as something else.
    bool contradicts_known = false;
};

} // namespace gr::indexcoding
