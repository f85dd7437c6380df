#include "link_support.h"

#include "frame/frame_decoder.h"

#include <gnuradio/fec/cc_encoder.h>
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

std::vector<uint16_t> encoded(const bytes& data)
{
    std::vector<uint16_t> bits(8 * data.size());
    link::add_bits(data, 1, bits.data());
    return link::convolve(bits);
}

double agreement(const bytes& data, const std::vector<float>& llrs)
{
    const auto coded = encoded(data);
    return std::inner_product(coded.begin(), coded.end(), llrs.begin(), 0.0);
}

link::packed_header resealed(link::packed_header packed)
{
    bytes check;
    link::put(check, link::crc32(packed.data(), link::header_bytes - 4), 4);
    std::copy(check.begin(), check.end(), packed.end() - 4);
    return packed;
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
    EXPECT_EQ(encoded(data), std::vector<uint16_t>(expected.begin(), expected.end()));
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
        bytes decoded(1);
        decoder.decode(llrs.data(), 1, decoded.data());
        EXPECT_NEAR(agreement(decoded, llrs), best, 0.05);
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
            bytes decoded(data.size());
            decoder.decode(llrs.data(), data.size(), decoded.data());
            EXPECT_GE(agreement(decoded, llrs), agreement(data, llrs));
        }
}

TEST(header, fuzzed_bytes_are_refused_or_read_exactly)
{
    std::mt19937 random(4);
    std::map<link::header_state, int> seen;
    for (int trial = 0; trial < 20000; ++trial) {
        link::packed_header packed;
        for (uint8_t& byte : packed)
            byte = random() % 3 ? random() : 255 * (random() % 2);
        packed[0] %= 3;
        packed[1] %= 6;
        link::header fields;
        EXPECT_EQ(link::unpack(packed, fields), link::header_state::damaged);

        packed = resealed(packed);
        const link::header_state state = link::unpack(packed, fields);
        ++seen[state];
        if (state == link::header_state::good) {
            EXPECT_EQ(link::pack(fields), packed);
        }
        packed[random() % packed.size()] ^= 1 + random() % 255;
        EXPECT_EQ(link::unpack(packed, fields), link::header_state::damaged);
    }
    EXPECT_GT(seen[link::header_state::good], 1000);
    EXPECT_GT(seen[link::header_state::other_version], 1000);
}

TEST(frame_decoder, fuzzed_headers_over_a_payload_from_elsewhere_never_pass)
{
    std::mt19937 random(5);
    const std::vector<link_message> known(3, message_of(random_bytes(1000, random)));
    link::frame_decoder decoder(psk16(), "strong", known);
    const auto frame = std::make_unique<link::found_frame>();
    frame->symbols = test_frame(0);
    for (int trial = 0; trial < 100; ++trial) {
        link::header fields = test_header(trial % 2 ? random() : trial % 5 - 1);
        fields.test = false;
        fields.fec = random() % 2;
        fields.transfer = random();
        fields.label.length = uint64_t{random()} << 16;
        frame->header = link::pack(fields);
        frame->estimate.noise_variance = std::pow(10, trial % 12 - 8);
        EXPECT_EQ(decoder.decode(*frame).status, frame_status::bad_crc);
    }
}

TEST(frame_finder, survives_fuzzed_samples_and_then_finds_a_good_frame)
{
    std::mt19937 random(6);
    const samples good = shaped(test_frame(9).data(), sync::frame_symbols, 100, 2);
    link::frame_finder finder(2);
    link::frame_decoder decoder(psk16(), "blind", std::nullopt);
    const auto frame = std::make_unique<link::found_frame>();
    const auto good_frames = [&](const samples& heard) {
        int count = 0;
        finder.push(heard.data(), heard.size());
        while (finder.next(*frame)) {
            const frame_report report = decoder.decode(*frame);
            EXPECT_TRUE(std::isfinite(report.snr_db + report.sample + report.level_db));
            count += report.status == frame_status::ok && report.position == 9;
        }
        return count;
    };
    for (int trial = 0; trial < 60; ++trial) {
        // From within the preamble, the header or the payload: random bits, or a wild gain.
        samples heard = good;
        const float gain = std::pow(10.0f, static_cast<int>(random() % 60) - 40);
        for (size_t i = 200 + random() % 3000; i < heard.size(); ++i) {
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
