#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>

namespace gr::indexcoding::link
{

//! Notices when frames are decoded more slowly than a live radio gives them.
class pace
{
public:
    using clock = std::chrono::steady_clock;

    //! For any thread. With a rate of 0 there is no radio to fall behind.
    void set_sample_rate(double hertz) { d_rate = hertz; }
    uint64_t times_behind() const { return d_times_behind; }

    //! Call as each frame is finished. `backlog` says whether others wait for a decoder.
    bool is_behind(double end_sample, bool backlog, clock::time_point now)
    {
        const double rate = d_rate, spent = std::chrono::duration<double>(now - d_then).count();
        const bool comparable = rate > 0 && backlog && d_backlog;
        d_lag = comparable ? std::max(0.0, d_lag + spent - (end_sample - d_sample) / rate) : 0;
        d_then = now;
        d_sample = end_sample;
        d_backlog = backlog;

        const bool behind = d_lag > (d_behind ? 0 : tolerated_seconds);
        d_times_behind += behind && !d_behind;
        return d_behind = behind;
    }

    //! The time that a flowgraph stands still is no lag.
    void restart() { d_backlog = false; }

private:
    //! About what a HackRF's driver buffers at its highest rate.
    static constexpr double tolerated_seconds = 0.1;

    std::atomic<double> d_rate = 0;
    std::atomic<uint64_t> d_times_behind = 0;
    clock::time_point d_then;
    double d_sample = 0, d_lag = 0;
    bool d_backlog = false, d_behind = false;
};

} // namespace gr::indexcoding::link
