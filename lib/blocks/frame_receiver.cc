#include <gnuradio/indexcoding/frame_receiver.h>

#include "blocks/failure_note.h"
#include "frame/frame_decoder.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/io_signature.h>
#include <gnuradio/sync_block.h>

namespace gr::indexcoding
{
namespace
{

using namespace link;

//! A stream item is one found_frame, rounded up to whole pages to keep the buffer small.
constexpr int item_size = 65536;
static_assert(sizeof(found_frame) <= item_size);

class finder_block : public gr::block
{
public:
    explicit finder_block(int samples_per_symbol)
        : block("frame_finder",
                io_signature::make(1, 1, sizeof(gr_complex)),
                io_signature::make(1, 1, item_size)),
          d_finder(samples_per_symbol)
    {
        // This makes the input buffer two frames long, so a radio runs on while one is measured.
        set_relative_rate(1, sync::frame_symbols * samples_per_symbol);
        set_tag_propagation_policy(TPP_DONT);
    }

    bool start() override
    {
        d_finished = false;
        return true;
    }

    void forecast(int, gr_vector_int& required) override
    {
        // Asking for nothing keeps the scheduler from stopping while frames are still inside.
        required[0] = d_starved && (d_finished || !input_ended()) ? 1 : 0;
    }

    int general_work(int,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        if (d_starved && available[0] > 0) {
            d_finder.push(static_cast<const gr_complex*>(inputs[0]), available[0]);
            consume_each(available[0]);
        } else if (d_starved && !d_finished && input_ended()) {
            d_finder.finish();
            d_finished = true;
        }
        d_starved = !d_finder.next(*static_cast<found_frame*>(outputs[0]));
        return d_starved ? 0 : 1;
    }

private:
    bool input_ended()
    {
        const auto input = detail()->input(0);
        const gr::thread::scoped_lock lock(*input->mutex());
        return input->done() && input->items_available() == 0;
    }

    frame_finder d_finder;
    bool d_starved = true;
    bool d_finished = false;
};

class decoder_block : public gr::sync_block
{
public:
    decoder_block(const design& design,
                  const std::string& receiver,
                  std::optional<std::vector<link_message>> known,
                  frame_receiver::handler on_frame,
                  std::function<void()> on_stop)
        : sync_block(
              "frame_decoder", io_signature::make(1, 1, item_size), io_signature::make(0, 0, 0)),
          d_decoder(design, receiver, std::move(known)), d_on_frame(std::move(on_frame)),
          d_on_stop(std::move(on_stop))
    {
        message_port_register_out(d_stats);
        message_port_register_out(d_symbols);
    }

    int work(int, gr_vector_const_void_star& inputs, gr_vector_void_star&) override
    {
        return failure.guard(*d_logger, [&] {
            const frame_report report =
                d_decoder.decode(*static_cast<const found_frame*>(inputs[0]));
            if (d_on_frame)
                d_on_frame(report);
            if (heard(d_stats))
                message_port_pub(d_stats, stats_of(report));
            if (heard(d_symbols) && !report.blocks.empty()) {
                const auto& symbols = d_decoder.payload();
                message_port_pub(
                    d_symbols,
                    pmt::cons(stats_of(report), pmt::init_c32vector(symbols.size(), symbols)));
            }
            return 1;
        });
    }

    bool stop() override
    {
        return failure.guard(*d_logger, [&] {
            if (d_on_stop)
                d_on_stop();
            return 0;
        }) == 0;
    }

    failure_note failure;

private:
    bool heard(const pmt::pmt_t& port) { return pmt::is_pair(message_subscribers(port)); }

    pmt::pmt_t stats_of(const frame_report& report) const
    {
        static constexpr const char* statuses[] = {
            "ok", "bad_crc", "bad_header", "other_version", "other_design", "other_mode"};
        pmt::pmt_t stats = pmt::make_dict();
        const auto add = [&](const char* key, const pmt::pmt_t& value) {
            stats = pmt::dict_add(stats, pmt::mp(key), value);
        };
        add("status", pmt::mp(statuses[static_cast<int>(report.status)]));
        add("crc_ok", pmt::from_bool(report.status == frame_status::ok));
        add("sample", pmt::from_double(report.sample));
        add("snr_db", pmt::from_double(report.snr_db));
        add("frequency_offset", pmt::from_double(report.frequency_offset));
        add("clock_offset_ppm", pmt::from_double(report.clock_offset_ppm));
        add("level_db", pmt::from_double(report.level_db));
        if (report.blocks.empty())
            return stats;
        add("position", pmt::from_long(report.position));
        if (d_decoder.contradicts_known(report))
            add("wrong_side_information", pmt::from_long(report.announced));
        if (d_decoder.test()) {
            long bits = 0, errors = 0;
            for (const received_block& block : report.blocks) {
                bits += 8 * block.bytes.size();
                errors += block.bit_errors;
            }
            add("bits", pmt::from_long(bits));
            add("bit_errors", pmt::from_long(errors));
        }
        return stats;
    }

    const pmt::pmt_t d_stats = pmt::mp("stats");
    const pmt::pmt_t d_symbols = pmt::mp("symbols");
    frame_decoder d_decoder;
    frame_receiver::handler d_on_frame;
    std::function<void()> d_on_stop;
};

class receiver_impl : public frame_receiver
{
public:
    receiver_impl(std::shared_ptr<finder_block> finder, std::shared_ptr<decoder_block> decoder)
        : hier_block2("frame_receiver",
                      io_signature::make(1, 1, sizeof(gr_complex)),
                      io_signature::make(0, 0, 0)),
          d_decoder(std::move(decoder))
    {
        connect(self(), 0, finder, 0);
        connect(finder, 0, d_decoder, 0);
        for (const char* port : {"stats", "symbols"}) {
            message_port_register_hier_out(pmt::mp(port));
            msg_connect(d_decoder, port, self(), port);
        }
    }

    std::string failure() const override { return d_decoder->failure.text(); }

private:
    std::shared_ptr<decoder_block> d_decoder;
};

frame_receiver::sptr assemble(const design& design,
                              const std::string& receiver,
                              std::optional<std::vector<link_message>> known,
                              int samples_per_symbol,
                              frame_receiver::handler on_frame,
                              std::function<void()> on_stop)
{
    return gnuradio::make_block_sptr<receiver_impl>(
        gnuradio::make_block_sptr<finder_block>(samples_per_symbol),
        gnuradio::make_block_sptr<decoder_block>(design, receiver, std::move(known),
                                                 std::move(on_frame), std::move(on_stop)));
}

} // namespace

frame_receiver::sptr frame_receiver::make(const design& design,
                                          const std::string& receiver,
                                          std::vector<link_message> known,
                                          int samples_per_symbol,
                                          handler on_frame,
                                          std::function<void()> on_stop)
{
    return assemble(design, receiver, std::move(known), samples_per_symbol, std::move(on_frame),
                    std::move(on_stop));
}

frame_receiver::sptr frame_receiver::make_test(const design& design,
                                               const std::string& receiver,
                                               int samples_per_symbol,
                                               handler on_frame)
{
    return assemble(design, receiver, std::nullopt, samples_per_symbol, std::move(on_frame), {});
}

} // namespace gr::indexcoding
