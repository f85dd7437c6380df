#include "blocks/packets/packet_desk.h"

#include "blocks/link/frame_ports.h"

#include <gnuradio/io_signature.h>

#include <algorithm>

namespace gr::indexcoding::packets
{
namespace
{

constexpr const char* problems_port = "problems";

} // namespace

pmt::pmt_t port_of(int message)
{
    return pmt::mp("x" + std::to_string(message));
}

uint32_t checked_queue(uint32_t queue)
{
    if (!queue)
        throw std::invalid_argument("a queue must hold at least 1 packet");
    return queue;
}

//! Runs only if its port is connected.
class desk::inlet : public gr::block
{
public:
    inlet(std::shared_ptr<desk> to, int message)
        : block("packet_inlet", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          d_desk(std::move(to)), d_message(message)
    {
        message_port_register_in(port_of(message));
        set_msg_handler(port_of(message), [this](const pmt::pmt_t& pdu) { take(pdu); });
    }

    bool start() override
    {
        d_desk->note_source(d_message, false);
        return true;
    }

    bool stop() override
    {
        // News of the end can overtake a source's last packets.
        while (const pmt::pmt_t pdu = delete_head_nowait(port_of(d_message)))
            take(pdu);
        if (finished())
            d_desk->note_source(d_message, true);
        return true;
    }

private:
    void take(const pmt::pmt_t& pdu)
    {
        const bool usable = pmt::is_pair(pdu) && pmt::is_u8vector(pmt::cdr(pdu));
        d_desk->put(d_message, usable ? pmt::u8vector_elements(pmt::cdr(pdu)) : bytes());
    }

    const std::shared_ptr<desk> d_desk;
    const int d_message;
};

desk::desk(const std::string& name, io_signature::sptr output, std::vector<int> inputs)
    : block(name, io_signature::make(0, 0, 0), output), d_inputs(std::move(inputs))
{
    message_port_register_out(pmt::mp(problems_port));
}

void desk::open_ports(hier_block2& owner)
{
    const auto self = shared_from_base<desk>();
    for (const int message : d_inputs)
        pass_port_in(owner, gnuradio::make_block_sptr<inlet>(self, message),
                     pmt::symbol_to_string(port_of(message)));
    pass_port_out(owner, self, problems_port);
}

void desk::put(int message, bytes content)
{
    if (std::find(d_inputs.begin(), d_inputs.end(), message) == d_inputs.end())
        throw std::invalid_argument("there is no input for message " + std::to_string(message));
    if (content.empty() || content.size() > max_packet_bytes)
        report("refused", message);
    else if (!keep(message, packet(std::move(content))))
        report("overflow", message);
}

packet_ports::event_counts desk::counts() const
{
    const std::lock_guard lock(d_mutex);
    packet_ports::event_counts all = d_counts;
    for (const auto& event : d_suspected)
        ++all[event];
    return all;
}

bool desk::stop()
{
    const std::lock_guard lock(d_mutex);
    d_source_ended.clear();
    return true;
}

bool desk::sources_ended() const
{
    const std::lock_guard lock(d_mutex);
    const auto ended = [](const auto& source) { return source.second; };
    return !d_source_ended.empty() &&
           std::all_of(d_source_ended.begin(), d_source_ended.end(), ended);
}

bool desk::count(const char* event, int message, uint64_t count)
{
    const std::lock_guard lock(d_mutex);
    return (d_counts[{event, message}] += count) == count;
}

void desk::report(const char* event, int message, uint64_t count)
{
    if (this->count(event, message, count))
        d_logger->warn("{}: {}; the port \"{}\" tells of this and of any more",
                       message ? "x" + std::to_string(message) : "a frame", event, problems_port);
    pmt::pmt_t told = pmt::make_dict();
    told = pmt::dict_add(told, pmt::mp("problem"), pmt::mp(event));
    told = pmt::dict_add(told, pmt::mp("message"), pmt::from_long(message));
    told = pmt::dict_add(told, pmt::mp("count"), pmt::from_long(count));
    message_port_pub(pmt::mp(problems_port), told);
}

void desk::suspect(const char* event, int message, bool holds)
{
    const std::lock_guard lock(d_mutex);
    if (holds)
        d_suspected.emplace(event, message);
    else
        d_suspected.erase({event, message});
}

void desk::note_source(int message, bool ended)
{
    {
        const std::lock_guard lock(d_mutex);
        d_source_ended[message] = ended;
    }
    if (ended)
        on_source_end();
}

} // namespace gr::indexcoding::packets
