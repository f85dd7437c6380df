#pragma once

#include <gnuradio/indexcoding/frame_receiver.h>

#include <boost/thread/thread.hpp>

#include <condition_variable>
#include <mutex>
#include <optional>
#include <utility>

/*!
 * Carries frame reports from a block's thread to Python, so that the block never needs the GIL.
 *
 * Python stops a dropped flowgraph with the GIL held, and so with its reader frozen. No wait here
 * may therefore outlast a stop for long.
 */
class report_queue
{
public:
    //! Nothing stands for the block's stopping.
    using item = std::optional<gr::indexcoding::frame_report>;

    void push(const gr::indexcoding::frame_report& report)
    {
        std::unique_lock lock(d_mutex);
        hold_block(lock, clock::time_point::max(), [&] { return d_items.size() < most_items; });
        add(report);
    }

    //! Waits for the reader, so that files are on disk when the flowgraph's wait() returns.
    void note_stop()
    {
        std::unique_lock lock(d_mutex);
        add(std::nullopt);
        // The scheduler stops a block by throwing on its thread.
        const bool was_stopped = std::uncaught_exceptions() > 0;
        hold_block(lock, was_stopped ? clock::now() + patience : clock::time_point::max(),
                   [&] { return d_items.empty() && !d_reading; });
    }

    //! Until there is something to take. False once the queue is closed.
    bool wait()
    {
        std::unique_lock lock(d_mutex);
        d_changed.wait(lock, [&] { return d_closed || !d_items.empty(); });
        return !d_closed;
    }

    //! Call done() when they have been dealt with.
    std::vector<item> take()
    {
        const std::lock_guard lock(d_mutex);
        d_reading = true;
        d_changed.notify_all();
        return std::exchange(d_items, {});
    }

    void done()
    {
        const std::lock_guard lock(d_mutex);
        d_reading = false;
        d_changed.notify_all();
    }

    //! Either end is leaving. Later reports are dropped.
    void close()
    {
        const std::lock_guard lock(d_mutex);
        d_closed = true;
        d_changed.notify_all();
    }

private:
    using clock = std::chrono::steady_clock;

    //! Version 1 frames of 15 s at 500 ksymbol/s, for which a large file may hold the reader up.
    static constexpr size_t most_items = 1024;
    static constexpr std::chrono::milliseconds patience{500}, glance{20};

    void add(item next)
    {
        if (!d_closed)
            d_items.push_back(std::move(next));
        d_changed.notify_all();
    }

    template <class Ready>
    void hold_block(std::unique_lock<std::mutex>& lock, clock::time_point deadline, Ready ready)
    {
        while (!ready() && !d_closed && clock::now() < deadline &&
               !boost::this_thread::interruption_requested())
            d_changed.wait_for(lock, glance);
    }

    std::mutex d_mutex;
    std::condition_variable d_changed;
    std::vector<item> d_items;
    bool d_reading = false, d_closed = false;
};
