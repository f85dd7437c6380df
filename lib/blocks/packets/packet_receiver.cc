#include <gnuradio/indexcoding/packet_receiver.h>

#include "blocks/link/frame_blocks.h"
#include "blocks/link/frame_ports.h"
#include "blocks/packets/packet_desk.h"
#include "packets/known_packets.h"
#include "packets/reassembler.h"

#include <gnuradio/io_signature.h>

#include <cmath>
#include <utility>

namespace gr::indexcoding
{
namespace
{

using namespace packets;

constexpr double longest_wait = 10;

//! Has the output ports, on which the decoder's thread publishes.
class outlet : public desk
{
public:
    outlet(const receiver_spec& receiver,
           std::shared_ptr<known_packets> known,
           stream_map streams,
           int samples_per_symbol)
        : desk("packet_receiver", io_signature::make(0, 0, 0), receiver.knows),
          d_known(std::move(known)), d_streams(std::move(streams)),
          d_continuity(samples_per_symbol), d_wanted(receiver.wants.begin(), receiver.wants.end())
    {
        for (const int message : receiver.wants)
            message_port_register_out(port_of(message));
        // Listening to the decoder makes this block, and those after it, end when that does.
        message_port_register_in(pmt::mp("stats"));
        set_msg_handler(pmt::mp("stats"), [](const pmt::pmt_t&) {});
    }

    void deliver(const frame_report& frame)
    {
        if (frame.status == frame_status::other_design)
            report("other_design", 0);
        else if (frame.status == frame_status::other_mode)
            report("other_mode", 0);
        else if (frame.status == frame_status::other_version)
            report("other_version", 0);
        else if (frame.status == frame_status::bad_header)
            note_bad_header();
        else if (const continuity::step step = d_continuity.follow(frame); step.repeated)
            count("repeated", 0);
        else
            unpack(frame, step);
    }

    //! After unlock() or in another run, the packet may yet go on.
    void note_stop()
    {
        for (const reassembler& wanted : d_wanted)
            suspect("cut_short", wanted.message(), wanted.inside_packet());
    }

private:
    void note_bad_header()
    {
        count("bad_header", 0);
        for (const reassembler& wanted : d_wanted)
            suspect("gap", wanted.message(), true);
    }

    void unpack(const frame_report& frame, const continuity::step& step)
    {
        std::set<int> lacking;
        for (const int stream : frame.lacking)
            lacking.insert(d_streams.message_of(frame.mode, stream));
        for (reassembler& wanted : d_wanted) {
            const reassembler::outcome result = wanted.take(frame, step, d_streams);
            if (result.spoke)
                for (const int message : std::exchange(lacking, {}))
                    report("missing_side_information", message);
            if (result.lost)
                report("lost", wanted.message(), result.lost);
            if (result.gap)
                report("gap", wanted.message());
            suspect("gap", wanted.message(), wanted.in_doubt());
            suspect("cut_short", wanted.message(), false);
            for (const auto& [sequence, data] : result.packets)
                publish(wanted.message(), sequence, data);
        }
        count("frames", 0);
    }

    bool keep(int message, packet content) override
    {
        return d_known->push(message, std::move(content));
    }

    void publish(int message, uint16_t sequence, const bytes& data)
    {
        pmt::pmt_t notes = pmt::make_dict();
        notes = pmt::dict_add(notes, pmt::mp("message"), pmt::from_long(message));
        notes = pmt::dict_add(notes, pmt::mp("sequence"), pmt::from_long(sequence));
        count("received", message);
        count("received_bytes", message, data.size());
        message_port_pub(port_of(message), pmt::cons(notes, pmt::init_u8vector(data.size(), data)));
    }

    const std::shared_ptr<known_packets> d_known;
    const stream_map d_streams;
    continuity d_continuity;
    std::vector<reassembler> d_wanted;
};

class packet_receiver_impl : public packet_receiver
{
public:
    packet_receiver_impl(const std::vector<int>& wanted,
                         frame_receiver::sptr frames,
                         std::shared_ptr<outlet> out)
        : hier_block2("packet_receiver",
                      io_signature::make(1, 1, sizeof(gr_complex)),
                      io_signature::make(0, 0, 0)),
          d_frames(std::move(frames)), d_outlet(std::move(out))
    {
        connect(self(), 0, d_frames, 0);
        msg_connect(d_frames, "stats", d_outlet, "stats");
        d_outlet->open_ports(*this);
        for (const int message : wanted)
            pass_port_out(*this, d_outlet, pmt::symbol_to_string(port_of(message)));
        for (const char* port : {"stats", "symbols"})
            pass_port_out(*this, d_frames, port);
    }

    void put(int message, bytes packet) override { d_outlet->put(message, std::move(packet)); }
    event_counts counts() const override { return d_outlet->counts(); }
    std::string failure() const override { return d_frames->failure(); }
    frame_receiver::sptr frames() const override { return d_frames; }

private:
    const frame_receiver::sptr d_frames;
    const std::shared_ptr<outlet> d_outlet;
};

template <class Whole>
packet_receiver::sptr receiver_of(const Whole& whole,
                                  const std::string& name,
                                  int samples_per_symbol,
                                  uint32_t queue,
                                  double wait,
                                  frame_receiver::handler on_frame,
                                  std::function<void()> on_stop)
{
    if (!(wait >= 0 && wait <= longest_wait))
        throw std::invalid_argument("wait must be from 0 to 10 seconds");
    const receiver_spec& receiver = whole.receiver(name);
    const stream_map streams(whole);
    const auto known = std::make_shared<known_packets>(
        receiver, checked_queue(queue), std::chrono::milliseconds(std::lround(1000 * wait)),
        streams);
    const auto out =
        gnuradio::make_block_sptr<outlet>(receiver, known, streams, samples_per_symbol);
    const auto deliver = [out, on_frame](const frame_report& frame) {
        if (on_frame)
            on_frame(frame);
        out->deliver(frame);
    };
    const auto stop = [out, on_stop] {
        out->note_stop();
        if (on_stop)
            on_stop();
    };
    auto frames = link::make_receiver({whole, name}, known, samples_per_symbol, deliver, stop);
    return gnuradio::make_block_sptr<packet_receiver_impl>(receiver.wants, std::move(frames), out);
}

} // namespace

packet_receiver::sptr packet_receiver::make(const design& design,
                                            const std::string& name,
                                            int samples_per_symbol,
                                            uint32_t queue,
                                            double wait,
                                            frame_receiver::handler on_frame,
                                            std::function<void()> on_stop)
{
    return receiver_of(design, name, samples_per_symbol, queue, wait, std::move(on_frame),
                       std::move(on_stop));
}

packet_receiver::sptr packet_receiver::make(const schedule& schedule,
                                            const std::string& name,
                                            int samples_per_symbol,
                                            uint32_t queue,
                                            double wait,
                                            frame_receiver::handler on_frame,
                                            std::function<void()> on_stop)
{
    return receiver_of(schedule, name, samples_per_symbol, queue, wait, std::move(on_frame),
                       std::move(on_stop));
}

} // namespace gr::indexcoding
