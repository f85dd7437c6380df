#include "every_target.h"
#include "plain_ldpc.h"

#include <fstream>
#include <sstream>

using namespace gr::indexcoding;

namespace
{

using bits = std::vector<uint8_t>;

int frame_errors(const ldpc_code& code, double ebn0_db, int frames, int iterations = 50)
{
    ldpc_decoder decoder;
    noisy_codeword word(code);
    bits decoded(code.information_bits());
    int errors = 0;
    while (frames--) {
        const bool converged =
            decoder.decode(code, word.receive(ebn0_db), decoded.data(), iterations).converged;
        errors += decoded != word.information;
        EXPECT_TRUE(!converged || decoded == word.information);
    }
    return errors;
}

using ldpc_kernel = on_every_target;
INSTANTIATE_ON_EVERY_TARGET(ldpc_kernel);

} // namespace

TEST(ldpc, encodes_as_an_outside_encoder_does)
{
    std::ifstream answers(FIXTURES "/ldpc_py3gpp.txt");
    int cases = 0;
    for (std::string line; std::getline(answers, line);) {
        size_t k, n;
        uint64_t expected;
        if (!(std::istringstream(line) >> k >> n >> std::hex >> expected))
            continue;
        bits information(k), coded(n);
        std::minstd_rand random;
        for (uint8_t& byte : information)
            byte = random() >> 16;
        ldpc_code(k, n).encode(information.data(), coded.data());
        uint64_t hash = 0xcbf29ce484222325;
        for (const uint8_t bit : coded)
            hash = (hash ^ bit) * 0x100000001b3;
        EXPECT_EQ(hash, expected) << line;
        ++cases;
    }
    EXPECT_GE(cases, 50);
}

TEST(ldpc, lifts_longer_codes_as_the_manual_says)
{
    // Five copies of graph 2 at 352, and the draws 48271, 182605794 and 1291394886.
    const ldpc::graph graph = ldpc_code(17000, 60000, code_family::extended).graph();
    const ldpc::graph copied = ldpc_code(3400, 12000).graph();
    EXPECT_EQ(graph.lifting, 5 * 352);
    for (const auto& [e, draw] : {std::pair(0, 48271), {1, 182605794}, {2, 1291394886}})
        EXPECT_EQ(graph.rows[0][e].shift, copied.rows[0][e].shift + draw % 5 * 352);
    ASSERT_EQ(graph.rows.size(), copied.rows.size());
    for (size_t row = 0; row < graph.rows.size(); ++row)
        for (size_t e = 0; e < graph.rows[row].size(); ++e)
            EXPECT_EQ(graph.rows[row][e].shift % 352, copied.rows[row].at(e).shift);
}

TEST(ldpc, refuses_sizes_that_have_no_code)
{
    EXPECT_THROW(ldpc_code(39, 100), std::invalid_argument);
    EXPECT_THROW(ldpc_code(8449, 20000), std::invalid_argument);
    EXPECT_THROW(ldpc_code(950, 1000), std::invalid_argument);
    EXPECT_THROW(ldpc_code(100, 0), std::invalid_argument);
    EXPECT_THROW(ldpc_decoder().codeword(nullptr), std::logic_error);
}

TEST(ldpc, decodes_clean_codewords_of_any_size_and_rate)
{
    ldpc_decoder decoder;
    std::vector<std::pair<size_t, size_t>> sizes;
    for (const double rate : {0.1, 0.2, 0.3, 0.5, 0.67, 0.7, 0.85, 0.92})
        for (size_t k = ldpc_code::min_information_bits; k <= 8448; k += 1 + k / 5)
            sizes.emplace_back(k, k / rate + 1);
    for (size_t n = 80; n <= 9000; n += 40)
        sizes.emplace_back(n * 15 / 128 * 8, n);
    for (const auto& [k, n] : sizes) {
        const ldpc_code code(k, n);
        SCOPED_TRACE(testing::Message() << k << " bits in " << n);
        noisy_codeword word(code);
        bits decoded(k), coded(n);
        for (size_t i = 0; i < n; ++i)
            word.llrs[i] = word.coded[i] ? INFINITY : -INFINITY;
        ASSERT_TRUE(decoder.decode(code, word.llrs.data(), decoded.data()).converged);
        ASSERT_EQ(decoded, word.information);
        decoder.codeword(coded.data());
        ASSERT_EQ(coded, word.coded);
    }
}

TEST_P(ldpc_kernel, matches_the_plain_reference_exactly)
{
    ldpc_decoder decoder;
    const struct {
        size_t k, n;
        double ebn0_db;
        int iterations;
        code_family family = code_family::standard;
    } cases[] = {{40, 400, 3, 5},
                 {100, 300, 9, 6},
                 {300, 330, 12, 5},
                 {700, 1500, 1, 3},
                 {4500, 5000, 4, 2},
                 {8448, 9400, 5, 1},
                 {3900, 6600, 3, 1, code_family::extended}};
    for (const auto& [k, n, ebn0_db, iterations, family] : cases) {
        const ldpc_code code(k, n, family);
        noisy_codeword word(code);
        const float* const llrs = word.receive(ebn0_db);
        const auto before = plain_beliefs<two_weakest>(code, llrs, 0),
                   decided = plain_beliefs<two_weakest>(code, llrs, iterations),
                   after = plain_beliefs<two_weakest>(code, llrs, iterations + 1);
        bits decoded(k);
        std::vector<float> extrinsic(n);
        decoder.decode(code, llrs, decoded.data(), iterations, ldpc_decoder::stop::never);
        decoder.extrinsic(extrinsic.data());
        for (size_t i = 0; i < k; ++i)
            ASSERT_EQ(decoded[i], decided[i] < 0) << k << " bits, bit " << i;
        for (const ldpc::run& run : code.runs())
            for (size_t i = 0, at = run.position; i < run.count; ++i, ++at)
                ASSERT_EQ(extrinsic[run.coded + i], (before[at] - after[at]) / 6) << k << " bits";
    }
}

TEST_P(ldpc_kernel, takes_nan_as_an_erasure_and_silence_for_no_codeword)
{
    const ldpc_code code(1000, 2000);
    ldpc_decoder decoder;
    noisy_codeword word(code);
    bits decoded(1000);
    word.receive(8);
    for (size_t i = 0; i < 2000; i += 5)
        word.llrs[i] = NAN;
    EXPECT_TRUE(decoder.decode(code, word.llrs.data(), decoded.data()).converged);
    EXPECT_EQ(decoded, word.information);
    std::fill(word.llrs.begin(), word.llrs.end(), 0);
    EXPECT_FALSE(decoder.decode(code, word.llrs.data(), decoded.data(), 5).converged);
}

// AFF3CT's reference for this code (LDPC_N12288_K6144_hlayered_SPA_i10_5G.txt in its
// error_rate_references) has 1% of frames wrong at 1.3 dB, after 10 layered iterations of
// sum-product in floating point, and all wrong at 0.7 dB.
TEST(ldpc, does_as_well_as_the_published_sum_product)
{
    const ldpc_code code(6144, 12288);
    EXPECT_LE(frame_errors(code, 1.3, 200, 10), 2);
    EXPECT_GE(frame_errors(code, 0.4, 10, 10), 9);
}

TEST(ldpc, keeps_its_thresholds_at_low_and_high_rates)
{
    EXPECT_LE(frame_errors(ldpc_code(1680, 16800), -0.2, 25), 2);
    EXPECT_LE(frame_errors(ldpc_code(3840, 19200), -0.35, 25), 2);
    EXPECT_LE(frame_errors(ldpc_code(8448, 16896), 0.75, 25), 2);
    EXPECT_LE(frame_errors(ldpc_code(8448, 9387), 3.8, 25), 2);
    EXPECT_LE(frame_errors(ldpc_code(8432, 9000), 4.5, 25), 2);
}

TEST(ldpc, extends_to_longer_codes_that_need_less_signal)
{
    // At these Eb/N0, the longest standard code of each rate loses about a fifth of its blocks.
    for (const auto& [k, ebn0_db] : {std::pair(15872, -0.23), {38088, 1.08}, {59512, 4.4}}) {
        const ldpc_code code(k, 63480, code_family::extended);
        EXPECT_EQ(frame_errors(code, ebn0_db, 8, 100), 0) << k;
    }
    EXPECT_THROW(ldpc_code(65537, 80000, code_family::extended), std::invalid_argument);
}

// Beliefs that wear down once they are full turn a frame in 500 to noise, well above the threshold.
TEST(ldpc, keeps_a_codeword_however_long_it_iterates)
{
    const ldpc_code code(1000, 4000);
    ldpc_decoder decoder;
    noisy_codeword word(code);
    bits decoded(1000);
    for (int frame = 0; frame < 100; ++frame) {
        decoder.decode(code, word.receive(1.2), decoded.data(), 40, ldpc_decoder::stop::never);
        ASSERT_EQ(decoded, word.information) << "frame " << frame;
    }
}

TEST(ldpc, corrects_a_few_bits_of_which_the_channel_is_sure)
{
    const ldpc_code code(8448, 9387);
    noisy_codeword word(code);
    for (size_t i = 0; i < word.coded.size(); ++i)
        word.llrs[i] = word.coded[i] != (i % 401 == 0) ? INFINITY : -INFINITY;
    bits decoded(8448);
    EXPECT_TRUE(ldpc_decoder().decode(code, word.llrs.data(), decoded.data()).converged);
    EXPECT_EQ(decoded, word.information);
}

TEST(ldpc, gives_up_early_on_a_hopeless_frame)
{
    const ldpc_code code(8448, 16896);
    bits decoded(8448);
    const ldpc_result result =
        ldpc_decoder().decode(code, noisy_codeword(code).receive(-1), decoded.data(), 100);
    EXPECT_FALSE(result.converged);
    EXPECT_LT(result.iterations, 20);
}

TEST(ldpc, frees_a_long_block_from_a_trapping_set)
{
    // As the link received it, with two wrong bits and one failing check after 100 iterations.
    const ldpc_code code(5304, 25152, code_family::extended);
    std::vector<float> llrs(code.coded_bits());
    std::ifstream file(FIXTURES "/ldpc_trapped.f32", std::ios::binary);
    ASSERT_TRUE(file.read(reinterpret_cast<char*>(llrs.data()), llrs.size() * sizeof(float)));
    bits decoded(code.information_bits());
    ldpc_decoder decoder;
    const ldpc_result result = decoder.decode(code, llrs.data(), decoded.data());
    EXPECT_TRUE(result.converged);
    EXPECT_GT(result.iterations, 100);
    bits found(code.coded_bits()), encoded = found;
    decoder.codeword(found.data());
    code.encode(decoded.data(), encoded.data());
    EXPECT_EQ(encoded, found);
}
