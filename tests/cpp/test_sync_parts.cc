#include "sync/channel/trend.h"
#include "sync/correlate.h"
#include "sync/pseudo_random.h"
#include "sync/pulse.h"
#include "sync/pulse_shaper.h"
#include "sync/symbols/phase_smoother.h"
#include "sync/symbols/posterior.h"

#include <gtest/gtest.h>

#include <numeric>
#include <random>

namespace
{

namespace sync = gr::indexcoding::sync;
using samples = std::vector<gr_complex>;

samples gaussian(size_t count, std::mt19937& random)
{
    std::normal_distribution<float> normal(0, std::sqrt(0.5f));
    samples values(count);
    for (gr_complex& value : values)
        value = {normal(random), normal(random)};
    return values;
}

template <class Check>
void on_every_target(Check check)
{
    for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        SCOPED_TRACE(hwy::TargetName(target));
        check();
    }
    hwy::SetSupportedTargetsForTest(0);
}

} // namespace

TEST(pseudo_random, is_splitmix64)
{
    EXPECT_EQ(sync::pseudo_random(0, 0), 0xe220a8397b1dcdafu);
    EXPECT_EQ(sync::pseudo_random(0, 1), 0x6e789e6aa1b965f4u);
}

TEST(pulse, worst_peak_takes_the_worst_sampling_phase)
{
    EXPECT_FLOAT_EQ(sync::worst_peak({1, -2, 3, 4, -1}, 2), 6);
}

TEST(correlate, is_right_on_every_simd_target)
{
    std::mt19937 random(0);
    const std::vector<float> taps{0.5, -1, 2, 0.25, 3};
    on_every_target([&] {
        for (const size_t count : {0, 1, 31, 32, 101}) {
            const samples in = gaussian(count + taps.size(), random);
            samples out(count);
            sync::correlate(&in[1], taps, count, out.data());
            for (size_t i = 0; i < count; ++i) {
                const auto sum =
                    std::inner_product(taps.begin(), taps.end(), &in[1 + i], gr_complex());
                EXPECT_LT(std::abs(out[i] - sum), 1e-5);
            }
        }
    });
}

TEST(pulse_shaper, convolves_across_calls)
{
    std::mt19937 random(1);
    const std::vector<float> taps{1, -2, 3, 5, 0.5, 7, -1};
    const samples sent = gaussian(48, random);
    samples expected(3 * 48 + taps.size()), got;
    for (size_t k = 0; k < 48; ++k)
        for (size_t i = 0; i < taps.size(); ++i)
            expected[3 * k + i] += sent[k] * taps[i];
    sync::pulse_shaper shaper(taps, 3);
    for (int first = 0; first < 48; first += 16) {
        shaper.shape(samples(sent.begin() + first, sent.begin() + first + 16), got);
        for (int i = 0; i < 48; ++i)
            EXPECT_LT(std::abs(got.at(i) - expected[3 * first + i]), 1e-5);
    }
}

TEST(weigh, agrees_with_bayes_rule_on_every_simd_target)
{
    std::mt19937 random(2);
    const samples points = gaussian(32, random), heard = gaussian(37, random);
    std::vector<uint16_t> all(32);
    std::iota(all.begin(), all.end(), 0);
    for (const auto& members : {all, std::vector<uint16_t>{0, 5, 24, 29}, {0}}) {
        sync::symbol_batch batch{};
        batch.count = heard.size();
        auto& [mask, llrs] = batch.priors.emplace_back();
        mask = 9;
        for (size_t i = 0; i < heard.size(); ++i) {
            batch.re[i] = heard[i].real();
            batch.im[i] = heard[i].imag();
            batch.offsets[i] = members == all ? 0 : random() % 32;
            llrs[i] = i % 5 - 2.0;
        }
        on_every_target([&] {
            sync::weigh(points, members, 0.3, batch);
            for (size_t i = 0; i < heard.size(); ++i) {
                std::complex<double> mean;
                double total = 0, power = 0, cross = 0, squares = 0;
                for (const uint16_t member : members) {
                    const gr_complex point = points[batch.offsets[i] ^ member];
                    const double prior = __builtin_parity(member & 9) * (i % 5 - 2.0);
                    const double weight = std::exp(prior - std::norm(heard[i] - point) / 0.3);
                    const double across = (heard[i] * std::conj(point)).imag();
                    total += weight;
                    mean += weight * std::complex<double>(point);
                    power += weight * std::norm(point);
                    cross += weight * across;
                    squares += weight * across * across;
                }
                EXPECT_NEAR(batch.mean_re[i], mean.real() / total, 4e-3);
                EXPECT_NEAR(batch.mean_im[i], mean.imag() / total, 4e-3);
                EXPECT_NEAR(batch.variance[i], power / total - std::norm(mean / total), 4e-3);
                EXPECT_NEAR(batch.across[i], squares / total - std::pow(cross / total, 2), 4e-3);
            }
        });
    }
}

TEST(phase_smoother, comes_near_the_best_smoother_for_any_wander_and_knows_its_error)
{
    std::mt19937 random(3);
    std::normal_distribution<double> normal;
    constexpr int cells = 4000;
    const double noise = 0.01;
    for (const double wander : {1e-4, 1e-3, 1e-2}) {
        std::vector<double> truth, phases(cells);
        std::vector<sync::carrier_reading> readings;
        for (double phase = 2; truth.size() < cells;) {
            truth.push_back(phase += 0.1 + std::sqrt(wander) * normal(random));
            const double reading = phase + std::sqrt(noise) * normal(random);
            readings.push_back({std::remainder(reading, 2 * M_PI), 1 / noise});
        }
        sync::phase_smoother smoother;
        smoother.add(readings.data(), cells, phases.data());
        double squares = 0;
        for (int cell = 0; cell < cells; ++cell)
            squares += std::pow(std::remainder(phases[cell] - truth[cell], 2 * M_PI), 2) / cells;
        // The Wiener smoother of a random walk in white noise.
        const double best = noise / std::sqrt(1 + 4 * noise / wander);
        EXPECT_NEAR(squares, best, 0.25 * best);
        EXPECT_NEAR(std::log(smoother.variance() / best), 0, std::log(2));
    }
}

TEST(trend, averages_a_still_series_and_follows_a_turning_one)
{
    std::mt19937 random(4);
    constexpr int steps = 100;
    const samples noise = gaussian(3 * steps, random);
    const auto turning = [](double time) { return std::polar(1.0, 0.1 * time); };
    sync::trend still, moving;
    sync::trend::value mean;
    for (int n = 0; n < steps; ++n) {
        const sync::trend::value level = 0.5f + 0.1f * noise[n];
        const sync::trend::value turned = turning(n) + sync::trend::value(0.1f * noise[steps + n]);
        still.add(&level, 0.01);
        moving.add(&turned, 0.01);
        mean += level / double(steps);
    }
    still.smooth();
    moving.smooth();
    EXPECT_LT(std::abs(still.at(0, 3).mean - mean), 1e-9);
    EXPECT_NEAR(still.at(0, 3).variance, 0.01 / steps, 1e-9);
    double squares = 0;
    for (double time = 0.5; time < steps; ++time)
        squares += std::norm(moving.at(0, time).mean - turning(time)) / steps;
    EXPECT_LT(squares, 0.003);
}
