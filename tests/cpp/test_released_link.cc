// A program written against the link's headers of release 1.0. It must compile unchanged.
#include <gnuradio/indexcoding/frame_receiver.h>
#include <gnuradio/indexcoding/frame_transmitter.h>
#include <gnuradio/top_block.h>

#include <gtest/gtest.h>

TEST(released, the_link_of_release_1_0_still_delivers)
{
    namespace ic = gr::indexcoding;
    const ic::design swap(2, {{"A", {2}, {1}}, {"B", {1}, {2}}}, {{1, 2}}, ic::modulation::psk,
                          {1.f, -1.f});
    const ic::link_message first{{3, {1}}, "", {1, 2, 3}}, second{{2, {2}}, "", {7, 9}};
    std::vector<ic::frame_report> reports;
    bool stopped = false;

    const auto sender = ic::frame_transmitter::make(swap, {first, second}, true, 4, 1);
    const auto listener = ic::frame_receiver::make(
        swap, "A", {first}, 4, [&](const ic::frame_report& r) { reports.push_back(r); },
        [&] { stopped = true; });
    const auto graph = gr::make_top_block("released");
    graph->connect(sender, 0, listener, 0);
    graph->run();

    EXPECT_TRUE(stopped);
    EXPECT_EQ(sender->failure() + listener->failure(), "");
    ASSERT_EQ(reports.size(), sender->frames());
    EXPECT_EQ(reports[0].status, ic::frame_status::ok);
    EXPECT_EQ(reports[0].blocks.at(0).bytes.at(1), 9);
    EXPECT_EQ(reports.at(1).announced, 2);
    EXPECT_TRUE(reports[1].label == second.label);
}
