#include "scene.h"

#include <gnuradio/blocks/copy.h>
#include <gnuradio/blocks/null_sink.h>
#include <gnuradio/digital/chunks_to_symbols.h>
#include <gnuradio/digital/constellation_decoder_cb.h>
#include <gnuradio/digital/constellation_soft_decoder_cf.h>
#include <gnuradio/indexcoding/demapper.h>
#include <gnuradio/indexcoding/encoder.h>
#include <gnuradio/indexcoding/mapper.h>
#include <gnuradio/top_block.h>

#include <chrono>
#include <cstring>
#include <thread>

namespace benchmark
{
namespace
{

//! Repeats one pass by memcpy. The stock vector source goes item by item, and would be the limit.
class loop_source : public gr::sync_block
{
public:
    loop_source(const void* items, int size)
        : sync_block(
              "loop_source", gr::io_signature::make(0, 0, 0), gr::io_signature::make(1, 1, size)),
          d_items(static_cast<const char*>(items)), d_size(size)
    {
    }

    int work(int room, gr_vector_const_void_star&, gr_vector_void_star& outputs) override
    {
        const size_t at = nitems_written(0) % pass, count = std::min<size_t>(room, pass - at);
        std::memcpy(outputs[0], d_items + at * d_size, count * d_size);
        return count;
    }

private:
    const char* d_items;
    size_t d_size;
};

//! Msymbol/s through a block with a source on each input, in one short spell.
double rate(const gr::block_sptr& block, const std::vector<const void*>& inputs)
{
    const auto graph = gr::make_top_block("benchmark");
    for (size_t port = 0; port < inputs.size(); ++port) {
        const int size = block->input_signature()->sizeof_stream_item(port);
        graph->connect(gnuradio::make_block_sptr<loop_source>(inputs[port], size), 0, block, port);
    }
    const int size = block->output_signature()->sizeof_stream_item(0);
    graph->connect(block, 0, gr::blocks::null_sink::make(size), 0);

    using clock = std::chrono::steady_clock;
    graph->start();
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
    // From the end of one call to the end of another, or a slow block's rate would be too coarse.
    const auto next_call = [&] {
        const uint64_t before = block->nitems_read(0);
        while (block->nitems_read(0) == before)
            std::this_thread::sleep_for(std::chrono::microseconds(200));
        return std::pair(block->nitems_read(0), clock::now());
    };
    const auto [first, start] = next_call();
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
    const auto [last, end] = next_call();
    graph->stop();
    graph->wait();
    return (last - first) / std::chrono::duration<double, std::micro>(end - start).count();
}

} // namespace

comparison time_flowgraphs(const scene& scene)
{
    using namespace gr::digital;
    const std::vector<const void*> samples{scene.samples.data()};
    comparison found;
    found.copy = rate(gr::blocks::copy::make(sizeof(gr_complex)), samples);
    for (const auto& [name, decider] : scene.deciders)
        found.peers.emplace_back(name,
                                 rates{rate(constellation_decoder_cb::make(decider), samples)});
    rates& stock = found.peers[0].second;
    stock.exact = rate(constellation_soft_decoder_cf::make(scene.deciders[0].second), samples);
    stock.approximate = rate(constellation_soft_decoder_cf::make(scene.tabulated), samples);

    const size_t last = scene.receivers.size() - 1;
    for (const size_t chosen : {size_t{0}, scene.length == 4 ? 1 : last / 2, last}) {
        const auto& [label, made, spec, known] = scene.receivers[chosen];
        auto inputs = samples;
        for (const auto& stream : known)
            inputs.push_back(stream.data());
        using rule = soft_demapper::rule;
        const float variance = scene.noise_variance;
        found.ours.emplace_back(
            label,
            rates{rate(demapper::make(made, spec.name), inputs),
                  rate(soft_demapper::make(made, spec.name, rule::exact, variance), inputs),
                  rate(soft_demapper::make(made, spec.name, rule::max_log, variance), inputs)});
    }
    return found;
}

comparison time_transmit_flowgraphs(const scene& scene)
{
    const design& made = scene.receivers[0].made;
    std::vector<uint16_t> words;
    for (const gr_complex& point : scene.sent)
        words.push_back(std::find(scene.points.begin(), scene.points.end(), point) -
                        scene.points.begin());
    const std::vector<uint8_t> chunks(words.begin(), words.end());
    const std::vector<const void*> messages(made.messages(), scene.receivers[0].known[0].data());

    using namespace gr::digital;
    comparison found;
    found.copy = rate(gr::blocks::copy::make(sizeof(gr_complex)), {scene.samples.data()});
    found.peers = {
        {"chunks_to_symbols_bc", {rate(chunks_to_symbols_bc::make(scene.points), {chunks.data()})}},
        {"chunks_to_symbols_sc", {rate(chunks_to_symbols_sc::make(scene.points), {words.data()})}}};
    found.ours = {{"encoder", {rate(encoder::make(made), messages)}},
                  {"mapper", {rate(mapper::make(made), {words.data()})}}};
    return found;
}

} // namespace benchmark
