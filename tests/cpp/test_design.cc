#include <gnuradio/indexcoding/design.h>

#include <gtest/gtest.h>

using namespace gr::indexcoding;

namespace
{

const std::vector<gr_complex> qpsk{{1, 0}, {0, 1}, {-1, 0}, {0, -1}};

std::string refusal(int messages,
                    std::vector<receiver_spec> receivers,
                    std::vector<std::vector<int>> code,
                    std::vector<gr_complex> points = qpsk)
{
    try {
        design(messages, receivers, code, modulation::psk, points);
    } catch (const std::invalid_argument& error) {
        return error.what();
    }
    return "accepted";
}

} // namespace

TEST(design, puts_y1_in_the_most_significant_bit)
{
    const design made(3, {{"A", {1}, {3, 2}}}, {{1, 2}, {2, 3}}, modulation::psk, qpsk);
    EXPECT_EQ(made.rows(), (std::vector<uint16_t>{2, 3, 1}));
    EXPECT_EQ(made.receiver("A").knows, (std::vector<int>{2, 3}));
    EXPECT_THROW(made.receiver("B"), std::invalid_argument);
}

TEST(design, names_what_is_wrong)
{
    const receiver_spec good{"A", {1}, {2}};
    const std::vector<std::vector<int>> code{{1, 2}, {3}};
    const std::pair<std::string, std::string> cases[] = {
        {refusal(3, {good}, code), "accepted"},
        {refusal(0, {good}, code), "messages must be"},
        {refusal(2, {good}, code), "column 2 uses message 3"},
        {refusal(3, {}, code), "no receivers"},
        {refusal(3, {good, good}, code), "two receivers are named A"},
        {refusal(3, {{"A", {0}, {}}}, code), "counting starts at 1"},
        {refusal(3, {{"A", {}, {}}}, code), "wants nothing"},
        {refusal(3, {{"A", {1}, {1}}}, code), "both wants and knows"},
        {refusal(3, {{"A", {1}, {3}}}, code), "A cannot decode x1"},
        {refusal(3, {good}, {{1, 2}, {1, 2}}), "column 2 is empty or a sum"},
        {refusal(3, {good}, {}), "the code has no columns"},
        {refusal(3, {good}, code, {{1, 0}}), "expected 4 points"},
        {refusal(3, {good}, code, {{1, 0}, {1, 0}, {0, 1}, {-1, 0}}), "the same"},
        {refusal(3, {good}, code, {{NAN, 0}, {1, 0}, {0, 1}, {-1, 0}}), "unit mean energy"},
    };
    for (const auto& [message, expected] : cases)
        EXPECT_NE(message.find(expected), std::string::npos) << message;
}
