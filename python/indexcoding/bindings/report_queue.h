#pragma once

#include <gnuradio/indexcoding/frame_receiver.h>

#include <boost/thread/thread.hpp>

#include <semaphore.h>
#include <unistd.h>

#include <atomic>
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

    ~report_queue() { delete own(); }

    void push(const gr::indexcoding::frame_report& report)
    {
        state& queue = adopted();
        std::unique_lock lock(queue.mutex);
        // A block that is being stopped has only its backlog left to report.
        if (!is_being_stopped())
            queue.hold_block(lock, never, [&] { return queue.items.size() < most_items; });
        queue.add(report);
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
        state& queue = adopted();
        std::unique_lock lock(queue.mutex);
        queue.add(std::nullopt);
        queue.hold_block(lock, is_being_stopped() ? clock::now() + patience : never,
                         [&] { return queue.items.empty() && !queue.reading; });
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
        return if_own([](state& queue) { return std::exchange(queue.rung, false); });
    }

    //! Closing rings for the last time.
    bool is_closed()
    {
        return if_own([](state& queue) { return queue.closed; });
    }

    //! Call done() when they have been dealt with.
    std::vector<item> take()
    {
        return if_own([](state& queue) {
            queue.reading = true;
            return std::exchange(queue.items, {});
        });
    }

    void done()
    {
        if_own([](state& queue) { queue.reading = false; });
    }

    //! Either end is leaving. Later reports are dropped.
    void close()
    {
        if_own([](state& queue) {
            if (!std::exchange(queue.closed, true))
                queue.ring();
        });
    }

private:
    using clock = std::chrono::steady_clock;

    //! Version 1 frames of 15 s at 500 ksymbol/s, for which a large file may hold the reader up.
    static constexpr size_t most_items = 1024;
    static constexpr std::chrono::milliseconds patience{500}, glance{20};
    static constexpr clock::time_point never = clock::time_point::max();

    struct state {
        const pid_t process = getpid();
        std::mutex mutex;
        std::condition_variable changed;
        std::vector<item> items;
        bool rung = false, reading = false, closed = false;

        void add(item next)
        {
            if (closed)
                return;
            items.push_back(std::move(next));
            ring();
        }

        void ring()
        {
            if (!std::exchange(rung, true))
                sem_post(bell());
        }

        template <class Ready>
        void hold_block(std::unique_lock<std::mutex>& lock, clock::time_point deadline, Ready ready)
        {
            while (!ready() && !closed && clock::now() < deadline &&
                   !boost::this_thread::interruption_requested())
                changed.wait_for(lock, glance);
        }
    };

    //! The scheduler stops a block by throwing on its thread, which withdraws the request to stop.
    static bool is_being_stopped() { return std::uncaught_exceptions() > 0; }

    //! None in a forked child: the reports are its parent's, and the state may be half changed.
    state* own() const
    {
        state* const queue = d_state;
        return queue->process == getpid() ? queue : nullptr;
    }

    //! For the block's thread. A child that runs the block starts afresh.
    state& adopted()
    {
        if (!own())
            d_state = new state;
        return *d_state;
    }

    //! Does it under the lock, and lets the block look again.
    template <class Action>
    std::invoke_result_t<Action, state&> if_own(Action action)
    {
        state* const queue = own();
        if (!queue)
            return decltype(action(*queue))();
        const std::lock_guard lock(queue->mutex);
        queue->changed.notify_all();
        return action(*queue);
    }

    std::atomic<state*> d_state = new state;
};
