#pragma once

#include "frame/bytes.h"

#include <gnuradio/indexcoding/link_message.h>

#include <functional>
#include <optional>

namespace gr::indexcoding::link
{

//! Reads any part of some messages, holding only a small window of each file and none open.
class message_store
{
public:
    //! Throws std::invalid_argument unless there are `expected`, each as long as it says.
    message_store(std::vector<link_message> messages, size_t expected);

    const std::vector<link_message>& messages() const { return d_messages; }

    //! From now on, reading a file that has been written to since construction throws.
    void refuse_changes() { d_refuse_changes = true; }

    //! Fills `block` from `offset` on, with zeros past the end. Throws if a file cannot be read.
    void read(size_t index, uint64_t offset, bytes& block);

    using slice_handler = std::function<void(uint64_t slice, const uint8_t* data, size_t size)>;
    //! Hands over `size` bytes from `offset` on, and again every `stride`, up to `limit` or the
    //! message's.
    void read_slices(size_t index,
                     uint64_t offset,
                     uint64_t limit,
                     size_t size,
                     uint64_t stride,
                     const slice_handler& handle);

private:
    //! A file's size, inode and time of writing.
    using stamp = std::array<uint64_t, 4>;

    static std::optional<stamp> stamp_of(const std::string& path);
    void check_unchanged(size_t index) const;

    //! For a file, the offset of the window that its `bytes` hold.
    std::vector<uint64_t> d_windows;
    std::vector<link_message> d_messages;
    std::vector<std::optional<stamp>> d_stamps;
    bool d_refuse_changes = false;
    bytes d_slices;
};

} // namespace gr::indexcoding::link
