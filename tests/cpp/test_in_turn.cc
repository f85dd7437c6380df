#include "fec/in_turn/in_turn_decoder.h"
#include "fec/in_turn/information.h"

#include <gtest/gtest.h>

#include <random>

using namespace gr::indexcoding;
using namespace gr::indexcoding::link;
using effort = in_turn_decoder::effort;

namespace
{

std::vector<gr_complex> natural_psk(int bits)
{
    std::vector<gr_complex> points;
    for (int k = 0; k < 1 << bits; ++k)
        points.emplace_back(std::polar(1.0, 2 * M_PI * k / (1 << bits)));
    return points;
}

//! On natural 8-PSK, x3 picks one of two interleaved QPSK sets, and x1 a half of the circle.
design uncoded_8psk()
{
    return {3, {{"last", {3}, {}}}, {{1}, {2}, {3}}, modulation::psk, natural_psk(3)};
}

//! One random block through AWGN.
struct trial {
    static constexpr size_t length = 2000;

    trial(const design& design, const std::vector<double>& rates, double esn0_db, int seed)
        : whitening(length * design.parts().size()),
          snrs(whitening.size(), std::pow(10, esn0_db / 10))
    {
        std::mt19937 random(seed);
        for (const double rate : rates) {
            sizes.push_back(length * rate / 8);
            for (uint8_t& byte : messages.emplace_back(sizes.back()))
                byte = random();
        }
        for (size_t i = 0; i < whitening.size(); ++i)
            whitening[i] = random() % design.parts()[i / length].points.size();

        // Each message is encoded by itself, which the library avoids.
        std::vector<uint16_t> words = whitening;
        bytes bits(length);
        for (size_t m = 0; m < messages.size(); ++m) {
            make_code(fec_kind::ldpc)->encode(messages[m], length, bits.data());
            for (size_t i = 0; i < words.size(); ++i)
                words[i] ^= bits[i % length] * design.parts()[i / length].rows[m];
        }
        std::normal_distribution<float> noise(0, std::sqrt(0.5f / snrs[0]));
        for (size_t i = 0; i < words.size(); ++i)
            symbols.push_back(design.parts()[i / length].points[words[i]] +
                              gr_complex{noise(random), noise(random)});
    }

    bool decodes(const design& design, const receiver_spec& receiver, effort how) const
    {
        std::vector<bytes> known(messages.size());
        for (const int message : receiver.knows)
            known[message - 1] = messages[message - 1];
        in_turn_decoder decoder(design, receiver.wants);
        block_progress block = decoder.begin(length, sizes, known, whitening);
        const bool confirmed = decoder.decode(block, symbols.data(), snrs.data(), how);
        for (size_t j = 0; confirmed && j < receiver.wants.size(); ++j)
            EXPECT_EQ(block.wanted[j], messages[receiver.wants[j] - 1]);
        return confirmed;
    }

    std::vector<uint32_t> sizes;
    std::vector<bytes> messages;
    std::vector<uint16_t> whitening;
    std::vector<float> snrs;
    std::vector<gr_complex> symbols;
};

bool first_decodes(const design& design, const std::vector<double>& rates, double db, effort how)
{
    return trial(design, rates, db, 1).decodes(design, design.receivers()[0], how);
}

} // namespace

TEST(information, of_bpsk_is_its_capacity)
{
    // The limits of rates 1/4, 1/2 and 3/4: Eb/N0 of -0.79, 0.19 and 1.63 dB.
    for (const auto& [rate, ebn0_db] : {std::pair(0.25, -0.79), {0.5, 0.19}, {0.75, 1.63}}) {
        const float noise_variance = std::pow(10, -ebn0_db / 10) / rate;
        EXPECT_NEAR(information_of_sums(natural_psk(1), {1}, noise_variance)[1], rate, 0.01);
    }
    EXPECT_NEAR(margin_db(0.75f, 0.25f), 1.63 + 0.79 + 10 * std::log10(3), 0.1);
}

TEST(in_turn, reaches_a_message_that_is_lost_alone)
{
    // With x1 and x2 known, two neighbours are left. Their limit at rate 1/2 is 5.5 dB.
    const std::vector<double> rates(3, 0.5);
    EXPECT_FALSE(first_decodes(uncoded_8psk(), rates, 7, effort::alone));
    EXPECT_TRUE(first_decodes(uncoded_8psk(), rates, 7, effort::in_turn));
    // There, 8-PSK carries less than 1.5 bits.
    EXPECT_FALSE(first_decodes(uncoded_8psk(), rates, 2, effort::full));
}

TEST(in_turn, uses_messages_of_other_rates_one_by_one)
{
    EXPECT_TRUE(first_decodes(uncoded_8psk(), {0.3, 0.4, 0.5}, 7, effort::in_turn));
    EXPECT_FALSE(first_decodes(uncoded_8psk(), {0.9, 0.8, 0.5}, 7, effort::full));
}

TEST(in_turn, gains_from_soft_output_where_no_sum_stands_out)
{
    std::vector<gr_complex> points;
    for (const int place : {9, 2, 14, 7, 0, 11, 5, 12, 3, 15, 8, 1, 13, 6, 10, 4})
        points.push_back(natural_psk(4)[place]);
    const design scrambled(4, {{"R", {1}, {}}}, {{1}, {2}, {3}, {4}}, modulation::psk, points);
    const auto threshold = [&](effort how) {
        double low = 0;
        for (double step = 8; step > 0.1; step /= 2)
            low += first_decodes(scrambled, {0.5, 0.5, 0.5, 0.5}, low + step, how) ? 0 : step;
        return low;
    };
    EXPECT_LT(threshold(effort::full), threshold(effort::in_turn) - 0.2);
}

TEST(in_turn, combines_symbols_whose_sums_are_no_codewords)
{
    const design::signal_set bpsk{modulation::psk, natural_psk(1)};
    const design chain(3, {{"end", {1}, {3}}}, {{1, 2}, {2, 3}}, {bpsk, bpsk});
    EXPECT_TRUE(first_decodes(chain, {0.5, 0.5, 0.5}, -1, effort::in_turn));
    EXPECT_FALSE(first_decodes(chain, {0.5, 0.5, 0.5}, -1, effort::alone));
    // Neither symbol can be decoded here, but the sum of both can.
    EXPECT_TRUE(first_decodes(chain, {0.2, 0.9, 0.5}, 0, effort::in_turn));
}

TEST(in_turn, decodes_random_split_codes_with_mixed_rates)
{
    std::mt19937 random(2);
    for (int round = 0; round < 12; ++round) {
        // Coded bit k is message k, some later ones, and some of the three that are known.
        std::vector<std::vector<int>> code;
        for (int k = 1; k <= 6; ++k) {
            code.push_back({k});
            for (int m = k + 1; m <= 9; ++m)
                if (random() % 2)
                    code.back().push_back(m);
        }
        std::shuffle(code.begin(), code.end(), random);
        std::vector<double> rates;
        for (int m = 0; m < 9; ++m)
            rates.push_back(0.3 + 0.2 * (random() % (1 + round % 3)));
        const design split(9, {{"R", {1 + round % 3, 4 + round % 3}, {7, 8, 9}}}, code,
                           {{modulation::psk, natural_psk(3)},
                            {modulation::psk, natural_psk(1)},
                            {modulation::psk, natural_psk(2)}});
        EXPECT_TRUE(first_decodes(split, rates, 14, effort::full)) << round;
    }
}

TEST(in_turn, gives_up_on_a_message_that_its_side_information_cannot_reach)
{
    const design swap(2, {{"A", {1}, {2}}}, {{1, 2}}, modulation::psk, natural_psk(1));
    EXPECT_FALSE(trial(swap, {0.5, 0.5}, 20, 3).decodes(swap, {"A", {1}, {}}, effort::full));
}
