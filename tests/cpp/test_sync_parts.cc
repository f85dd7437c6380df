#include "every_target.h"

#include "sync/correlate.h"
#include "sync/input/sample_loops.h"
#include "sync/pseudo_random.h"
#include "sync/pulse.h"
#include "sync/pulse_shaper.h"
#include "sync/symbols/carrier_track.h"
#include "sync/symbols/soft_decisions.h"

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
    for_every_target([&] {
        for (const size_t count : {0, 1, 31, 32, 101}) {
            const samples in = gaussian(count + taps.size(), random);
            samples out(count);
            sync::correlate(&in[1], taps, count, out.data());
            samples added(in.begin(), in.begin() + count);
            sync::add_correlation(&in[1], taps, count, added.data());
            for (size_t i = 0; i < count; ++i) {
                const auto sum =
                    std::inner_product(taps.begin(), taps.end(), &in[1 + i], gr_complex());
                EXPECT_LT(std::abs(out[i] - sum), 1e-5);
                EXPECT_LT(std::abs(added[i] - in[i] - sum), 1e-5);
            }
        }
    });
}

TEST(sample_loops, keep_only_the_parts_within_the_limits)
{
    samples in, expected;
    for (int repeat = 0; repeat < 7; ++repeat) {
        in.insert(in.end(), {{NAN, -3}, {2, -INFINITY}, {-1e-9f, 101}});
        expected.insert(expected.end(), {{0, -3}, {2, 0}, {0, 0}});
    }
    for_every_target([&] {
        samples out(in.size(), 9);
        sync::copy_within(1e-6f, 100, in.data(), in.size(), out.data());
        EXPECT_EQ(out, expected);
    });
}

TEST(sample_loops, agree_with_double_precision_at_any_length)
{
    using exact = std::complex<double>;
    std::mt19937 random(4);
    const sync::corrections how{{0.2f, -0.1f}, 1.5f, {0.9f, 0.1f}, {0.05f, -1.2f}, -4321.5, 0.37};
    for (const size_t count : {0, 1, 15, 16, 53, 20001}) {
        const samples in = gaussian(count, random);
        sync::power_sums sums{};
        std::vector<exact> corrected;
        for (size_t i = 0; i < count; ++i) {
            const exact z = exact(in[i]) - exact(how.dc);
            sums = {sums.plain + z, sums.energy + std::norm(z), sums.squares + z * z};
            corrected.push_back((std::clamp(z.real(), -1.5, 1.5) * exact(how.from_i) +
                                 std::clamp(z.imag(), -1.5, 1.5) * exact(how.from_q)) *
                                std::polar(1.0, how.phase + i * how.step));
        }
        for_every_target([&] {
            const sync::power_sums found = sync::sums_about(how.dc, in.data(), count);
            EXPECT_LE(std::abs(found.plain - sums.plain), 1e-5 * count);
            EXPECT_LE(std::abs(found.energy - sums.energy), 1e-5 * count);
            EXPECT_LE(std::abs(found.squares - sums.squares), 1e-5 * count);
            samples out(count);
            sync::correct(how, in.data(), count, out.data());
            for (size_t i = 0; i < count; ++i)
                ASSERT_LT(std::abs(exact(out[i]) - corrected[i]), 1e-6) << i << " of " << count;
        });
    }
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

TEST(soft_decisions, agree_with_bayes_rule_on_every_simd_target)
{
    std::mt19937 random(2);
    const samples scattered = gaussian(32, random), heard = gaussian(137, random);
    // 8 uneven levels on I by the high bits, times 4 on Q; and the same with nothing on Q.
    samples product, line;
    for (int word = 0; word < 32; ++word) {
        product.emplace_back(scattered[word / 4].real(), scattered[word % 4].imag());
        line.emplace_back(scattered[word].real());
    }
    std::vector<float> llrs;
    sync::payload_knowledge knowledge;
    for (size_t i = 0; i < heard.size(); ++i) {
        llrs.push_back(i % 5 - 2.0);
        knowledge.offsets.push_back(random() % 32);
    }
    const auto check = [&](const samples& points, const std::vector<uint16_t>& unknown,
                           uint16_t mask) {
        knowledge.runs = {{heard.size(), {{points, unknown}}, {{0, mask, llrs.data()}}}};
        sync::soft_decisions decisions;
        decisions.know(knowledge);
        decisions.decide(heard.data(), 0, heard.size(), 0.3);
        for (size_t i = 0; i < heard.size(); ++i) {
            std::complex<double> mean;
            double total = 0, power = 0, cross = 0, squares = 0;
            for (int chosen = 0; chosen < 1 << unknown.size(); ++chosen) {
                uint16_t word = knowledge.offsets[i];
                for (size_t k = 0; k < unknown.size(); ++k)
                    word ^= (chosen >> k & 1) * unknown[k];
                const gr_complex point = points[word];
                const double prior = __builtin_parity(word & mask) * llrs[i];
                const double weight = std::exp(prior - std::norm(heard[i] - point) / 0.3);
                const double across = (heard[i] * std::conj(point)).imag();
                total += weight;
                mean += weight * std::complex<double>(point);
                power += weight * std::norm(point);
                cross += weight * across;
                squares += weight * across * across;
            }
            ASSERT_LT(std::abs(std::complex<double>(decisions.means()[i]) - mean / total), 4e-3);
            ASSERT_NEAR(decisions.variances()[i], power / total - std::norm(mean / total), 4e-3);
            ASSERT_NEAR(decisions.across()[i], squares / total - std::pow(cross / total, 2), 4e-3);
        }
    };
    // Words and masks within an axis, and across the two.
    const std::vector<std::vector<uint16_t>> unknowns{
        {1, 2, 4, 8, 16}, {5, 24}, {1, 2, 12}, {1, 8, 16}, {}};
    for_every_target([&] {
        for (const samples& points : {scattered, product, line})
            for (const auto& unknown : unknowns)
                for (const uint16_t mask : {9, 20, 3})
                    check(points, unknown, mask);
    });
}

TEST(carrier_track, comes_near_the_best_smoother_for_any_phase_noise_and_knows_its_error)
{
    std::mt19937 random(3);
    std::normal_distribution<double> normal;
    constexpr int cells = 4000;
    const double noise = 0.01;
    for (const double wander : {1e-4, 1e-3, 1e-2}) {
        sync::carrier_track track;
        track.begin(cells);
        std::vector<double> truth;
        for (double phase = 2; truth.size() < cells;) {
            truth.push_back(phase += 0.1 + std::sqrt(wander) * normal(random));
            const double reading = phase + std::sqrt(noise) * normal(random);
            track.read_known(truth.size() - 1, {std::remainder(reading, 2 * M_PI), 1 / noise});
        }
        track.smooth(0, cells);
        double squares = 0;
        for (int cell = 0; cell < cells; ++cell) {
            const double error = std::arg(track.correction(sync::pilot_of(cell))) + truth[cell];
            squares += std::pow(std::remainder(error, 2 * M_PI), 2) / cells;
        }
        // The Wiener smoother of a random walk in white noise.
        const double best = noise / std::sqrt(1 + 4 * noise / wander);
        EXPECT_NEAR(squares, best, 0.25 * best);
        EXPECT_NEAR(std::log(track.variance() / best), 0, std::log(2));
    }
}

TEST(kalman_smoother, averages_a_still_series_and_tracks_a_turning_one_across_gaps)
{
    using value = std::complex<double>;
    std::mt19937 random(4);
    constexpr int steps = 100;
    const samples noise = gaussian(2 * steps, random);
    sync::trend_models models;
    for (int m = 1; m < sync::model_count; ++m)
        models[m] = {0, std::pow(10, -m), std::pow(10, 1 - m), 3};
    sync::kalman_smoother<value> still(models), moving(models);
    value mean;
    for (int n = 0; n < steps; ++n) {
        const bool missing = n % 10 == 0;
        const value level = 0.5f + 0.1f * noise[n];
        const value turned = std::polar(1.0, 0.1 * n) + value(0.1f * noise[steps + n]);
        still.add(&level, missing ? INFINITY : 0.01);
        moving.add(&turned, missing ? INFINITY : 0.01);
        mean += missing ? 0 : level / 90.0;
    }
    std::vector<sync::kalman_smoother<value>::estimate> found;
    still.smooth(found);
    EXPECT_LT(std::abs(found[3].level - mean), 1e-9);
    EXPECT_NEAR(found[3].variance, 0.01 / 90, 1e-9);
    moving.smooth(found);
    double squares = 0;
    for (int n = 0; n < steps; ++n)
        squares += std::norm(found[n].level - std::polar(1.0, 0.1 * n)) / steps;
    EXPECT_LT(squares, 0.003);
}
