#include "sync/phase_track.h"

#include <volk/volk.h>

#include <cmath>
#include <utility>

namespace gr::indexcoding::sync
{
namespace
{

double wrapped(double angle)
{
    return angle - 2 * M_PI * std::rint(angle * (0.5 / M_PI));
}

//! The wander, of a few a decade apart, that explains the readings best.
double likeliest_wander(const per_cell<phase_reading>& readings, int cells)
{
    constexpr int count = 8;
    std::array<phase_filter, count> filters;
    std::array<double, count> costs{}, spreads;
    spreads.fill(1);
    for (int k = 0; k < count; ++k)
        filters[k].wander = 3e-9 * std::pow(10, k);
    for (int cell = 0; cell < cells; ++cell)
        for (int k = 0; k < count; ++k) {
            const auto [variance, surprise] = filters[k].update(readings[cell]);
            filters[k].advance();
            costs[k] += surprise;
            spreads[k] *= variance;
            // One logarithm serves as many factors as a double can hold.
            if (cell % 16 == 15 || cell == cells - 1)
                costs[k] += std::log(std::exchange(spreads[k], 1));
        }
    return filters[std::min_element(costs.begin(), costs.end()) - costs.begin()].wander;
}

} // namespace

phase_reading reading_of(gr_complex sum, float noise_variance)
{
    return {std::arg(sum), 2 * std::sqrt(std::norm<double>(sum)) / noise_variance};
}

void phase_filter::advance()
{
    phase += rate;
    phase_variance += 2 * covariance + rate_variance + wander;
    covariance += rate_variance;
}

std::pair<double, double> phase_filter::update(phase_reading reading)
{
    const double noise = 1 / std::clamp(reading.weight, 1e-6, 1e9);
    const double variance = phase_variance + noise, inverse = 1 / variance;
    const double error = wrapped(reading.phase - phase);
    phase += phase_variance * inverse * error;
    rate += covariance * inverse * error;
    rate_variance -= covariance * covariance * inverse;
    covariance *= noise * inverse;
    phase_variance *= noise * inverse;
    return {variance, error * error * inverse};
}

phase_track::phase_track(const per_cell<phase_reading>& readings, int cells) : d_cells(cells)
{
    per_cell<phase_filter> history;
    phase_filter filter{likeliest_wander(readings, cells)};
    for (int cell = 0; cell < cells; ++cell) {
        filter.update(readings[cell]);
        history[cell] = filter;
        filter.advance();
    }

    // The rate is constant, so its last estimate is its best. Given that, the way back is scalar.
    d_rate = filter.rate;
    d_phases[cells - 1] = history[cells - 1].phase;
    for (int cell = cells - 2; cell >= 0; --cell) {
        const phase_filter& past = history[cell];
        const double pull = past.covariance / std::max(past.rate_variance, 1e-30);
        const double phase = past.phase + pull * (d_rate - past.rate);
        const double variance = std::max(past.phase_variance - pull * past.covariance, 0.0);
        d_phases[cell] =
            phase + variance / (variance + past.wander) * (d_phases[cell + 1] - d_rate - phase);
    }
    for (int cell = 0; cell < cells; ++cell)
        d_corrections[cell] = std::polar<float>(1, -wrapped(d_phases[cell]));
}

void phase_track::correct_payload(const frame& symbols, gr_complex* payload) const
{
    std::array<gr_complex, cell_symbols> turns;
    for (int cell = opening_cells; cell < frame_cells; ++cell) {
        const gr_complex centre = d_corrections[cell];
        const gr_complex before = (centre - d_corrections[cell - 1]) * (1.0f / cell_symbols);
        const gr_complex after = correction(pilot_of(cell) + 1) - centre;
        for (int i = 0; i < pilot_place; ++i) {
            turns[i] = centre + before * static_cast<float>(i - pilot_place);
            turns[pilot_place + i] = centre + after * static_cast<float>(i);
        }
        volk_32fc_x2_multiply_32fc_u(turns.data(), turns.data(), &symbols[cell * cell_symbols],
                                     cell_symbols);
        payload = std::copy(turns.begin(), turns.begin() + pilot_place, payload);
        payload = std::copy(turns.begin() + pilot_place + 1, turns.end(), payload);
    }
}

per_cell<phase_reading>
known_readings(const frame& symbols, const opening& known, int cells, float noise_variance)
{
    per_cell<gr_complex> sums{};
    for_each_known(known, cells, [&](int place, float sent) {
        sums[place / cell_symbols] += symbols[place] * sent;
    });
    per_cell<phase_reading> readings;
    for (int cell = 0; cell < cells; ++cell)
        readings[cell] = reading_of(sums[cell], noise_variance);
    return readings;
}

} // namespace gr::indexcoding::sync
