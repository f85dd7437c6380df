#include <gnuradio/indexcoding/packet_transmitter.h>

#include "blocks/failure_note.h"
#include "blocks/packets/packet_desk.h"
#include "blocks/run_watch.h"
#include "frame/frame_sender.h"
#include "model/receiver_checks.h"
#include "packets/outbox.h"

#include <gnuradio/io_signature.h>

#include <atomic>
#include <utility>

namespace gr::indexcoding
{
namespace
{

using namespace packets;

io_signature::sptr one_stream()
{
    return io_signature::make(1, 1, sizeof(gr_complex));
}

using frames_ptr = std::unique_ptr<link::frame_sender>;

frames_ptr frames_of(const design& design, const link_coding& coding, int samples_per_symbol)
{
    if (coding.fec != fec_kind::ldpc)
        throw std::invalid_argument("packets need the fec ldpc");
    return std::make_unique<link::frame_sender>(design, coding, samples_per_symbol);
}

class sender : public desk
{
public:
    //! `whole` is a design or a schedule.
    template <class Whole>
    sender(const Whole& whole, frames_ptr frames, uint32_t queue, bool continuous)
        : desk("packet_transmitter", one_stream(), message_numbers(whole.messages())),
          d_continuous(continuous), d_frames(std::move(frames)),
          d_outbox(whole.messages(), checked_queue(queue), stream_map(whole))
    {
        if constexpr (std::is_same_v<Whole, schedule>)
            for (uint32_t mode = 1; mode <= whole.modes().size(); ++mode)
                d_outbox.set_mode(mode, d_frames->writer(mode));
        else
            d_outbox.set_mode(0, d_frames->writer());
        message_port_register_in(d_wake);
        set_msg_handler(d_wake, [](const pmt::pmt_t&) {});
    }

    bool start() override
    {
        if (d_runs.is_new_run(*this)) {
            // A frame under way is given up: its start went with the old buffer, and to send it
            // again might deliver its packets twice.
            d_frames->flush(d_samples);
            d_next = d_samples.size();
            d_in_burst = d_finished = false;
            failure.clear();
        }
        return true;
    }

    int general_work(int room,
                     gr_vector_int&,
                     gr_vector_const_void_star&,
                     gr_vector_void_star& outputs) override
    {
        return failure.guard(*d_logger, [&]() -> int {
            auto* out = static_cast<gr_complex*>(outputs[0]);
            if (d_next == d_samples.size() && !refill()) {
                if (at_end())
                    return WORK_DONE;
                std::fill_n(out, d_continuous ? room : 0, gr_complex{});
                return d_continuous ? room : 0;
            }
            const size_t count = std::min<size_t>(room, d_samples.size() - d_next);
            std::copy_n(&d_samples[d_next], count, out);
            d_next += count;
            if (d_next == d_samples.size() && !d_in_burst)
                tag("tx_eob", count - 1);
            return count;
        });
    }

    void finish()
    {
        d_finishing = true;
        wake();
    }

    void change_to(frames_ptr frames)
    {
        const std::lock_guard lock(d_change_mutex);
        d_new_frames = std::move(frames);
    }

    std::map<int, double> goodput(uint32_t packet_bytes) const
    {
        if (!packet_bytes || packet_bytes > max_packet_bytes)
            throw std::invalid_argument("a packet has 1 to 65535 bytes");
        const std::lock_guard lock(d_change_mutex);
        return d_outbox.goodput(packet_bytes, d_new_frames ? &d_new_frames->writer() : nullptr);
    }

    link::failure_note failure;

private:
    bool keep(int message, packet content) override
    {
        if (!d_outbox.carries(message)) {
            report("unwanted", message);
            return true;
        }
        const auto [was_empty, dropped] = d_outbox.push(message, std::move(content));
        if (was_empty)
            wake();
        return !dropped;
    }

    void on_source_end() override { wake(); }

    //! The scheduler lets an idle source sleep for a quarter of a second, or until a message comes.
    void wake() { _post(d_wake, pmt::PMT_T); }

    //! False while a change waits for the burst to leave the old pulse filter.
    bool take_up_change()
    {
        const std::lock_guard lock(d_change_mutex);
        if (d_new_frames && !d_in_burst) {
            d_outbox.set_mode(0, d_new_frames->writer());
            d_frames = std::move(d_new_frames);
        }
        return !d_new_frames;
    }

    //! With the next frame, or the silence that ends a burst. False if idle.
    bool refill()
    {
        if (!take_up_change() || d_outbox.empty()) {
            if (!std::exchange(d_in_burst, false))
                return false;
            d_frames->flush(d_samples);
        } else {
            if (!std::exchange(d_in_burst, true))
                tag("tx_sob", 0);
            std::vector<int> finished;
            d_frames->send(d_outbox.next_frame(finished), d_outbox, false, d_samples);
            count("frames", 0);
            for (const int message : finished)
                count("sent", message);
        }
        d_next = 0;
        return true;
    }

    bool at_end()
    {
        // In this order, so that a packet that came just before the end is not left behind.
        if ((d_finishing || d_finished || sources_ended()) && d_outbox.empty()) {
            d_finished |= d_finishing.exchange(false);
            return true;
        }
        return false;
    }

    void tag(const char* key, size_t index)
    {
        if (!d_continuous)
            add_item_tag(0, nitems_written(0) + index, pmt::mp(key), pmt::PMT_T);
    }

    const pmt::pmt_t d_wake = pmt::mp("wake");
    const bool d_continuous;
    frames_ptr d_frames, d_new_frames;
    mutable std::mutex d_change_mutex;
    outbox d_outbox;
    run_watch d_runs;

    std::vector<gr_complex> d_samples;
    size_t d_next = 0;
    bool d_in_burst = false;

    //! A call of finish() ends one run, which unlock() does not renew.
    std::atomic<bool> d_finishing = false;
    bool d_finished = false;
};

class packet_transmitter_impl : public packet_transmitter
{
public:
    using recoder = std::function<frames_ptr(const link_coding&)>;

    packet_transmitter_impl(std::shared_ptr<sender> inner, recoder recode)
        : hier_block2("packet_transmitter", io_signature::make(0, 0, 0), one_stream()),
          d_sender(std::move(inner)), d_recode(std::move(recode))
    {
        connect(d_sender, 0, self(), 0);
        d_sender->open_ports(*this);
    }

    void put(int message, bytes packet) override { d_sender->put(message, std::move(packet)); }
    void set_coding(const link_coding& coding) override { d_sender->change_to(d_recode(coding)); }
    std::map<int, double> goodput(uint32_t size) const override { return d_sender->goodput(size); }
    void finish() override { d_sender->finish(); }
    event_counts counts() const override { return d_sender->counts(); }
    std::string failure() const override { return d_sender->failure.text(); }

private:
    const std::shared_ptr<sender> d_sender;
    const recoder d_recode;
};

} // namespace

packet_transmitter::sptr packet_transmitter::make(const design& design,
                                                  const link_coding& coding,
                                                  int samples_per_symbol,
                                                  uint32_t queue,
                                                  bool continuous)
{
    const auto recode = [=](const link_coding& other) {
        return frames_of(design, other, samples_per_symbol);
    };
    return gnuradio::make_block_sptr<packet_transmitter_impl>(
        gnuradio::make_block_sptr<sender>(design, recode(coding), queue, continuous), recode);
}

packet_transmitter::sptr packet_transmitter::make(const schedule& schedule,
                                                  int samples_per_symbol,
                                                  uint32_t queue,
                                                  bool continuous)
{
    const auto refuse = [](const link_coding&) -> frames_ptr {
        throw std::invalid_argument("a schedule has its own code rates");
    };
    auto frames = std::make_unique<link::frame_sender>(schedule, samples_per_symbol);
    return gnuradio::make_block_sptr<packet_transmitter_impl>(
        gnuradio::make_block_sptr<sender>(schedule, std::move(frames), queue, continuous), refuse);
}

} // namespace gr::indexcoding
