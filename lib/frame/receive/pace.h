#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>

namespace gr::indexcoding::link
{

//! Notices when samples are taken more slowly than a live radio gives them.
class pace
{
public:
    //! These two are for any thread. With a rate of 0 there is no radio to fall behind.
    void set_sample_rate(double hertz) { d_rate = hertz; }
    uint64_t times_behind() const { return d_times_behind; }

    //! `seconds` is the time that these samples took, without any spent waiting for them.
    bool is_behind(size_t samples, double seconds)
    {
        const double rate = d_rate;
        d_lag = rate > 0 ? std::clamp(d_lag + seconds - samples / rate, 0.0, longest_lag) : 0;
        const bool behind = d_lag > (d_behind ? 0 : tolerated_lag);
        d_times_behind += behind && !d_behind;
        return d_behind = behind;
    }

private:
    //! In seconds: about what a HackRF's driver buffers at its highest rate.
    static constexpr double tolerated_lag = 0.1;
    //! A radio has dropped anything older, so there is no more to catch up with.
    static constexpr double longest_lag = 1;

    std::atomic<double> d_rate = 0;
    std::atomic<uint64_t> d_times_behind = 0;
    double d_lag = 0;
    bool d_behind = false;
};

} // namespace gr::indexcoding::link
