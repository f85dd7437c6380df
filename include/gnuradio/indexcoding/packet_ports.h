#pragma once

#include <gnuradio/indexcoding/api.h>

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace gr::indexcoding
{

constexpr std::size_t max_packet_bytes = 65535;

//! What the two packet blocks share. Every method may be called from any thread.
class INDEXCODING_API packet_ports
{
public:
    //! By event and message, which is 0 for an event of a whole frame. docs/packets.md lists them.
    using event_counts = std::map<std::pair<std::string, int>, uint64_t>;

    virtual ~packet_ports() = default;

    //! As if a PDU had come in on that message's port. Throws std::invalid_argument if it has none.
    virtual void put(int message, std::vector<uint8_t> packet) = 0;
    virtual event_counts counts() const = 0;
    //! Why it stopped early. Otherwise empty.
    virtual std::string failure() const = 0;
};

} // namespace gr::indexcoding
