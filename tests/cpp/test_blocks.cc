#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/indexcoding/demapper.h>
#include <gnuradio/indexcoding/encoder.h>
#include <gnuradio/indexcoding/mapper.h>
#include <gnuradio/top_block.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <random>

using namespace gr::indexcoding;

namespace
{
const std::string example_1 = FIXTURES "/design_v1.json";
}

TEST(blocks, carry_example_1_through_a_cpp_flowgraph)
{
    const design made = design::load(example_1);
    const auto graph = gr::make_top_block("test");
    const auto encode = encoder::make(made);
    const auto map = mapper::make(made);
    graph->connect(encode, 0, map, 0);

    std::mt19937 random(1);
    std::vector<std::vector<uint8_t>> messages(made.messages(), std::vector<uint8_t>(10007));
    std::vector<gr::basic_block_sptr> sources;
    for (auto& message : messages) {
        std::generate(message.begin(), message.end(), [&] { return random() % 2; });
        sources.push_back(gr::blocks::vector_source_b::make(message));
        graph->connect(sources.back(), 0, encode, sources.size() - 1);
    }
    const auto attach = [&](const receiver_spec& receiver, gr::basic_block_sptr block, auto sink) {
        graph->connect(map, 0, block, 0);
        for (size_t k = 0; k < receiver.knows.size(); ++k)
            graph->connect(sources[receiver.knows[k] - 1], 0, block, 1 + k);
        graph->connect(block, 0, sink, 0);
        return sink;
    };
    std::vector<gr::blocks::vector_sink_b::sptr> bits;
    std::vector<gr::blocks::vector_sink_f::sptr> llrs;
    for (const receiver_spec& r : made.receivers()) {
        bits.push_back(attach(r, demapper::make(made, r.name), gr::blocks::vector_sink_b::make()));
        llrs.push_back(
            attach(r, soft_demapper::make(made, r.name), gr::blocks::vector_sink_f::make()));
    }
    graph->run();

    ASSERT_EQ(bits.size(), 7u);
    for (size_t r = 0; r < bits.size(); ++r) {
        EXPECT_EQ(bits[r]->data(), messages[r]);
        std::vector<uint8_t> signs;
        for (const float llr : llrs[r]->data())
            signs.push_back(llr > 0);
        EXPECT_EQ(signs, messages[r]);
    }
}

TEST(blocks, check_their_own_arguments)
{
    const design made = design::load(example_1);
    EXPECT_THROW(demapper::make(made, "R8"), std::invalid_argument);
    for (const float variance : {0.0f, -1.0f, NAN, INFINITY}) {
        EXPECT_THROW(demapper::make(made, "R1", demapper::rule::ml, variance),
                     std::invalid_argument);
        EXPECT_THROW(soft_demapper::make(made, "R1")->set_noise_variance(variance),
                     std::invalid_argument);
    }
}

TEST(design_file, is_read_or_refused_whatever_the_damage)
{
    std::ifstream stream(example_1);
    const std::string intact{std::istreambuf_iterator<char>(stream), {}};
    const std::string path = testing::TempDir() + "damaged-" + std::to_string(getpid()) + ".json";
    std::mt19937 random(1);
    int refused = 0;
    for (int round = 0; round < 500; ++round) {
        const std::string pieces[] = {"0", "-", "9999999999", "1e99", ".5",
                                      "[", "]", "\"",         "null", ""};
        std::string text = round ? intact : std::string(100000, '[');
        text.replace(random() % text.size(), random() % 3, pieces[random() % std::size(pieces)]);
        std::ofstream(path) << text;
        try {
            const design made = design::load(path);
            EXPECT_EQ(made.points().size(), size_t{1} << made.length());
        } catch (const std::invalid_argument& error) {
            EXPECT_EQ(std::string(error.what()).rfind(path, 0), 0u);
            ++refused;
        }
    }
    EXPECT_GT(refused, 250);
    std::filesystem::remove(path);
    EXPECT_THROW(design::load(path), std::invalid_argument);
}
