#include <gnuradio/indexcoding/frame_transmitter.h>

#include "blocks/failure_note.h"
#include "frame/payload.h"
#include "sync/pulse.h"
#include "sync/pulse_shaper.h"

#include <gnuradio/io_signature.h>

#include <atomic>

namespace gr::indexcoding
{
namespace
{

using namespace link;

constexpr float peak = 0.89f;
//! Zeros that flush the pulse filter, and give a receiver the margin that it reads past a frame.
constexpr int flush_symbols = 2 * sync::pulse_reach + 16;
constexpr uint64_t max_positions = uint64_t{1} << 32;

//! Scaled so that no sequence of this design's symbols can exceed the peak.
sync::pulse_shaper safe_shaper(const design& design, int samples_per_symbol)
{
    auto taps = sync::pulse(sync::checked_samples_per_symbol(samples_per_symbol));
    float largest = 1;
    for (const gr_complex& point : design.points())
        largest = std::max(largest, std::abs(point));
    const float scale = peak / (largest * sync::worst_peak(taps, samples_per_symbol));
    for (float& tap : taps)
        tap *= scale;
    return {taps, samples_per_symbol};
}

//! Sends `frames` frames, whose positions start again after each `pass`.
class transmitter_impl : public frame_transmitter
{
public:
    transmitter_impl(const design& design,
                     header fields,
                     message_store store,
                     int samples_per_symbol,
                     uint64_t pass,
                     uint64_t frames)
        : sync_block("frame_transmitter",
                     io_signature::make(0, 0, 0),
                     io_signature::make(1, 1, sizeof(gr_complex))),
          d_design(design), d_fields(fields), d_store(std::move(store)),
          d_shaper(safe_shaper(design, samples_per_symbol)), d_pass(pass), d_frames(frames)
    {
        message_port_register_out(d_stats);
    }

    int work(int room, gr_vector_const_void_star&, gr_vector_void_star& outputs) override
    {
        return d_failure.guard(*d_logger, [&]() -> int {
            if (d_next == d_samples.size() && !refill())
                return WORK_DONE;
            const size_t count = std::min<size_t>(room, d_samples.size() - d_next);
            std::copy_n(&d_samples[d_next], count, static_cast<gr_complex*>(outputs[0]));
            d_next += count;
            return count;
        });
    }

    uint64_t frames() const override { return d_frames; }
    uint64_t frames_sent() const override { return d_sent; }
    std::string failure() const override { return d_failure.text(); }

private:
    bool refill()
    {
        if (d_frames && d_sent == d_frames)
            return false;
        d_fields.position = d_sent % d_pass;
        if (!d_fields.test)
            d_fields.label = d_store.messages()[d_fields.position % d_design.messages()].label;
        d_symbols.resize(sync::frame_symbols + (d_sent + 1 == d_frames ? flush_symbols : 0));
        build_frame(d_design, d_fields, d_store, d_symbols.data());
        d_shaper.shape(d_symbols, d_samples);
        d_next = 0;

        pmt::pmt_t stats = pmt::make_dict();
        stats = pmt::dict_add(stats, pmt::mp("frame"), pmt::from_long(d_sent));
        stats = pmt::dict_add(stats, pmt::mp("pass"), pmt::from_long(d_sent / d_pass));
        stats = pmt::dict_add(stats, pmt::mp("position"), pmt::from_long(d_fields.position));
        message_port_pub(d_stats, stats);
        ++d_sent;
        return true;
    }

    const pmt::pmt_t d_stats = pmt::mp("stats");
    design d_design;
    header d_fields;
    message_store d_store;
    sync::pulse_shaper d_shaper;
    const uint64_t d_pass;
    const uint64_t d_frames;
    std::atomic<uint64_t> d_sent = 0;
    failure_note d_failure;
    std::vector<gr_complex> d_symbols;
    std::vector<gr_complex> d_samples;
    size_t d_next = 0;
};

} // namespace

frame_transmitter::sptr frame_transmitter::make(const design& design,
                                                std::vector<link_message> messages,
                                                bool fec,
                                                int samples_per_symbol,
                                                uint32_t repeat)
{
    message_store store(std::move(messages), design.messages());
    const uint64_t size = block_bytes(design, fec);
    // A pass announces every message's label, one in each frame.
    uint64_t pass = design.messages();
    for (const link_message& message : store.messages())
        pass = std::max(pass, (message.label.length + size - 1) / size);
    if (pass > max_positions)
        throw std::invalid_argument("with this design a message has at most " +
                                    std::to_string(max_positions * size) + " bytes");
    const uint32_t fingerprint = fingerprint_of(design);
    const uint32_t transfer = transfer_of(fingerprint, fec, store.messages());
    const header fields{fec, false, fingerprint, transfer, 0, {}};
    return gnuradio::make_block_sptr<transmitter_impl>(design, fields, std::move(store),
                                                       samples_per_symbol, pass, pass * repeat);
}

frame_transmitter::sptr frame_transmitter::make_test(
    const design& design, uint32_t seed, bool fec, int samples_per_symbol, uint32_t frames)
{
    const header fields{fec, true, fingerprint_of(design), seed, 0, {}};
    return gnuradio::make_block_sptr<transmitter_impl>(design, fields, message_store({}, 0),
                                                       samples_per_symbol, max_positions, frames);
}

} // namespace gr::indexcoding
