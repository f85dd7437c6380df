#pragma once

#include "frame/frame_reader.h"

#include <gnuradio/indexcoding/design.h>

#include <mutex>

namespace gr::indexcoding::link
{

//! One receiver's side information, for all the threads that decode its frames.
class shared_store
{
public:
    using clock = std::chrono::steady_clock;

    struct known {
        std::vector<checked_block> blocks;
        //! The messages that the receiver should know, but that some block lacks.
        std::vector<int> lacking;
    };

    shared_store(std::shared_ptr<block_store> store, const receiver_spec& receiver);

    payload_kind kind() const { return d_kind; }
    bool is_patient() const { return d_patience.count() > 0; }

    //! Waits for what is lacking until the store's patience, counted from `since`, runs out.
    known read(const frame_header& header, const frame_reader& reader, clock::time_point since);
    void annotate(const frame_header& header, frame_report& report);

private:
    known read_now(const frame_header& header, const frame_reader& reader);

    const std::shared_ptr<block_store> d_store;
    const payload_kind d_kind;
    const std::chrono::milliseconds d_patience;
    const std::vector<int> d_knows;
    std::mutex d_mutex;
};

} // namespace gr::indexcoding::link
