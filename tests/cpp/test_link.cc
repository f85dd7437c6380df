#include "every_target.h"
#include "link_support.h"

#include "fec/convolutional.h"
#include "frame/frame_sender.h"
#include "frame/receive/decoder_pool.h"
#include "frame/receive/pace.h"

#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/fec/cc_encoder.h>
#include <gnuradio/indexcoding/frame_receiver.h>
#include <gnuradio/indexcoding/frame_transmitter.h>
#include <gnuradio/top_block.h>
#include <gtest/gtest.h>

#include <cstring>
#include <map>

using namespace link_support;
using link::bytes;

namespace
{

bytes random_bytes(size_t count, std::mt19937& random)
{
    bytes data(count);
    for (uint8_t& byte : data)
        byte = random();
    return data;
}

bytes encoded(const bytes& data)
{
    bytes bits(link::coded_bits(8 * data.size()));
    link::make_code(fec_kind::cc)->encode(data, bits.size(), bits.data());
    return bits;
}

double agreement(const bytes& data, const std::vector<float>& llrs)
{
    const auto coded = encoded(data);
    return std::inner_product(coded.begin(), coded.end(), llrs.begin(), 0.0);
}

const link_coding short_ldpc{fec_kind::ldpc, {}, 1000};

samples test_signal(uint32_t number, const link_coding& coding)
{
    link::frame_sender sender(psk16(), coding, 2);
    const auto source = link::test_source(psk16(), sender.writer(), 5, 0);
    samples signal;
    sender.send(source->header(number), *source, true, signal);
    return signal;
}

//! The receiver without its blocks, at 2 samples a symbol.
class listener
{
public:
    listener(std::shared_ptr<link::block_store> store, size_t threads)
        : d_pool({psk16(), "strong"}, 2, std::move(store), threads)
    {
    }

    std::vector<frame_report> hear(const samples& heard)
    {
        d_finder.push(heard.data(), heard.size());
        for (sync::found_frame frame; d_finder.next(frame);)
            d_pool.add(frame, 0);
        std::vector<frame_report> reports;
        while (d_pool.size())
            reports.push_back(d_pool.take().report);
        return reports;
    }

private:
    link::any_header_reader d_headers;
    sync::frame_finder d_finder{2, d_headers};
    link::decoder_pool d_pool;
};

std::shared_ptr<link::block_store> strong_store()
{
    return link::test_store({psk16(), "strong"});
}

link_message message_of(const bytes& data)
{
    return {{data.size(), {}}, "", data};
}

} // namespace

TEST(convolutional, encodes_as_gr_fec_does)
{
    std::mt19937 random(1);
    const bytes data = random_bytes(50, random);
    bytes bits, expected(link::coded_bits(400));
    for (int i = 0; i < 400; ++i)
        bits.push_back(data[i / 8] >> (7 - i % 8) & 1);
    gr::fec::code::cc_encoder::make(400, 7, 2, {109, 79}, 0, CC_TERMINATED)
        ->generic_work(bits.data(), expected.data());
    EXPECT_EQ(encoded(data), expected);
}

TEST(convolutional, decodes_as_well_as_trying_every_message)
{
    std::mt19937 random(2);
    std::normal_distribution<float> normal;
    link::viterbi decoder;
    for (int trial = 0; trial < 200; ++trial) {
        std::vector<float> llrs(link::coded_bits(8));
        for (float& llr : llrs)
            llr = normal(random);
        double best = -1e9;
        for (int byte = 0; byte < 256; ++byte)
            best = std::max(best, agreement(bytes(1, byte), llrs));
        for_every_target([&] {
            bytes decoded(1);
            decoder.decode(llrs.data(), 1, decoded.data());
            EXPECT_NEAR(agreement(decoded, llrs), best, 0.05);
        });
    }
}

TEST(convolutional, long_blocks_at_any_scale_never_lose_to_the_message_sent)
{
    std::mt19937 random(3);
    std::normal_distribution<float> normal;
    link::viterbi decoder;
    for (const float scale : {1e-20f, 1.0f, 1e20f})
        for (const float noise : {0.0f, 0.7f, 1.0f}) {
            const bytes data = random_bytes(800, random);
            std::vector<float> llrs;
            for (const int bit : encoded(data))
                llrs.push_back(scale * (2 * bit - 1 + noise * normal(random)));
            for_every_target([&] {
                bytes decoded(data.size());
                decoder.decode(llrs.data(), data.size(), decoded.data());
                EXPECT_GE(agreement(decoded, llrs), agreement(data, llrs));
            });
        }
}

TEST(convolutional, a_sure_stretch_is_not_lost_among_far_surer_ones)
{
    std::mt19937 random(4);
    const bytes data = random_bytes(400, random);
    for (const float weaker : {3.0f, 1e2f, 1e4f}) {
        std::vector<float> llrs;
        for (const int bit : encoded(data))
            llrs.push_back((2 * bit - 1) * (llrs.size() / 300 == 5 ? weaker : 1e8f));
        bytes decoded(data.size());
        link::viterbi().decode(llrs.data(), data.size(), decoded.data());
        EXPECT_EQ(decoded, data) << weaker;
    }
}

TEST(receiver, survives_fuzzed_samples_and_then_finds_a_good_frame)
{
    std::mt19937 random(6);
    for (const link_coding& coding : {link_coding{fec_kind::cc, {}, 0}, short_ldpc}) {
        const samples good = test_signal(9, coding);
        listener receiver(strong_store(), 1);
        const auto good_frames = [&](const samples& heard) {
            int count = 0;
            for (const frame_report& report : receiver.hear(heard)) {
                EXPECT_TRUE(std::isfinite(report.snr_db + report.sample + report.level_db +
                                          report.sinr_db));
                count += report.status == frame_status::ok && report.position == 9;
            }
            return count;
        };
        for (int trial = 0; trial < 30; ++trial) {
            // From within the preamble, the header or the payload: random bits, or a wild gain.
            samples heard = good;
            const float gain = std::pow(10.0f, static_cast<int>(random() % 60) - 40);
            for (size_t i = 200 + random() % 5000; i < heard.size(); ++i) {
                const uint32_t bits = random();
                float wild;
                std::memcpy(&wild, &bits, sizeof wild);
                heard[i] = trial % 2 ? gr_complex(wild, -wild) : heard[i] * gain;
            }
            heard.resize(1 + random() % heard.size());
            good_frames(heard);
            EXPECT_GE(good_frames(good), 1) << trial;
        }
    }
}

TEST(decoder_pool, gives_the_same_reports_in_order_on_any_number_of_threads)
{
    std::mt19937 random(8);
    samples heard;
    for (uint32_t number = 0; number < 12; ++number) {
        // Frames that fail take longer, and so finish out of turn.
        samples signal =
            test_signal(number, number % 3 ? short_ldpc : link_coding{fec_kind::none, {}, 0});
        add_noise(signal, 0.2, random);
        heard.insert(heard.end(), signal.begin(), signal.end());
    }
    const auto alone = listener(strong_store(), 1).hear(heard);
    const auto together = listener(strong_store(), 4).hear(heard);
    ASSERT_EQ(alone.size(), 12u);
    ASSERT_EQ(together.size(), 12u);
    for (uint32_t number = 0; number < 12; ++number) {
        EXPECT_EQ(together[number].position, number);
        EXPECT_EQ(together[number].status, number % 3 ? frame_status::ok : frame_status::bad_crc);
        EXPECT_EQ(together[number].blocks.at(0).bytes, alone[number].blocks.at(0).bytes);
    }
}

TEST(mirror_memory, gives_a_second_try_to_a_frame_begun_before_the_way_was_known)
{
    link::mirror_memory memory;
    memory.passed(true);
    EXPECT_TRUE(memory.failed(false));
    EXPECT_FALSE(memory.failed(true));
}

TEST(pace, tells_a_lasting_lag_from_a_slow_moment)
{
    link::pace pace;
    // Each piece is 10 ms of samples.
    const auto take = [&](int pieces, double seconds_each) {
        bool behind = false;
        while (pieces--)
            behind = pace.is_behind(10000, seconds_each);
        return behind;
    };
    EXPECT_FALSE(take(100, 0.05));
    pace.set_sample_rate(1e6);
    EXPECT_FALSE(take(1, 0.09));
    EXPECT_FALSE(take(100, 0.009));
    EXPECT_FALSE(take(9, 0.02));
    EXPECT_TRUE(take(3, 0.02));
    EXPECT_TRUE(take(20, 0.005));
    EXPECT_FALSE(take(5, 0.005));
    EXPECT_EQ(pace.times_behind(), 1u);
}

TEST(link_blocks, carry_messages_in_a_cpp_flowgraph)
{
    std::mt19937 random(7);
    std::vector<link_message> messages;
    for (int m = 0; m < 4; ++m)
        messages.push_back(message_of(random_bytes(4 * 384, random)));
    std::map<int, bytes> received;
    const auto top = gr::make_top_block("link");
    top->connect(frame_transmitter::make(psk16(), messages), 0,
                 frame_receiver::make(psk16(), "blind", {}, 4,
                                      [&](const frame_report& report) {
                                          for (const received_block& block : report.blocks)
                                              for (const uint8_t byte : block.bytes)
                                                  received[block.message].push_back(byte);
                                      }),
                 0);
    top->run();
    EXPECT_EQ(received, (std::map<int, bytes>{{1, messages[0].bytes}, {4, messages[3].bytes}}));
}

TEST(link_blocks, keep_taking_samples_while_a_frame_is_being_reported)
{
    const samples symbols = test_frame(0);
    samples air = shaped(symbols.data(), symbols.size(), 500, 4);
    air.resize(air.size() + 1'000'000);
    const auto source = gr::blocks::vector_source_c::make(air);
    uint64_t taken_meanwhile = 0;
    const auto linger = [&](const frame_report&) {
        for (int waits = 0; waits < 3000 && taken_meanwhile < air.size(); ++waits) {
            std::this_thread::sleep_for(std::chrono::milliseconds(10));
            taken_meanwhile = source->nitems_written(0);
        }
    };
    const auto graph = gr::make_top_block("lingering");
    graph->connect(source, 0, frame_receiver::make_test(psk16(), "strong", 4, linger), 0);
    graph->run();
    EXPECT_EQ(taken_meanwhile, air.size());
}

TEST(link_blocks, are_freed_with_their_flowgraph)
{
    auto receiver = frame_receiver::make_test(psk16(), "blind");
    const std::weak_ptr<frame_receiver> watched = receiver;
    auto top = gr::make_top_block("link");
    top->connect(frame_transmitter::make_test(psk16(), 0, true, 4, 1), 0, receiver, 0);
    top->run();
    receiver.reset();
    top.reset();
    EXPECT_TRUE(watched.expired());
}

TEST(link_blocks, check_their_arguments)
{
    using std::invalid_argument;
    using messages = std::vector<link_message>;
    const design psk = psk16();
    EXPECT_THROW(frame_transmitter::make(psk, messages(3)), invalid_argument);
    EXPECT_THROW(frame_transmitter::make(psk, messages(4, {{2, {}}, "", {1}})), invalid_argument);
    EXPECT_THROW(frame_transmitter::make(psk, messages(4, {{}, FIXTURES "/absent", {}})),
                 invalid_argument);
    EXPECT_THROW(frame_receiver::make(psk, "strong", messages(2)), invalid_argument);
    EXPECT_THROW(frame_receiver::make_test(psk, "nobody"), invalid_argument);
    for (const int sps : {-4, 0, 1, 65}) {
        EXPECT_THROW(frame_transmitter::make_test(psk, 0, true, sps), invalid_argument);
        EXPECT_THROW(frame_receiver::make_test(psk, "blind", sps), invalid_argument);
    }
}
