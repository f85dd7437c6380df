#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <vector>

namespace gr::indexcoding::sync
{

inline double within_half_turn(double angle)
{
    return std::abs(angle) < M_PI ? angle : angle - 2 * M_PI * std::rint(angle * (0.5 / M_PI));
}

//! A local linear trend: in each step the level gains the slope, and both gain white noise.
struct trend_model {
    double level_noise = 0, slope_noise = 0;
    //! Of the slope at the start, where the level is unknown.
    double slope_variance = 0;
    //! Minus the log of the model's prior probability.
    double penalty = 0;
};

constexpr int model_count = 8;
using trend_models = std::array<trend_model, model_count>;

/*!
 * Smooths neighbouring series that each have one reading in a step. With `is_phase`, readings
 * count only up to whole turns.
 *
 * How fast a series changes is not known, so a bank of Kalman filters runs, one for each model, and
 * the likeliest is used. A constant series thus gets the mean of all its readings.
 */
template <class T, bool is_phase = false>
class kalman_smoother
{
public:
    struct estimate {
        T level, slope;
        //! Of the level.
        double variance;
    };

    explicit kalman_smoother(const trend_models& models, int series = 1)
        : d_models(models), d_states(series), d_squares(series), d_chosen(series)
    {
        for (int m = 0; m < model_count; ++m) {
            d_covariances.set(m, {unknown_level, 0, models[m].slope_variance});
            d_noises.set(m, noise_of(models[m]));
        }
        d_start_covariances = d_covariances;
        d_start_states = d_states;
    }

    //! One reading for each series. With infinite variance there are none.
    void add(const T* readings, double variance)
    {
        d_readings.insert(d_readings.end(), readings, readings + d_states.size());
        d_variances.push_back(variance);
        if (std::isinf(variance)) {
            for (int m = 0; m < model_count; ++m) {
                d_covariances.set(m, advanced(d_covariances[m], d_noises[m]));
                for (auto& states : d_states)
                    states[m].level += states[m].slope;
            }
            return;
        }
        bank<gains> gain;
        for (int m = 0; m < model_count; ++m) {
            covariance p = advanced(d_covariances[m], d_noises[m]);
            gain.set(m, update(p, variance));
            d_covariances.set(m, p);
            d_products[m] *= gain[m].inverse;
        }
        for (size_t s = 0; s < d_states.size(); ++s) {
            // Once it is within half a turn of one filter, it seldom needs wrapping for the others.
            const T near = d_states[s][model_count / 2].level;
            const T reading = near + difference(readings[s], near);
            for (int m = 0; m < model_count; ++m)
                d_squares[s][m] +=
                    std::norm(step(d_states[s][m], gain[m], reading)) * gain[m].inverse;
        }
        if (++d_factors == most_factors)
            take_logs();
    }

    //! Picks each series' likeliest model, for predict().
    void choose()
    {
        take_logs();
        for (size_t s = 0; s < d_states.size(); ++s) {
            per_model costs;
            for (int m = 0; m < model_count; ++m) {
                costs[m] = d_squares[s][m] + d_logs[m] + d_models[m].penalty;
                for (const size_t beside : {s - 1, s + 1})
                    if (beside < d_states.size())
                        costs[m] += neighbour_share * (d_squares[beside][m] + d_logs[m]);
            }
            d_chosen[s] = std::min_element(costs.begin(), costs.end()) - costs.begin();
        }
    }

    //! For this many steps after the last reading.
    estimate predict(int series, double ahead) const
    {
        const state& now = d_states[series][d_chosen[series]];
        const covariance p = d_covariances[d_chosen[series]];
        return {now.level + ahead * now.slope, now.slope,
                p.level + ahead * (2 * p.both + ahead * p.slope)};
    }

    //! The steps since the last call, each from all readings so far. Series are interleaved.
    void smooth(std::vector<estimate>& out)
    {
        choose();
        out.resize(d_readings.size());
        for (size_t s = 0; s < d_states.size(); ++s)
            smooth_series(s, &out[s]);
        d_start_covariances = d_covariances;
        d_start_states = d_states;
        d_readings.clear();
        d_variances.clear();
    }

private:
    //! A variance far above that of any level, which still leaves a double 10 digits.
    static constexpr double unknown_level = 1e6;
    //! So many inverse variances, from 1e-12 to 1e12, have a product that a double can hold.
    static constexpr int most_factors = 24;
    //! A path spreads over neighbouring lags, which therefore move alike.
    static constexpr double neighbour_share = 0.25;

    using per_model = std::array<double, model_count>;
    struct state {
        T level{}, slope{};
    };
    struct covariance {
        double level, both, slope;
    };
    struct gains {
        //! The last is the inverse of the innovation's variance.
        double level, slope, inverse;
    };

    //! A struct of three doubles for each model, stored by member so that loops vectorise.
    template <class Triple>
    struct bank {
        per_model a, b, c;

        Triple operator[](int m) const { return {a[m], b[m], c[m]}; }
        void set(int m, const Triple& value)
        {
            const auto [first, second, third] = value;
            a[m] = first, b[m] = second, c[m] = third;
        }
    };

    static T difference(T a, T b)
    {
        if constexpr (is_phase)
            return within_half_turn(a - b);
        else
            return a - b;
    }

    //! What one step adds to the covariance.
    static covariance noise_of(const trend_model& model)
    {
        return {model.level_noise + model.slope_noise / 3, model.slope_noise / 2,
                model.slope_noise};
    }

    static covariance advanced(const covariance& p, const covariance& noise)
    {
        return {p.level + 2 * p.both + p.slope + noise.level, p.both + p.slope + noise.both,
                p.slope + noise.slope};
    }

    static gains update(covariance& p, double variance)
    {
        const double inverse = 1 / (p.level + variance);
        const gains gain{p.level * inverse, p.both * inverse, inverse};
        p = {gain.level * variance, gain.slope * variance, std::abs(p.slope - gain.slope * p.both)};
        return gain;
    }

    //! Returns the innovation.
    static T step(state& x, const gains& gain, T reading)
    {
        const T innovation = difference(reading, x.level + x.slope);
        x = {x.level + x.slope + gain.level * innovation, x.slope + gain.slope * innovation};
        return innovation;
    }

    void take_logs()
    {
        for (int m = 0; m < model_count; ++m) {
            d_logs[m] -= d_factors ? std::log(d_products[m]) : 0;
            d_products[m] = 1;
        }
        d_factors = 0;
    }

    //! Filters again by the chosen model alone, then goes back by the Bryson-Frazier recursion.
    void smooth_series(size_t s, estimate* out) const
    {
        struct filtered {
            covariance p;
            gains gain;
            T innovation;
        };
        thread_local std::vector<filtered> history;
        const size_t count = d_variances.size(), stride = d_states.size();
        history.resize(std::max(history.size(), count));
        filtered* const past = history.data();
        const int m = d_chosen[s];
        covariance p = d_start_covariances[m];
        state x = d_start_states[s][m];
        for (size_t n = 0; n < count; ++n) {
            p = advanced(p, d_noises[m]);
            const gains gain = std::isinf(d_variances[n]) ? gains{} : update(p, d_variances[n]);
            past[n] = {p, gain, step(x, gain, d_readings[n * stride + s])};
            out[n * stride] = {x.level, x.slope, 0};
        }

        // What the later readings say of a step's filtered state: a score, and its information.
        state score;
        covariance info{};
        for (size_t n = count; n-- > 0;) {
            const auto& [now, gain, innovation] = past[n];
            estimate& own = out[n * stride];
            own.level += now.level * score.level + now.both * score.slope;
            own.slope += now.both * score.level + now.slope * score.slope;
            own.variance =
                std::max(now.level - now.level * now.level * info.level -
                             now.both * (2 * now.level * info.both + now.both * info.slope),
                         0.0);
            const double a = 1 - gain.level, b = -gain.slope;
            const T level = gain.inverse * innovation + a * score.level + b * score.slope;
            const double both = a * info.both + b * info.slope;
            const double square = gain.inverse + a * (a * info.level + b * info.both) + b * both;
            score = {level, level + score.slope};
            info = {square, square + both, square + 2 * both + info.slope};
        }
    }

    trend_models d_models;
    bank<covariance> d_noises;
    //! After the last reading, and as they were after the last smooth().
    bank<covariance> d_covariances, d_start_covariances;
    std::vector<std::array<state, model_count>> d_states, d_start_states;
    std::vector<T> d_readings;
    std::vector<double> d_variances;

    //! Minus a model's log likelihood is its squared innovations plus the logs of their variances.
    std::vector<per_model> d_squares;
    per_model d_logs{}, d_products{1, 1, 1, 1, 1, 1, 1, 1};
    int d_factors = 0;
    std::vector<int> d_chosen;
};

} // namespace gr::indexcoding::sync
