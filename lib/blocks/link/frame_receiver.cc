#include "blocks/failure_note.h"
#include "blocks/link/frame_blocks.h"
#include "blocks/link/frame_finder_block.h"
#include "blocks/link/frame_ports.h"
#include "blocks/link/frame_stats.h"
#include "frame/files/schedule_payload.h"
#include "frame/test_payload.h"
#include "sync/pulse.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/sync_block.h>

#include <cmath>

namespace gr::indexcoding
{
namespace link
{
namespace
{

//! Takes the frames that the finder has put in the pool, and reports them.
class decoder_block : public gr::sync_block
{
public:
    decoder_block(std::shared_ptr<decoder_pool> pool,
                  payload_kind kind,
                  frame_receiver::handler on_frame,
                  std::function<void()> on_stop)
        : sync_block("frame_decoder", io_signature::make(1, 1, 1), io_signature::make(0, 0, 0)),
          d_pool(std::move(pool)), d_kind(kind), d_on_frame(std::move(on_frame)),
          d_on_stop(std::move(on_stop))
    {
        message_port_register_out(d_stats);
        message_port_register_out(d_symbols);
    }

    bool start() override
    {
        if (d_runs.is_new_run(*this)) {
            failure.clear();
            d_pool->clear();
        }
        d_pool->keep_symbols = heard(d_symbols);
        return true;
    }

    int work(int wake_ups, gr_vector_const_void_star&, gr_vector_void_star&) override
    {
        return failure.guard(*d_logger, [&] {
            for (size_t left = d_pool->size(); left; --left) {
                const std::optional<decoded_frame> frame = d_pool->try_take();
                // The wake-up that is kept brings the scheduler back for a parked frame.
                if (!frame)
                    return wake_ups - 1;
                report(*frame);
            }
            return wake_ups;
        });
    }

    bool stop() override
    {
        const auto guarded = [this](auto action) {
            return failure.guard(*d_logger, [&] { return action(), 0; }) == 0;
        };
        const bool reported = !failure.text().empty() || guarded([this] { report_frames(); });
        d_pool->rest();
        return (!d_on_stop || guarded(d_on_stop)) && reported;
    }

    failure_note failure;

private:
    void report_frames()
    {
        for (size_t left = d_pool->size(); left; --left)
            report(d_pool->take());
    }

    void report(const decoded_frame& frame)
    {
        const frame_report& report = frame.report;
        if (d_on_frame)
            d_on_frame(report);
        if (heard(d_stats))
            message_port_pub(d_stats, stats_of(report, d_kind));
        if (heard(d_symbols) && !frame.symbols.empty())
            message_port_pub(d_symbols,
                             pmt::cons(stats_of(report, d_kind),
                                       pmt::init_c32vector(frame.symbols.size(), frame.symbols)));
    }

    bool heard(const pmt::pmt_t& port) { return pmt::is_pair(message_subscribers(port)); }

    const pmt::pmt_t d_stats = pmt::mp("stats");
    const pmt::pmt_t d_symbols = pmt::mp("symbols");
    const std::shared_ptr<decoder_pool> d_pool;
    const payload_kind d_kind;
    frame_receiver::handler d_on_frame;
    std::function<void()> d_on_stop;
    run_watch d_runs;
};

class receiver_impl : public frame_receiver
{
public:
    receiver_impl(std::shared_ptr<finder_block> finder, std::shared_ptr<decoder_block> decoder)
        : hier_block2("frame_receiver",
                      io_signature::make(1, 1, sizeof(gr_complex)),
                      io_signature::make(0, 0, 0)),
          d_finder(std::move(finder)), d_decoder(std::move(decoder))
    {
        connect(self(), 0, d_finder, 0);
        connect(d_finder, 0, d_decoder, 0);
        for (const char* port : {"stats", "symbols"})
            pass_port_out(*this, d_decoder, port);
    }

    void set_max_frequency_offset(double fraction) override
    {
        d_finder->set_max_frequency_offset(fraction);
    }

    void set_sample_rate(double hertz) override
    {
        if (!(hertz >= 0 && std::isfinite(hertz)))
            throw std::invalid_argument("a sample rate must be positive, or 0 for none");
        d_finder->pacing.set_sample_rate(hertz);
    }

    uint64_t times_behind() const override { return d_finder->pacing.times_behind(); }
    indexcoding::input_level input_level() const override { return d_finder->level(); }
    std::string failure() const override { return d_decoder->failure.text(); }

private:
    std::shared_ptr<finder_block> d_finder;
    std::shared_ptr<decoder_block> d_decoder;
};

frame_receiver::sptr make_test_receiver(const addressee& who,
                                        int samples_per_symbol,
                                        frame_receiver::handler on_frame,
                                        std::function<void()> on_stop)
{
    return make_receiver(who, test_store(who), samples_per_symbol, std::move(on_frame),
                         std::move(on_stop));
}

} // namespace

frame_receiver::sptr make_receiver(const addressee& who,
                                   std::shared_ptr<block_store> store,
                                   int samples_per_symbol,
                                   frame_receiver::handler on_frame,
                                   std::function<void()> on_stop)
{
    const auto pool = std::make_shared<decoder_pool>(
        who, sync::checked_samples_per_symbol(samples_per_symbol), store);
    return gnuradio::make_block_sptr<receiver_impl>(
        gnuradio::make_block_sptr<finder_block>(pool, samples_per_symbol),
        gnuradio::make_block_sptr<decoder_block>(pool, store->kind(), std::move(on_frame),
                                                 std::move(on_stop)));
}

} // namespace link

frame_receiver::sptr frame_receiver::make(const design& design,
                                          const std::string& receiver,
                                          std::vector<link_message> known,
                                          int samples_per_symbol,
                                          handler on_frame,
                                          std::function<void()> on_stop)
{
    auto store = link::file_store(design, design.receiver(receiver), std::move(known));
    return link::make_receiver({design, receiver}, std::move(store), samples_per_symbol,
                               std::move(on_frame), std::move(on_stop));
}

frame_receiver::sptr frame_receiver::make_test(const design& design,
                                               const std::string& receiver,
                                               int samples_per_symbol,
                                               handler on_frame,
                                               std::function<void()> on_stop)
{
    return link::make_test_receiver({design, receiver}, samples_per_symbol, std::move(on_frame),
                                    std::move(on_stop));
}

frame_receiver::sptr frame_receiver::make(const schedule& schedule,
                                          const std::string& receiver,
                                          std::vector<link_message> known,
                                          int samples_per_symbol,
                                          handler on_frame,
                                          std::function<void()> on_stop)
{
    auto store = link::file_store(schedule, schedule.receiver(receiver), std::move(known));
    return link::make_receiver({schedule, receiver}, std::move(store), samples_per_symbol,
                               std::move(on_frame), std::move(on_stop));
}

frame_receiver::sptr frame_receiver::make_test(const schedule& schedule,
                                               const std::string& receiver,
                                               int samples_per_symbol,
                                               handler on_frame,
                                               std::function<void()> on_stop)
{
    return link::make_test_receiver({schedule, receiver}, samples_per_symbol, std::move(on_frame),
                                    std::move(on_stop));
}

} // namespace gr::indexcoding
