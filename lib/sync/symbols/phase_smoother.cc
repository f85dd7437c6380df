#include "sync/symbols/phase_smoother.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::indexcoding::sync
{

carrier_reading carrier_reading::of(gr_complex sum, float noise_variance)
{
    return {std::arg(sum), 2 * std::sqrt(std::norm<double>(sum)) / noise_variance};
}

carrier_reading carrier_reading::with(const carrier_reading& other) const
{
    if (!other.weight)
        return *this;
    const double total = weight + other.weight;
    return {other.phase + within_half_turn(phase - other.phase) * weight / total, total};
}

phase_smoother::phase_smoother()
{
    double wander = 3e-9;
    for (carrier_filter& filter : d_filters)
        filter.wander = std::exchange(wander, 10 * wander);
}

int phase_smoother::likeliest(const carrier_reading* readings, int count)
{
    std::array<double, wanders> spreads;
    spreads.fill(1);
    for (int cell = 0; cell < count; ++cell) {
        // Within half a turn of one filter, it seldom needs wrapping for the others.
        const double near = d_filters[wanders / 2].phase;
        const carrier_reading reading{near + within_half_turn(readings[cell].phase - near),
                                      readings[cell].weight};
        for (int k = 0; k < wanders && reading.weight; ++k) {
            const auto [variance, surprise] = d_filters[k].update(reading);
            d_costs[k] += surprise;
            spreads[k] *= variance;
        }
        for (carrier_filter& filter : d_filters)
            filter.advance();
        // One logarithm serves as many factors as a double can hold.
        for (int k = 0; k < wanders && (cell % 24 == 23 || cell == count - 1); ++k)
            d_costs[k] += std::log(std::exchange(spreads[k], 1));
    }
    return std::min_element(d_costs.begin(), d_costs.end()) - d_costs.begin();
}

void phase_smoother::add(const carrier_reading* readings, int count, double* phases)
{
    const auto before = d_filters;
    carrier_filter filter = before[likeliest(readings, count)];
    std::vector<carrier_filter> history(count);
    for (int cell = 0; cell < count; ++cell) {
        if (readings[cell].weight)
            filter.update(readings[cell]);
        history[cell] = filter;
        filter.advance();
    }

    // The rate is constant, so its last estimate is its best. Given that, the way back is scalar.
    d_rate = filter.rate;
    phases[count - 1] = history.back().phase;
    double later = history.back().phase_variance, total = later;
    for (int cell = count - 2; cell >= 0; --cell) {
        const carrier_filter& past = history[cell];
        const double pull = past.covariance / std::max(past.rate_variance, 1e-30);
        const double phase = past.phase + pull * (d_rate - past.rate);
        const double variance = std::max(past.phase_variance - pull * past.covariance, 0.0);
        const double gain = variance / (variance + past.wander);
        phases[cell] = phase + gain * (phases[cell + 1] - d_rate - phase);
        total += later = variance * (1 - gain) + gain * gain * later;
    }
    d_variance = total / count;
}

} // namespace gr::indexcoding::sync
