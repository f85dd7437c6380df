#include "bindings/report_queue.h"

#include <gtest/gtest.h>

#include <atomic>
#include <thread>

namespace
{

//! As a block's stop() runs: while the exception that ends its thread unwinds the stack.
struct last_reports {
    report_queue& queue;

    ~last_reports()
    {
        queue.push({});
        queue.note_stop();
    }
};

} // namespace

TEST(report_queue, a_full_one_holds_a_block_back_but_lets_it_stop)
{
    report_queue unread;
    std::atomic<size_t> pushed = 0;
    boost::thread block([&] {
        const last_reports at_stop{unread};
        for (;; ++pushed) {
            boost::this_thread::interruption_point();
            unread.push({});
        }
    });
    while (pushed < 1024)
        std::this_thread::yield();
    block.interrupt();
    block.join();
    EXPECT_LE(pushed, 1025u);
    EXPECT_EQ(unread.take().size(), pushed + 2);
}
