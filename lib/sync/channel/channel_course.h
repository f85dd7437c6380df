#pragma once

#include "sync/channel/channel_meter.h"
#include "sync/channel/still_channel.h"
#include "sync/channel/trend.h"

namespace gr::indexcoding::sync
{

/*!
 * The channel through a frame, from one reading in each block.
 *
 * Its gain, delay and shape are followed apart. Each has its own source and its own pace, and a
 * drifting clock or a flat fade then leaves the many lags of the shape at rest.
 */
class channel_course
{
public:
    //! Until it has readings, the channel is `opening`, delayed as `timing` says.
    channel_course(const channel& opening = {}, const timing_line& timing = {});

    //! The same start, without the readings.
    channel_course afresh() const { return {d_opening, d_timing}; }

    //! The next block's channel is `was`, changed as measured and multiplied by `gain`.
    void add(const channel& was, const channel_meter::change& change, double gain, double variance);
    void smooth();

    channel at(double place) const;
    float gain_at(double place) const;
    //! The line that fits the delays of so many blocks best.
    timing_line timing(int blocks) const;

private:
    double delay_at(double place) const;

    channel d_opening;
    float d_opening_gain;
    timing_line d_timing;
    trend d_gain, d_delay, d_shape;
};

} // namespace gr::indexcoding::sync
