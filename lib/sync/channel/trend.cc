#include "sync/channel/trend.h"

#include <algorithm>
#include <cmath>

namespace gr::indexcoding::sync
{
namespace
{

/*!
 * The variance that the slope gains in a step. A path of unit gain that turns by w in a step needs
 * about w cubed, so in blocks at 500 ksymbol/s the second from the top is 10 Hz of Doppler.
 */
constexpr double bends[] = {0, 1e-9, 3e-8, 1e-6, 3e-5, 1e-3, 3e-2};
//! Such a path's slope has this many times that variance.
constexpr double slope_per_bend = 10;
//! The log likelihood by which a moving model must beat the still one.
constexpr double handicap = 3;

} // namespace

trend::trend(int series, double slope_variance)
    : d_series(series), d_slope_variance(slope_variance), d_costs(series * models), d_chosen(series)
{
}

trend::covariance trend::advanced(const covariance& now, int model)
{
    const double bend = bends[model];
    return {now.level + 2 * now.both + now.slope + bend / 3, now.both + now.slope + bend / 2,
            now.slope + bend};
}

void trend::add(const value* readings, double variance)
{
    step next{{}, std::vector<state>(d_series * models)};
    for (int model = 0; model < models; ++model) {
        if (d_steps.empty()) {
            next.covariances[model] = {variance, 0,
                                       d_slope_variance + slope_per_bend * bends[model]};
            for (int series = 0; series < d_series; ++series)
                next.states[series * models + model] = {readings[series], 0};
            continue;
        }
        const covariance prior = advanced(d_steps.back().covariances[model], model);
        const double inverse = 1 / (prior.level + variance), spread = -std::log(inverse);
        const double to_level = prior.level * inverse, to_slope = prior.both * inverse;
        next.covariances[model] = {to_level * variance, to_slope * variance,
                                   std::max(prior.slope - to_slope * prior.both, 0.0)};
        for (int series = 0, i = model; series < d_series; ++series, i += models) {
            const state& last = d_steps.back().states[i];
            const value error = readings[series] - last.level - last.slope;
            next.states[i] = {last.level + last.slope + to_level * error,
                              last.slope + to_slope * error};
            d_costs[i] += std::norm(error) * inverse + spread;
        }
    }
    d_steps.push_back(std::move(next));
    choose();
}

void trend::choose()
{
    for (int series = 0; series < d_series; ++series) {
        std::array<double, models> costs;
        for (int model = 0; model < models; ++model) {
            const double* const own = &d_costs[series * models + model];
            costs[model] = *own + (model ? handicap : 0) + 0.25 * (series > 0 ? own[-models] : 0) +
                           0.25 * (series + 1 < d_series ? own[models] : 0);
        }
        d_chosen[series] = std::min_element(costs.begin(), costs.end()) - costs.begin();
    }
}

void trend::smooth()
{
    for (int n = static_cast<int>(d_steps.size()) - 2; n >= 0; --n) {
        // Rauch, Tung and Striebel's gain, a matrix of rows (a, b) and (c, d), for each model.
        std::array<std::array<double, 4>, models> gains;
        for (int model = 0; model < models; ++model) {
            covariance& now = d_steps[n].covariances[model];
            const covariance& later = d_steps[n + 1].covariances[model];
            const covariance prior = advanced(now, model);
            const double size = prior.level * prior.slope - prior.both * prior.both;
            double a = 1, b = -1, c = 0, d = 1;
            if (bends[model] > 0 && size > 0) {
                const double level = now.level + now.both, slope = now.both + now.slope;
                a = (level * prior.slope - now.both * prior.both) / size;
                b = (now.both * prior.level - level * prior.both) / size;
                c = (slope * prior.slope - now.slope * prior.both) / size;
                d = (now.slope * prior.level - slope * prior.both) / size;
            }
            gains[model] = {a, b, c, d};
            const double ll = later.level - prior.level, ls = later.both - prior.both,
                         ss = later.slope - prior.slope;
            now.level = std::max(now.level + a * a * ll + 2 * a * b * ls + b * b * ss, 0.0);
            now.both += a * c * ll + (a * d + b * c) * ls + b * d * ss;
            now.slope = std::max(now.slope + c * c * ll + 2 * c * d * ls + d * d * ss, 0.0);
        }
        for (int series = 0; series < d_series; ++series) {
            const int i = series * models + d_chosen[series];
            const auto [a, b, c, d] = gains[d_chosen[series]];
            state& now = d_steps[n].states[i];
            const state& later = d_steps[n + 1].states[i];
            const value level = later.level - now.level - now.slope,
                        slope = later.slope - now.slope;
            now.level += a * level + b * slope;
            now.slope += c * level + d * slope;
        }
    }
}

trend::estimate trend::at(int series, double time) const
{
    const int last = static_cast<int>(d_steps.size()) - 1, model = d_chosen[series];
    const int n = std::clamp(static_cast<int>(std::floor(time)), 0, last);
    const int i = series * models + model;
    const double ahead = time - n;
    const state& from = d_steps[n].states[i];
    const covariance& doubt = d_steps[n].covariances[model];
    if (n == last || ahead < 0)
        return {from.level + ahead * from.slope,
                doubt.level + ahead * (2 * doubt.both + ahead * doubt.slope)};
    return {from.level + ahead * (d_steps[n + 1].states[i].level - from.level), doubt.level};
}

} // namespace gr::indexcoding::sync
