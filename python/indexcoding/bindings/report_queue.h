#pragma once

#include <gnuradio/indexcoding/frame_receiver.h>

#include <boost/thread/thread.hpp>

#include <semaphore.h>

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

    //! Posted when any queue needs its reader. Unlike a pipe, a forked child cannot close it.
    static sem_t* bell()
    {
        static sem_t shared;
        [[maybe_unused]] static const int made = sem_init(&shared, 0, 0);
        return &shared;
    }

    void push(const gr::indexcoding::frame_report& report)
    {
        std::unique_lock lock(d_mutex);
        // A block that is being stopped has only its backlog left to report.
        if (!is_being_stopped())
            hold_block(lock, clock::time_point::max(), [&] { return d_items.size() < most_items; });
        add(report);
    }

    //! Pushes, and closes the queue when the block that holds it is destroyed.
    static gr::indexcoding::frame_receiver::handler feeder(std::shared_ptr<report_queue> queue)
    {
        const decltype(queue) closing(queue.get(), [queue](report_queue* same) { same->close(); });
        return [closing](const gr::indexcoding::frame_report& report) { closing->push(report); };
    }

    //! Waits for the reader, so that files are on disk when the flowgraph's wait() returns.
    void note_stop()
    {
        std::unique_lock lock(d_mutex);
        add(std::nullopt);
        hold_block(lock, is_being_stopped() ? clock::now() + patience : clock::time_point::max(),
                   [&] { return d_items.empty() && !d_reading; });
    }

    //! For a block with no files: waits only at the end of the input, for the last warnings.
    void note_end()
    {
        if (!is_being_stopped())
            note_stop();
    }

    //! Whether this queue has rung since the last call.
    bool answer()
    {
        const std::lock_guard lock(d_mutex);
        return std::exchange(d_rung, false);
    }

    //! Closing rings for the last time.
    bool is_closed()
    {
        const std::lock_guard lock(d_mutex);
        return d_closed;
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
        if (!std::exchange(d_closed, true))
            ring();
        d_changed.notify_all();
    }

private:
    using clock = std::chrono::steady_clock;

    //! Version 1 frames of 15 s at 500 ksymbol/s, for which a large file may hold the reader up.
    static constexpr size_t most_items = 1024;
    static constexpr std::chrono::milliseconds patience{500}, glance{20};

    //! The scheduler stops a block by throwing on its thread, which withdraws the request to stop.
    static bool is_being_stopped() { return std::uncaught_exceptions() > 0; }

    void add(item next)
    {
        if (d_closed)
            return;
        d_items.push_back(std::move(next));
        ring();
    }

    void ring()
    {
        if (!std::exchange(d_rung, true))
            sem_post(bell());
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
    bool d_rung = false, d_reading = false, d_closed = false;
};
