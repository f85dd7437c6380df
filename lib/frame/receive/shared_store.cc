#include "frame/receive/shared_store.h"

#include <algorithm>
#include <thread>

namespace gr::indexcoding::link
{

shared_store::shared_store(std::shared_ptr<block_store> store, const receiver_spec& receiver)
    : d_store(std::move(store)), d_kind(d_store->kind()), d_patience(d_store->patience()),
      d_knows(receiver.knows)
{
}

shared_store::known
shared_store::read(const frame_header& header, const frame_reader& reader, clock::time_point since)
{
    for (;;) {
        const bool last_try = clock::now() >= since + d_patience;
        known found = read_now(header, reader);
        if (found.lacking.empty() || last_try)
            return found;
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
}

void shared_store::annotate(const frame_header& header, frame_report& report)
{
    const std::lock_guard lock(d_mutex);
    d_store->annotate(header, report);
}

shared_store::known shared_store::read_now(const frame_header& header, const frame_reader& reader)
{
    known found;
    const std::lock_guard lock(d_mutex);
    for (uint32_t index = 0; index < header.blocks; ++index)
        found.blocks.push_back(read_checked(*d_store, header, index, reader.key(header, index)));
    for (const int message : d_knows) {
        const auto lacks = [&](const checked_block& block) { return block[message - 1].empty(); };
        if (std::any_of(found.blocks.begin(), found.blocks.end(), lacks))
            found.lacking.push_back(message);
    }
    return found;
}

} // namespace gr::indexcoding::link
