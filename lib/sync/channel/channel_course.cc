#include "sync/channel/channel_course.h"

#include <cmath>

namespace gr::indexcoding::sync
{
namespace
{

//! What the line from the first blocks may be off by, in symbols a block: 50 ppm.
constexpr double drift = 50e-6 * block_symbols;
constexpr double most_delay = 64;
//! Against the opening's gain. They keep the filters finite whatever is heard.
constexpr double least_gain = 0.01, most_gain = 1000;

double time_of(double place)
{
    return place / block_symbols - 0.5;
}

} // namespace

channel_course::channel_course(const channel& opening, const timing_line& timing)
    : d_opening(opening), d_opening_gain(opening.gain()), d_timing(timing),
      d_delay(1, drift * drift), d_shape(lag_count)
{
}

void channel_course::add(const channel& was,
                         const channel_meter::change& change,
                         double gain,
                         double variance)
{
    const float size = was.gain();
    const trend::value level = size * gain;
    d_gain.add(&level, size * size * variance);
    const trend::value delay = was.delay + change.delay - d_timing.at(centre_of(d_delay.size()));
    d_delay.add(&delay, change.delay_variance);

    const lags whole = was.whole();
    per_lag<trend::value> shape;
    for (int i = 0; i < lag_count; ++i)
        shape[i] = (whole[i] + change.shape[i]) / size -
                   d_opening.direct * (pulse_lags()[i].real() / d_opening_gain);
    d_shape.add(shape.data(), change.shape_variance / (size * size));
}

void channel_course::smooth()
{
    for (trend* part : {&d_gain, &d_delay, &d_shape})
        part->smooth();
}

float channel_course::gain_at(double place) const
{
    if (!d_gain.size())
        return d_opening_gain;
    return std::clamp(d_gain.at(0, time_of(place)).mean.real(), least_gain * d_opening_gain,
                      most_gain * d_opening_gain);
}

double channel_course::delay_at(double place) const
{
    const double beside = d_delay.size() ? d_delay.at(0, time_of(place)).mean.real() : 0;
    return d_timing.at(place) + std::clamp(beside, -most_delay, most_delay);
}

channel channel_course::at(double place) const
{
    channel now = d_opening;
    now.delay = delay_at(place);
    if (!d_shape.size())
        return now;
    per_lag<float> variances;
    for (int i = 0; i < lag_count; ++i) {
        const trend::estimate lag = d_shape.at(i, time_of(place));
        now.echoes[i] = lag.mean;
        variances[i] = lag.variance;
    }
    shrink(now.echoes, variances);
    now.direct /= d_opening_gain;
    now.scale(gain_at(place) / std::max(now.gain(), 1e-3f));
    return now;
}

timing_line channel_course::timing(int blocks) const
{
    if (!d_delay.size() || blocks < 2)
        return d_timing;
    const double middle = 0.5 * blocks * block_symbols;
    double mean = 0, moment = 0, spread = 0;
    for (int block = 0; block < blocks; ++block) {
        const double place = centre_of(block);
        mean += delay_at(place) / blocks;
        moment += delay_at(place) * (place - middle);
        spread += (place - middle) * (place - middle);
    }
    return {mean - moment / spread * middle, moment / spread};
}

} // namespace gr::indexcoding::sync
