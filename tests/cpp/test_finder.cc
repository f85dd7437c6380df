#include "air.h"

#include "sync/input/moments.h"

#include <gtest/gtest.h>

using namespace air;

TEST(frame_finder, reads_extended_headers_at_minus_4_db_and_sees_mirroring)
{
    std::mt19937 random(1);
    headers reader(10);
    for (int trial = 0; trial < 10; ++trial) {
        channel room;
        room.esn0_db = -4;
        room.start += 123.4 * trial;
        room.frequency = 0.25 * (trial - 4.5) / 4.5;
        samples heard = room.carry(frame(reader.layout(true), 4, 1, random).symbols, random);
        for (gr_complex& sample : heard)
            sample = trial % 2 ? std::conj(sample) : sample;
        const auto found = find(heard, reader, room.sps);
        ASSERT_EQ(found.size(), 1u);
        ASSERT_TRUE(found[0].header);
        EXPECT_EQ(found[0].header->layout->symbols(), reader.layout(true).symbols());
        EXPECT_EQ(found[0].estimate.mirrored, trial % 2 == 1);
        EXPECT_NEAR(found[0].estimate.start / room.sps, room.start, 0.6);
        EXPECT_NEAR(found[0].estimate.frequency / turn, room.frequency * (trial % 2 ? -1 : 1),
                    2e-4);
    }
}

TEST(frame_finder, a_lone_frame_needs_only_its_own_silence)
{
    std::mt19937 random(2);
    for (const bool extended : {false, true})
        for (const double start : {24, 1150, 1154}) {
            headers reader(extended ? 1 : 201);
            const frame sent(reader.layout(extended), 4, 4, random);
            channel room;
            room.start = start;
            samples heard = room.carry(sent.symbols, random);
            // The pulse's delay takes 24 symbols of the silence.
            heard.resize((start + sent.symbols.size() + (extended ? 192 : 64) - 24) * room.sps);
            EXPECT_EQ(find(heard, reader, room.sps, 0.25, false).size(), 1u);
        }
}

TEST(frame_finder, follows_a_carrier_that_drifts_out_of_its_range)
{
    std::mt19937 random(3);
    headers reader(4);
    const frame sent(reader.layout(false), 4, 4, random);
    channel room;
    room.esn0_db = 10;
    samples heard, last;
    for (room.frequency = 0.25; room.frequency < 0.4; room.frequency += 0.02) {
        last = room.carry(sent.symbols, random);
        heard.insert(heard.end(), last.begin(), last.end());
    }
    EXPECT_EQ(find(heard, reader, room.sps).size(), 8u);
    EXPECT_TRUE(find(last, reader, room.sps).empty());
    EXPECT_EQ(find(last, reader, room.sps, 0.4).size(), 1u);
}

TEST(frame_finder, ignores_noise_payloads_and_tones)
{
    std::mt19937 random(4);
    std::normal_distribution<float> normal;
    headers reader;
    samples noise(60000), chirp(60000);
    for (size_t i = 0; i < noise.size(); ++i) {
        noise[i] = {normal(random), normal(random)};
        chirp[i] = std::polar(1.0, 2e-5 * i * i);
    }
    const samples payload =
        channel().carry(frame(reader.layout(false), 1, 1, random).payload, random);
    for (const samples& heard : {noise, chirp, payload})
        EXPECT_TRUE(find(heard, reader, 2).empty());
}

TEST(level_of, counts_clipped_samples_and_steps_at_any_scale)
{
    std::mt19937 random(5);
    std::normal_distribution<float> normal;
    const auto level = [&](auto bend) {
        samples values(4000);
        for (gr_complex& value : values)
            value = bend(gr_complex{normal(random), normal(random)}) * 0.013f;
        return sync::level_of(values.data(), values.size());
    };
    const auto converter = [](float steps, float top) {
        return [=](gr_complex x) {
            return gr_complex(std::clamp(std::round(x.real() * steps), -top, top),
                              std::clamp(std::round(x.imag() * steps), -top, top));
        };
    };
    // Two Gaussians, either of which passes 2 deviations; and one Rayleigh that does.
    EXPECT_NEAR(level(converter(63.5, 127)).clipping, 1 - 0.9545 * 0.9545, 0.015);
    EXPECT_NEAR(level([](gr_complex x) { return x / std::max(std::abs(x) / 2, 1.0f); }).clipping,
                std::exp(-2), 0.015);
    EXPECT_EQ(level([](gr_complex x) { return gr_complex(x.real()); }).clipping, 0);
    EXPECT_EQ(level([](gr_complex x) { return gr_complex(std::max(x.real(), 0.0f)); }).clipping, 0);
    EXPECT_LT(level(converter(20, 127)).clipping, 0.002);
    EXPECT_NEAR(level(converter(63.5, 127)).resolution_bits, 8, 0.02);
    EXPECT_EQ(level(converter(0.3, 127)).resolution_bits, 1);
    EXPECT_EQ(level(converter(0.3, 127)).clipping, 0);
    EXPECT_EQ(level(converter(0, 127)).resolution_bits, 0);
}
