#pragma once

#include <array>
#include <complex>
#include <vector>

namespace gr::indexcoding::sync
{

/*!
 * Follows neighbouring series of readings, one reading of each in a step, by Kalman filters for a
 * value and its slope.
 *
 * How fast a series bends is not known, so a filter runs for each of several guesses, and the one
 * that has foretold the series and its neighbours best speaks for it. A still series thus gets the
 * mean of all its readings.
 */
class trend
{
public:
    using value = std::complex<double>;

    struct estimate {
        value mean;
        double variance;
    };

    //! Even a series that never bends may have a slope, of this variance.
    explicit trend(int series = 1, double slope_variance = 0);

    size_t size() const { return d_steps.size(); }
    void add(const value* readings, double variance);
    //! Lets every step gain from the readings that came after it. None may follow.
    void smooth();
    //! Reading n is at time n. Before smooth(), only times from the last reading on are good.
    estimate at(int series, double time) const;

private:
    static constexpr int models = 7;

    struct state {
        value level, slope;
    };
    struct covariance {
        double level, both, slope;
    };
    struct step {
        //! For each model, after the reading.
        std::array<covariance, models> covariances;
        //! Entry series * models + model.
        std::vector<state> states;
    };

    static covariance advanced(const covariance& now, int model);
    void choose();

    int d_series;
    double d_slope_variance;
    std::vector<step> d_steps;
    std::vector<double> d_costs;
    std::vector<int> d_chosen;
};

} // namespace gr::indexcoding::sync
