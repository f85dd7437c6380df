#include <gnuradio/indexcoding/frame_transmitter.h>

#include "blocks/failure_note.h"
#include "blocks/link/frame_rewind.h"
#include "blocks/run_watch.h"
#include "frame/files/schedule_payload.h"
#include "frame/frame_sender.h"
#include "frame/test_payload.h"

#include <gnuradio/io_signature.h>

#include <atomic>

namespace gr::indexcoding
{
namespace
{

using namespace link;

//! The sink drains it while the next frame is made. A quarter of this nearly halves the rate of
//! `tx`.
constexpr int buffer_samples = 1 << 18;

class transmitter_impl : public frame_transmitter
{
public:
    transmitter_impl(frame_sender sender, std::shared_ptr<frame_source> source)
        : sync_block("frame_transmitter",
                     io_signature::make(0, 0, 0),
                     io_signature::make(1, 1, sizeof(gr_complex))),
          d_sender(std::move(sender)), d_source(std::move(source)), d_frames(d_source->frames())
    {
        message_port_register_out(d_stats);
        set_min_output_buffer(0, buffer_samples);
    }

    bool start() override
    {
        if (d_runs.is_new_run(*this)) {
            d_resume_at = 0;
            d_error = nullptr;
            d_failure.clear();
        }
        if (!d_error)
            d_sent = d_resume_at;
        d_rewind.clear();
        // The tail of the last frame is still in the pulse filter.
        d_sender.flush(d_samples);
        d_overlap = d_next = d_samples.size();
        return true;
    }

    bool stop() override
    {
        if (!d_rewind.empty())
            d_resume_at = d_rewind.first_unheard(*this, d_overlap);
        return true;
    }

    int work(int room, gr_vector_const_void_star&, gr_vector_void_star& outputs) override
    {
        return d_failure.guard(*d_logger, [&]() -> int {
            if (d_next == d_samples.size() && !refill())
                return WORK_DONE;
            const size_t count = std::min<size_t>(room, d_samples.size() - d_next);
            std::copy_n(&d_samples[d_next], count, static_cast<gr_complex*>(outputs[0]));
            d_next += count;
            d_rewind.count(count);
            return count;
        });
    }

    uint64_t frames() const override { return d_frames; }

    uint64_t symbols() const override
    {
        const uint64_t counted = std::min<uint64_t>(d_frames, 100'000);
        double total = 0;
        for (uint64_t number = 0; number < counted; ++number) {
            const frame_header header = d_source->header(number);
            total += d_sender.writer(header.mode).symbols(header);
        }
        return counted ? total * (double(d_frames) / counted) + d_sender.writer().silence() : 0;
    }

    uint64_t frames_sent() const override { return d_sent; }
    std::string failure() const override { return d_failure.text(); }

private:
    bool refill()
    {
        if (d_error)
            std::rethrow_exception(d_error);
        if (d_frames && d_sent == d_frames)
            return false;
        try {
            send_frame();
        } catch (const std::exception&) {
            // The frame before is good, and still has to leave the pulse filter.
            d_error = std::current_exception();
            d_sender.flush(d_samples);
        }
        d_next = 0;
        return true;
    }

    void send_frame()
    {
        const frame_header header = d_source->header(d_sent);
        d_sender.send(header, *d_source, d_sent + 1 == d_frames, d_samples);
        pmt::pmt_t stats = pmt::make_dict();
        stats = pmt::dict_add(stats, pmt::mp("frame"), pmt::from_long(d_sent));
        stats = pmt::dict_add(stats, pmt::mp("pass"), pmt::from_long(d_source->pass(d_sent)));
        stats = pmt::dict_add(stats, pmt::mp("position"), pmt::from_long(header.position));
        if (header.mode)
            stats = pmt::dict_add(stats, pmt::mp("mode"), pmt::from_long(header.mode));
        message_port_pub(d_stats, stats);
        d_rewind.begin_frame(d_sent++);
    }

    const pmt::pmt_t d_stats = pmt::mp("stats");
    frame_sender d_sender;
    const std::shared_ptr<frame_source> d_source;
    const uint64_t d_frames;
    run_watch d_runs;
    frame_rewind d_rewind;
    uint64_t d_resume_at = 0;
    size_t d_overlap = 0;
    std::atomic<uint64_t> d_sent = 0;
    std::exception_ptr d_error;
    failure_note d_failure;
    std::vector<gr_complex> d_samples;
    size_t d_next = 0;
};

link_coding coding_of(bool convolutional)
{
    return {convolutional ? fec_kind::cc : fec_kind::none, {}, 0};
}

} // namespace

frame_transmitter::sptr frame_transmitter::make(const design& design,
                                                std::vector<link_message> messages,
                                                const link_coding& coding,
                                                int samples_per_symbol,
                                                double repeat)
{
    frame_sender sender(design, coding, samples_per_symbol);
    auto source = file_source(design, coding, sender.writer(), std::move(messages), repeat);
    return gnuradio::make_block_sptr<transmitter_impl>(std::move(sender), std::move(source));
}

frame_transmitter::sptr frame_transmitter::make_test(const design& design,
                                                     uint32_t seed,
                                                     const link_coding& coding,
                                                     int samples_per_symbol,
                                                     uint32_t frames)
{
    frame_sender sender(design, coding, samples_per_symbol);
    auto source = test_source(design, sender.writer(), seed, frames);
    return gnuradio::make_block_sptr<transmitter_impl>(std::move(sender), std::move(source));
}

frame_transmitter::sptr frame_transmitter::make(const schedule& schedule,
                                                std::vector<link_message> messages,
                                                int samples_per_symbol,
                                                double repeat)
{
    return gnuradio::make_block_sptr<transmitter_impl>(
        frame_sender(schedule, samples_per_symbol),
        file_source(schedule, std::move(messages), repeat));
}

frame_transmitter::sptr frame_transmitter::make_test(const schedule& schedule,
                                                     uint32_t seed,
                                                     int samples_per_symbol,
                                                     uint32_t frames)
{
    return gnuradio::make_block_sptr<transmitter_impl>(frame_sender(schedule, samples_per_symbol),
                                                       test_source(schedule, seed, frames));
}

frame_transmitter::sptr frame_transmitter::make(const design& design,
                                                std::vector<link_message> messages,
                                                bool fec,
                                                int samples_per_symbol,
                                                uint32_t repeat)
{
    return make(design, std::move(messages), coding_of(fec), samples_per_symbol, repeat);
}

frame_transmitter::sptr frame_transmitter::make_test(
    const design& design, uint32_t seed, bool fec, int samples_per_symbol, uint32_t frames)
{
    return make_test(design, seed, coding_of(fec), samples_per_symbol, frames);
}

} // namespace gr::indexcoding
