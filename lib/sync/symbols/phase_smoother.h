#pragma once

#include <gnuradio/gr_complex.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace gr::indexcoding::sync
{

inline double within_half_turn(double angle)
{
    return std::abs(angle) < M_PI ? angle : angle - 2 * M_PI * std::rint(angle * (0.5 / M_PI));
}

//! The carrier's phase in one cell, up to whole turns, and the inverse of its variance.
struct carrier_reading {
    double phase = 0;
    double weight = 0;

    //! From a sum of symbols at unit gain, each times the conjugate of what was sent.
    static carrier_reading of(gr_complex sum, float noise_variance);
    carrier_reading with(const carrier_reading& other) const;
};

//! A Kalman filter for a phase that turns at a steady rate and also wanders, one cell a step.
struct carrier_filter {
    //! The variance that the phase gains in each cell.
    double wander = 0;
    double phase = 0;
    double rate = 0;
    // At first the phase is unknown, and the rate is as good as the preamble search leaves it.
    double phase_variance = 1e3;
    double covariance = 0;
    double rate_variance = 0.01;

    void advance();
    //! Takes a reading in. Returns the variance of its error, and that error squared over it.
    std::pair<double, double> update(carrier_reading reading);
};

inline void carrier_filter::advance()
{
    phase += rate;
    phase_variance += 2 * covariance + rate_variance + wander;
    covariance += rate_variance;
}

inline std::pair<double, double> carrier_filter::update(carrier_reading reading)
{
    const double noise = 1 / std::clamp(reading.weight, 1e-6, 1e9);
    const double variance = phase_variance + noise, inverse = 1 / variance;
    const double error = within_half_turn(reading.phase - phase);
    phase += phase_variance * inverse * error;
    rate += covariance * inverse * error;
    rate_variance -= covariance * covariance * inverse;
    covariance *= noise * inverse;
    phase_variance *= noise * inverse;
    return {variance, error * error * inverse};
}

/*!
 * Smooths readings of the phase. How much it wanders is itself estimated, so a steady oscillator
 * gets long averages and a poor one is followed closely.
 */
class phase_smoother
{
public:
    phase_smoother();

    //! Takes the next cells, and gives their phases from these readings and all earlier ones.
    void add(const carrier_reading* readings, int count, double* phases);

    //! Radians per cell.
    double rate() const { return d_rate; }
    //! The mean variance of the phases last given.
    double variance() const { return d_variance; }

private:
    static constexpr int wanders = 8;

    int likeliest(const carrier_reading* readings, int count);

    std::array<carrier_filter, wanders> d_filters;
    std::array<double, wanders> d_costs{};
    double d_rate = 0, d_variance = 0;
};

} // namespace gr::indexcoding::sync
