#include "link_support.h"

#include "sync/correlate.h"
#include "sync/pseudo_random.h"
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
    const samples sent = test_frame(0);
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
    const samples sent = test_frame(0);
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
