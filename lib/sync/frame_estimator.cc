#include "sync/frame_estimator.h"

#include "sync/phase_track.h"

#include <gnuradio/blocks/rotator.h>

#include <cmath>

namespace gr::indexcoding::sync
{
namespace
{

// These two keep every read inside the margin.
constexpr double max_shift = 1.5;
constexpr double max_stretch = 500e-6;

constexpr double usual_stretch = 100e-6;
constexpr int max_rounds = 6;

// For the raised cosine p: -p''(0), and the sum of p'(k)^2 over whole k.
constexpr float curvature = 3.52f;
constexpr float slope_energy = 1.85f;

//! A least-squares line through timing errors, against the place in the frame.
struct line_fit {
    double count = 0, x = 0, xx = 0, y = 0, xy = 0;

    void add(double place, double error)
    {
        count += 1;
        x += place;
        xx += place * place;
        y += error;
        xy += place * error;
    }

    //! Intercept and slope, the slope drawn toward `prior` with the given strength.
    std::pair<double, double> solve(double prior, double strength) const
    {
        const double slope =
            (xy - x * y / count + strength * prior) / (xx - x * x / count + strength);
        return {(y - slope * x) / count, slope};
    }
};

void turn_back(gr_complex* out, const gr_complex* in, int count, double step)
{
    blocks::rotator rotator;
    rotator.set_phase_incr(std::polar<float>(1, -step));
    rotator.rotateN(out, in, count);
}

//! Keeps wild input from turning the estimates into infinities.
gr_complex bounded(gr_complex value)
{
    return std::norm(value) < 1e8f ? value : 0;
}

} // namespace

frame_estimator::frame_estimator(int samples_per_symbol)
    : d_samples_per_symbol(samples_per_symbol), d_short_filter(samples_per_symbol, short_reach),
      d_long_filter(samples_per_symbol, long_reach),
      d_slope_filter(samples_per_symbol, 4, matched_filter::slope_per_symbol)
{
}

opening frame_estimator::read_opening(const gr_complex* samples, double start, double frequency)
{
    d_estimate = {0, 0, frequency};
    d_precise = false;
    tune(samples, start, opening_symbols);

    opening result;
    gr_complex sum;
    for (int place = 0; place < preamble_symbols; ++place) {
        result[place] = training(place);
        sum += symbol_at(place) * training(place);
    }
    d_estimate.gain = std::max(std::abs(sum) / preamble_symbols, 1e-20f);
    for (int round = 0; round < 2; ++round)
        refine(result, preamble_cells);

    // The header's symbols are unknown, so soft decisions on them steer the phase.
    const float noise_variance = std::max(d_estimate.noise_variance, 0.02f);
    phase_filter filter{2e-3};
    for (int cell = 0; cell < opening_cells; ++cell, filter.advance()) {
        const int first = cell * cell_symbols;
        const gr_complex predicted = std::polar<float>(1, filter.phase);
        sum = 0;
        for (int place = first; place < first + cell_symbols; ++place) {
            const gr_complex symbol = d_symbols[place] =
                bounded(symbol_at(place) / d_estimate.gain);
            const float soft = (symbol * std::conj(predicted)).real() * 1.5f / noise_variance;
            const bool known = cell < preamble_cells || place == pilot_of(cell);
            sum += symbol * (known ? training(place) : std::clamp(soft, -1.0f, 1.0f));
        }
        filter.update(reading_of(sum, noise_variance));
        const gr_complex correction = std::polar<float>(1, -filter.phase);
        for (int place = first; place < first + cell_symbols; ++place)
            result[place] = (d_symbols[place] * correction).real();
    }
    d_estimate.frequency = d_tuning + filter.rate / cell_symbols;
    return result;
}

void frame_estimator::read_frame(const gr_complex* samples,
                                 double start,
                                 const opening& known,
                                 frame& symbols)
{
    tune(samples, start, frame_symbols);
    // The clock may drift by much of a symbol in a frame, so the fit reaches out in stages.
    refine(known, frame_cells / 4);
    refine(known, frame_cells / 2);
    d_precise = d_estimate.noise_variance < 1e-3f;
    for (int round = 0; round < max_rounds && !refine(known, frame_cells); ++round) {
    }

    for (int place = 0; place < frame_symbols; ++place)
        symbols[place] = symbol_at(place);
    const float scale = 1 / d_estimate.gain;
    for (int place = 0; place < frame_symbols; ++place)
        symbols[place] = bounded((symbols[place] - d_dc * d_tone[place]) * scale);
}

void frame_estimator::tune(const gr_complex* samples, double start, int symbols)
{
    const auto first = static_cast<size_t>(start) - margin * d_samples_per_symbol;
    const int count = (symbols + 2 * margin) * d_samples_per_symbol;
    d_origin = start - first;
    d_tuning = d_estimate.frequency;
    d_dc = 0;

    // Not over the margins, which may hold a far louder neighbour.
    std::complex<double> sum;
    for (int i = 0; i < symbols * d_samples_per_symbol; ++i)
        sum += samples[static_cast<size_t>(start) + i];
    const gr_complex mean(sum / static_cast<double>(symbols * d_samples_per_symbol));
    d_tuned.resize(count);
    for (int i = 0; i < count; ++i)
        d_tuned[i] = samples[first + i] - mean;
    turn_back(d_tuned.data(), d_tuned.data(), count, d_tuning / d_samples_per_symbol);

    std::fill_n(d_tone.begin(), symbols, 1);
    turn_back(d_tone.data(), d_tone.data(), symbols, d_tuning);
}

double frame_estimator::time_of(int place) const
{
    return d_origin + d_estimate.start + place * (d_samples_per_symbol * (1 + d_estimate.stretch));
}

gr_complex frame_estimator::symbol_at(int place) const
{
    return (d_precise ? d_long_filter : d_short_filter).at(d_tuned.data(), time_of(place));
}

bool frame_estimator::refine(const opening& known, int cells)
{
    channel_estimate& now = d_estimate;
    const float scale = 1 / now.gain;
    for_each_known(known, cells, [&](int place, float) {
        const gr_complex symbol = symbol_at(place);
        d_symbols[place] = bounded((symbol - d_dc * d_tone[place]) * scale);
    });
    const phase_track track(known_readings(d_symbols, known, cells, now.noise_variance), cells);

    // The timing error is the filter's slope against the symbol sent. Taking off the symbol
    // received cancels what its unknown neighbours add, but adds noise: `share` weighs the two.
    const float share = 1 / (1 + 2 * now.noise_variance);
    const float response = curvature - share * (curvature - slope_energy);
    line_fit timing;
    double in_phase = 0, power = 0;
    gr_complex dc;
    for_each_known(known, cells, [&](int place, float sent) {
        const gr_complex correction = track.correction(place);
        const gr_complex symbol = d_symbols[place] * correction;
        const gr_complex slope =
            bounded(d_slope_filter.at(d_tuned.data(), time_of(place)) * scale) * correction;
        timing.add(place, (std::conj(slope) * (sent - share * symbol)).real() / response);
        in_phase += symbol.real() * sent - 1;
        power += std::norm(symbol - sent);
        dc += (symbol - sent) * std::conj(d_tone[place] * correction);
    });

    const double excess = in_phase / timing.count;
    const double gain = std::clamp(1 + excess, 0.25, 4.0);
    dc /= timing.count;
    now.noise_variance = std::clamp(
        (power / timing.count - excess * excess - std::norm(dc)) / (gain * gain), 1e-8, 1e3);
    d_dc += dc * now.gain;
    now.gain *= gain;
    now.frequency = d_tuning + track.frequency();

    const double timing_variance = now.noise_variance / (2 * slope_energy);
    const auto [shift, stretch] =
        timing.solve(-now.stretch, timing_variance / (usual_stretch * usual_stretch));
    if (!std::isfinite(shift + stretch))
        return true;
    now.start = std::clamp(now.start / d_samples_per_symbol + shift, -max_shift, max_shift) *
                d_samples_per_symbol;
    now.stretch = std::clamp(now.stretch + stretch, -max_stretch, max_stretch);

    const double moved = std::abs(shift) + std::abs(stretch) * cells * cell_symbols;
    return moved * moved + std::norm(dc) < 0.02 * now.noise_variance;
}

} // namespace gr::indexcoding::sync
