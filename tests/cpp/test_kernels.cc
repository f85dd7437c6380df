#include "every_target.h"
#include "kernels/demap.h"
#include "kernels/lanes/sums.h"
#include "kernels/plain_demap.h"
#include "kernels/search/slicer.h"
#include "kernels/xor_rows.h"
#include "random_design.h"

#include <cstring>

using namespace gr::indexcoding;
using namespace gr::indexcoding::kernels;

namespace
{

//! Streams that start off any vector boundary and end where their allocation does.
template <class T>
struct streams {
    std::vector<std::vector<T>> storage;
    std::vector<T*> starts;

    streams(size_t number, size_t length) : storage(number, std::vector<T>(length + 1))
    {
        for (auto& stream : storage)
            starts.push_back(stream.data() + 1);
    }
    T* operator[](size_t stream) const { return starts[stream]; }
};

struct trial {
    design made;
    receiver_view view;
    streams<gr_complex> samples;
    streams<uint8_t> known;
    streams<float> known_llrs;
    streams<uint16_t> offsets;
    observations in;

    //! Any point with a little noise, or with `wild`, any bit pattern at all.
    trial(std::mt19937& random, design design, size_t count, bool fading, bool wild = false)
        : made(design), view(made, made.receiver("R")),
          samples(2, count * made.symbols_per_codeword()), known(view.known_rows.size(), count),
          known_llrs(view.known_rows.size(), count), offsets(1, count),
          in{count, samples[0], known.starts.data(), offsets[0], fading ? samples[1] : nullptr}
    {
        std::normal_distribution<float> normal;
        for (size_t i = 0; i < count * made.symbols_per_codeword(); ++i) {
            samples[1][i] = fading ? gr_complex(normal(random), normal(random)) : 1;
            const float spread = std::pow(10.0f, 1 - float(random() % 5));
            samples[0][i] = samples[1][i] * made.points()[random() % made.points().size()] +
                            spread * gr_complex(normal(random), normal(random));
            for (gr_complex* stream : samples.starts)
                if (wild)
                    stream[i] = {any_float(random), any_float(random)};
        }
        for (size_t i = 0; i < count; ++i) {
            const float sureness[] = {0, 1, 5, 5, 100, 1e6, INFINITY, NAN};
            for (float* stream : known_llrs.starts)
                stream[i] = wild ? any_float(random) : normal(random) * sureness[random() % 8];
            for (uint8_t* stream : known.starts)
                stream[i] = random();
            offsets[0][i] = random();
        }
    }

    void know_by_llrs()
    {
        in.known = nullptr;
        in.known_llrs = known_llrs.starts.data();
        // The reference weighs every codeword.
        in.count = std::min<size_t>(in.count, 17 + (4096 >> view.bits()));
    }

    //! How much a codeword's distances may be rounded.
    float rounding(size_t codeword) const
    {
        float sum = 0;
        for (int k = 0; k < made.symbols_per_codeword(); ++k) {
            const size_t at = codeword * made.symbols_per_codeword() + k;
            const float gain = std::abs(samples[1][at]);
            sum += 2e-6 * gain * (gain + std::abs(samples[0][at]));
        }
        return sum;
    }

    static float any_float(std::mt19937& random)
    {
        const float special[] = {0, -0.0f, 1, NAN, INFINITY, -INFINITY, 3e38f, 1e-42f};
        const uint32_t bits = random();
        float value;
        std::memcpy(&value, &bits, sizeof value);
        return random() % 2 ? value : special[random() % std::size(special)];
    }

    streams<float> plain_llrs(float variance, bool exact)
    {
        streams<float> llrs(view.wanted, in.count);
        plain_demap plain(made.modulation(), made.points(), view);
        for (size_t i = 0; i < in.count; ++i)
            plain.llrs(in, i, variance, exact, llrs.starts.data());
        return llrs;
    }

    streams<float> fast_llrs(float variance, bool exact)
    {
        streams<float> llrs(view.wanted, in.count);
        demap fast(made, made.receiver("R"));
        (fast.*(exact ? &demap::exact_llr : &demap::max_log_llr))(in, variance, llrs.starts.data());
        return llrs;
    }

    streams<uint8_t> fast_bits()
    {
        streams<uint8_t> bits(view.wanted, in.count);
        demap(made, made.receiver("R")).nearest(in, bits.starts.data());
        return bits;
    }
};

//! Every length and rank, which between them reach every table lookup and slicer.
template <class Check>
void for_each_trial(bool wild, const Check& check, int longest = design::max_length)
{
    std::mt19937 random(2016);
    for (const modulation kind :
         {modulation::psk, modulation::qam, modulation::bpsk, modulation::custom})
        for (int length = 1; length <= longest; ++length)
            for (int rank = 1; rank <= length; ++rank) {
                const int wanted = 1 + random() % (random() % 4 ? std::min(rank, 2) : rank);
                const size_t most = rank > 6 ? 40 : kind == modulation::bpsk ? 150 : 700;
                const size_t count = 1 + 2 * (random() % most);
                SCOPED_TRACE(testing::Message() << "modulation " << int(kind) << ", N " << length
                                                << ", rank " << rank << ", wanted " << wanted);
                const design made = random_design(random, kind, length, rank, wanted, random() % 3);
                trial next(random, made, count, random() % 2, wild);
                check(next, random);
            }
}

void expect_near(const streams<float>& llrs, const streams<float>& plain, size_t count)
{
    for (size_t j = 0; j < plain.starts.size(); ++j)
        for (size_t i = 0; i < count; ++i)
            ASSERT_NEAR(llrs[j][i], plain[j][i], std::max(5e-3, 1e-3 * std::abs(plain[j][i])))
                << "sample " << i;
}

using every_target = on_every_target;
INSTANTIATE_ON_EVERY_TARGET(every_target);

} // namespace

TEST(demap, decides_as_the_plain_reference_does)
{
    for_each_trial(false, [](trial& t, std::mt19937&) {
        const auto margins = t.plain_llrs(1, false);
        for_every_target([&] {
            const auto bits = t.fast_bits();
            for (int j = 0; j < t.view.wanted; ++j)
                for (size_t i = 0; i < t.in.count; ++i) {
                    // Single precision may break a near tie either way.
                    if (std::abs(margins[j][i]) > t.rounding(i)) {
                        ASSERT_EQ(bits[j][i], margins[j][i] > 0) << "sample " << i;
                    }
                }
        });
    });
}

TEST(demap, keeps_llrs_within_tolerance_from_minus_20_to_80_db)
{
    for (const int mode : {0, 1, 2, 3}) {
        const auto check = [&](trial& t, std::mt19937& random) {
            const bool exact = mode & 1;
            if (mode & 2)
                t.know_by_llrs();
            const float variance = std::pow(10.0f, 2 - float((random() + 3 * mode) % 11));
            SCOPED_TRACE(testing::Message() << "variance " << variance << ", mode " << mode);
            const auto plain = t.plain_llrs(variance, exact);
            for_every_target([&] { expect_near(t.fast_llrs(variance, exact), plain, t.in.count); });
        };
        for_each_trial(false, check, mode == 3 ? 7 : design::max_length);
    }
}

TEST(demap, takes_squared_gains_in_place_of_gains)
{
    const auto check = [](trial& t, std::mt19937&) {
        const auto expected = t.plain_llrs(0.1, true);
        std::vector<float> strengths(t.in.count * t.made.symbols_per_codeword());
        for (size_t i = 0; i < strengths.size(); ++i) {
            t.samples[0][i] /= t.samples[1][i];
            strengths[i] = std::norm(t.samples[1][i]);
        }
        t.in.gains = nullptr;
        t.in.strengths = strengths.data();
        expect_near(t.plain_llrs(0.1, true), expected, t.in.count);
        for_every_target([&] { expect_near(t.fast_llrs(0.1, true), expected, t.in.count); });
    };
    for_each_trial(false, check, 3);
}

TEST(demap, survives_any_bit_pattern)
{
    for_each_trial(true, [](trial& t, std::mt19937& random) {
        const float variances[] = {1.2e-38f, 0.1f, 3e38f}, variance = variances[random() % 3];
        for_every_target([&] {
            for (const auto& bits : t.fast_bits().storage)
                ASSERT_LE(*std::max_element(bits.begin(), bits.end()), 1);
        });
        if (random() % 2)
            t.know_by_llrs();
        const bool exact = random() % 2;
        for_every_target([&] {
            for (const auto& llrs : t.fast_llrs(variance, exact).storage)
                for (const float llr : llrs)
                    ASSERT_TRUE(std::isfinite(llr));
        });
    });
}

TEST(demap, gives_no_llr_for_a_codeword_with_a_sample_that_is_not_finite)
{
    const auto check = [](trial& t, std::mt19937& random) {
        const size_t symbols = t.made.symbols_per_codeword();
        if (random() % 2)
            t.know_by_llrs();
        t.in.count = std::min<size_t>(t.in.count, 20);
        const size_t spoilt = random() % (t.in.count * symbols);
        t.samples[0][spoilt] = random() % 2 ? NAN : INFINITY;
        const bool exact = random() % 2;
        for_every_target([&] { ASSERT_EQ(t.fast_llrs(0.1, exact)[0][spoilt / symbols], 0); });
    };
    for_each_trial(false, check, 5);
}

TEST_P(every_target, xors_rows_at_any_length)
{
    const std::vector<uint16_t> rows{0x3ff, 0x155, 0, 0x200};
    for (size_t count = 0; count < 200; ++count) {
        streams<uint8_t> bits(rows.size(), count + 3);
        std::vector<uint16_t> expected(count);
        for (size_t m = 0; m < rows.size(); ++m)
            for (size_t i = 0; i < count; ++i)
                if ((bits[m][i + 3] = random()) % 2)
                    expected[i] ^= rows[m];
        streams<uint16_t> words(1, count);
        xor_rows(rows, bits.starts.data(), 3, count, words[0]);
        ASSERT_EQ(std::vector<uint16_t>(words[0], words[0] + count), expected);
    }
}

TEST_P(every_target, deals_samples_out_to_the_streams_that_want_them)
{
    for (size_t number = 1; number < 10; ++number)
        for (const size_t count : {0, 7, 16, 301}) {
            streams<gr_complex> all(1, number * count), dealt(number, count);
            for (size_t i = 0; i < number * count; ++i)
                all[0][i] = gr_complex(i, -1.f * i);
            dealt.starts[random() % number] = nullptr;
            deal_out(all[0], number, count, dealt.starts.data());
            for (size_t s = 0; s < number; ++s)
                for (size_t i = 0; dealt[s] && i < count; ++i)
                    ASSERT_EQ(dealt[s][i], all[0][i * number + s]);
        }
}

TEST_P(every_target, adds_llrs_as_the_tanh_rule_does)
{
    const size_t count = 203;
    streams<float> llrs(4, count);
    std::normal_distribution<float> normal(0, 4);
    for (size_t i = 0; i < count; ++i) {
        llrs[0][i] = normal(random);
        llrs[1][i] = llrs[2][i] = llrs[3][i] = i % 9 ? normal(random) : 0;
    }
    add_exact_llrs(llrs[0], count, llrs[2]);
    add_max_log_llrs(llrs[0], count, llrs[3]);
    for (size_t i = 0; i < count; ++i) {
        const double a = llrs[0][i], b = llrs[1][i];
        ASSERT_NEAR(llrs[2][i], -2 * std::atanh(std::tanh(a / 2) * std::tanh(b / 2)), 2e-5);
        ASSERT_EQ(llrs[3][i], std::max(a, b) - std::max(0.0, a + b));
    }
}

TEST(slicer, fits_every_whole_constellation_at_any_rotation_and_nothing_else)
{
    std::mt19937 random(1);
    const auto fits = [](const design& made) {
        return slicer::fit(made.modulation(), made.points(),
                           receiver_view(made, made.receiver("R")))
            .has_value();
    };
    for (const modulation kind : {modulation::psk, modulation::qam})
        for (int length = 2; length <= design::max_length; ++length)
            EXPECT_TRUE(fits(random_design(random, kind, length, length, 1, length % 3)));
    for (int length = 2; length <= design::max_length; ++length)
        EXPECT_FALSE(fits(random_design(random, modulation::custom, length, length, 1)));
    const auto mislabelled = signal_set(modulation::qam, 3, 0);
    EXPECT_FALSE(fits(design(3, {{"R", {1}, {}}}, {{1}, {2}, {3}}, modulation::psk, mislabelled)));
}
