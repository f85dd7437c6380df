#include "link_support.h"

#include "sync/correlate.h"
#include "sync/decision_tracker.h"
#include "sync/frame_estimator.h"
#include "sync/preamble_search.h"
#include "sync/pulse_shaper.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

using namespace link_support;

TEST(pseudo_random, is_splitmix64)
{
    EXPECT_EQ(sync::pseudo_random(0, 0), 0xe220a8397b1dcdafu);
    EXPECT_EQ(sync::pseudo_random(0, 1), 0x6e789e6aa1b965f4u);
}

TEST(matched_filter, recovers_symbols_and_slopes_between_samples)
{
    const sync::frame sent = test_frame(0);
    for (const int sps : {2, 3, 8}) {
        const double start = 30.37 * sps;
        const samples heard = shaped(&sent[1000], 100, start, sps);
        const sync::matched_filter value(sps, 20);
        const sync::matched_filter slope(sps, 4, sync::matched_filter::slope_per_symbol);
        for (int k = 0; k < 100; ++k) {
            const double time = start + k * sps;
            const gr_complex expected = sent[1000 + k] * std::polar(1.0f, 1.0f);
            EXPECT_LT(std::abs(value.at(heard.data(), time) - expected), 2e-3);
            const gr_complex rise = value.at(heard.data(), time + 0.05 * sps) -
                                    value.at(heard.data(), time - 0.05 * sps);
            EXPECT_LT(std::abs(slope.at(heard.data(), time) - rise * 10.0f), 0.15);
        }
    }
}

TEST(pulse, worst_peak_takes_the_worst_sampling_phase)
{
    EXPECT_FLOAT_EQ(sync::worst_peak({1, -2, 3, 4, -1}, 2), 6);
}

TEST(correlate, is_right_on_every_simd_target)
{
    std::mt19937 random(0);
    const std::vector<float> taps{0.5, -1, 2, 0.25, 3};
    for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        for (const size_t count : {0, 1, 31, 32, 101}) {
            samples in(count + taps.size()), out(count);
            add_noise(in, 1, random);
            sync::correlate(&in[1], taps, count, out.data());
            for (size_t i = 0; i < count; ++i) {
                const auto sum =
                    std::inner_product(taps.begin(), taps.end(), &in[1 + i], gr_complex());
                EXPECT_LT(std::abs(out[i] - sum), 1e-5) << hwy::TargetName(target);
            }
        }
    }
    hwy::SetSupportedTargetsForTest(0);
}

TEST(pulse_shaper, convolves_across_calls)
{
    const std::vector<float> taps{1, -2, 3, 5, 0.5, 7, -1};
    const sync::frame sent = test_frame(0);
    samples expected(3 * 48 + taps.size()), got;
    for (size_t k = 0; k < 48; ++k)
        for (size_t i = 0; i < taps.size(); ++i)
            expected[3 * k + i] += sent[1000 + k] * taps[i];
    sync::pulse_shaper shaper(taps, 3);
    for (int first = 0; first < 48; first += 16) {
        shaper.shape(samples(&sent[1000 + first], &sent[1016 + first]), got);
        for (int i = 0; i < 48; ++i)
            EXPECT_LT(std::abs(got.at(i) - expected[3 * first + i]), 1e-5);
    }
}

TEST(preamble_search, finds_time_and_frequency_at_2_db)
{
    std::mt19937 random(1);
    sync::preamble_search search(4);
    for (int trial = 0; trial < 40; ++trial) {
        const double start = 500 + trial * 0.3, frequency = 2 * M_PI * 0.07 * (trial - 20) / 20;
        samples heard = shaped(test_frame(0).data(), 300, start, 4, frequency);
        add_noise(heard, 4 / 1.58, random);
        const auto found = search.find(heard.data(), 20, 500);
        ASSERT_TRUE(found);
        EXPECT_NEAR(20 + 2 * found->step, start, 1.8);
        EXPECT_NEAR(found->frequency, frequency, 0.006);
    }
}

TEST(preamble_search, ignores_noise_payloads_and_tones)
{
    std::mt19937 random(2);
    sync::preamble_search search(2);
    samples noise(100000), tone(100000);
    add_noise(noise, 1, random);
    for (size_t i = 0; i < tone.size(); ++i)
        tone[i] = std::polar(1.0, 1e-5 * i * i);
    for (const samples& heard : {noise, tone, shaped(&test_frame(0)[128], 7000, 100, 2)})
        EXPECT_FALSE(search.find(heard.data(), 10, heard.size() - 400));
}

TEST(phase_track, comes_near_the_best_smoother_for_any_wander)
{
    std::mt19937 random(3);
    std::normal_distribution<double> normal;
    const double noise = 0.01;
    for (const double wander : {1e-4, 1e-3, 1e-2}) {
        double squares = 0;
        for (int trial = 0; trial < 20; ++trial) {
            sync::per_cell<double> truth;
            sync::per_cell<sync::phase_reading> readings;
            double phase = trial;
            for (int cell = 0; cell < sync::frame_cells; ++cell) {
                truth[cell] = phase += 0.1 + std::sqrt(wander) * normal(random);
                const double reading = phase + std::sqrt(noise) * normal(random);
                readings[cell] = {std::remainder(reading, 2 * M_PI), 1 / noise};
            }
            const sync::phase_track track(readings, sync::frame_cells);
            for (int cell = 0; cell < sync::frame_cells; ++cell)
                squares += std::pow(std::remainder(track.phase(cell) - truth[cell], 2 * M_PI), 2);
        }
        // The Wiener smoother of a random walk in white noise.
        const double best = noise / std::sqrt(1 + 4 * noise / wander);
        EXPECT_NEAR(squares / (20 * sync::frame_cells), best, 0.25 * best);
    }
}

TEST(frame_estimator, recovers_the_channel_from_a_rough_start)
{
    std::mt19937 random(4);
    const sync::opening known = link::opening_of(link::pack(test_header(0)));
    sync::frame_estimator estimator(2);
    for (const double stretch : {-200e-6, 0.0, 50e-6}) {
        samples heard =
            shaped(test_frame(0).data(), sync::frame_symbols, 100.6, 2 + 2 * stretch, 0.3);
        add_noise(heard, 2 * 0.01, random);
        for (gr_complex& sample : heard)
            sample = sample * 0.02f + gr_complex(0.1, -0.3);

        const sync::opening opening = estimator.read_opening(heard.data(), 100, 0.302);
        for (int place = 0; place < sync::opening_symbols; ++place)
            ASSERT_GT(opening[place] * known[place], 0);
        sync::frame symbols;
        estimator.read_frame(heard.data(), 100, known, symbols);
        const sync::channel_estimate& found = estimator.estimate();
        EXPECT_NEAR(found.start, 0.6, 0.02);
        EXPECT_NEAR(found.stretch, stretch, 4e-6);
        EXPECT_NEAR(found.frequency, 0.3 / (1 + stretch), 2e-5);
        EXPECT_NEAR(found.gain, 0.02, 2e-4);
        EXPECT_NEAR(found.noise_variance, 0.01, 1e-3);
    }
}

TEST(decision_tracker, side_information_sharpens_the_phase)
{
    std::mt19937 random(5);
    std::normal_distribution<float> step(0, 0.01);
    const design psk = psk16();
    sync::frame heard = test_frame(0);
    add_noise(heard, 0.2, random);
    const sync::frame noisy = heard;
    float phase = 2;
    for (int place = 0; place < sync::frame_symbols; ++place)
        heard[place] *= std::polar(1.0f, phase += step(random));

    const auto squared_error = [&](const receiver_spec& receiver) {
        link::message_store none({}, 0);
        sync::decision_tracker tracker(psk, receiver);
        tracker.track(heard, link::opening_of(link::pack(test_header(0))), 0.2,
                      link::codewords_of(psk, test_header(0), receiver.knows, none).data());
        double sum = 0;
        for (int i = 0; i < sync::payload_symbols; ++i) {
            const gr_complex ideal = noisy[sync::data_place(sync::opening_cells, i)];
            sum += std::pow(std::arg(tracker.payload()[i] / ideal), 2);
        }
        return sum / sync::payload_symbols;
    };
    // Wiener smoothers that know every symbol, and only one in 32.
    const double all_known = 0.5 * std::sqrt(1e-4 * 0.1), pilots_only = all_known * std::sqrt(32);
    EXPECT_LT(squared_error(psk.receiver("strong")), 1.5 * all_known);
    EXPECT_LT(squared_error(psk.receiver("blind")), 1.5 * pilots_only);
}
