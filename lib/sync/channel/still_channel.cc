#include "sync/channel/still_channel.h"

#include <cmath>
#include <utility>

namespace gr::indexcoding::sync
{
namespace
{

constexpr double usual_stretch = 100e-6;
constexpr double most_start = 2;
//! Under this noise variance, the square of the drift within a block can matter.
constexpr float precise_variance = 3e-3f;
//! A still channel passes this in about one frame in a hundred, which then only costs time.
constexpr double most_surprise = 4;
//! The opening's gain is measured with the carrier's wander still on, which lowers it this much.
constexpr double rough_gain = 1e-3;

} // namespace

timing_line still_channel::line_fit::solve() const
{
    const double total = weight + 1e-9, prior = 1 / (usual_stretch * usual_stretch);
    const double stretch = std::clamp((xy - x * y / total) / (xx - x * x / total + prior),
                                      -most_stretch, most_stretch);
    return {std::clamp((y - stretch * x) / total, -most_start, most_start), stretch};
}

still_channel::still_channel(block_spectra& spectra, equalised_frame& frame)
    : d_spectra(spectra), d_frame(frame)
{
}

bool still_channel::equalise(const channel& opening, float noise, bool watchful)
{
    d_transform.response(opening, d_spectrum);
    d_filter.design(d_spectrum, noise);
    // The opening's noise has gone into each lag, to its own gain and to every other symbol's loss.
    const float fitted = float(opening.lags_in_use()) / opening_symbols;
    const float variance = d_variance = d_filter.variance() * (1 + fitted);
    d_frame.opening_share = (1 - fitted) / (1 + fitted);
    d_timing = {opening.delay, 0};
    d_later = {};
    d_delays.resize(d_frame.block_count());
    d_values.resize(d_frame.symbols.size());
    d_slopes.resize(d_values.size());
    d_curves.resize(variance < precise_variance ? d_values.size() : 0);

    // A delay that is off by this much adds a hundredth to the noise.
    const double tolerance = 0.2 * std::pow(variance, 0.25);
    line_fit earlier;
    for (int block = 0; block < d_frame.block_count(); ++block) {
        d_frame.blocks[block] = {variance, variance, 1};
        line_fit fit;
        for (int tries = 0; tries < 3; ++tries) {
            filter(block, d_timing.at(centre_of(block)));
            d_frame.follow_known(block, block + 1);
            add_timing(block, fit = earlier);
            const timing_line before = std::exchange(d_timing, fit.solve());
            if (std::abs(d_timing.at(centre_of(block)) - d_delays[block]) +
                    std::abs(d_timing.stretch - before.stretch) * block_symbols / 2 <
                tolerance)
                break;
        }
        earlier = fit;
        d_later += d_frame.error_of(block, opening_cells);
        if (watchful && block > 0 && surprise() > most_surprise)
            return false;
    }

    const float stretch = d_timing.stretch;
    for (int block = 0; block < d_frame.block_count(); ++block) {
        const int first = block * block_symbols;
        const float late = d_timing.at(first) - d_delays[block];
        gr_complex* const out = &d_frame.symbols[first];
        const gr_complex *const values = &d_values[first], *const slopes = &d_slopes[first];
        if (d_curves.empty())
            for (int i = 0; i < block_symbols; ++i)
                out[i] = values[i] + slopes[i] * (late + stretch * i);
        else
            for (int i = 0; i < block_symbols; ++i)
                out[i] = symbol_at(first + i, late + stretch * i);
    }
    return true;
}

double still_channel::surprise() const
{
    if (!d_later.count)
        return 0;
    // What they are held against comes from the opening, and has errors of its own.
    const double in_noise =
        (d_later.ratio() - 1) / std::hypot(d_later.spread(), std::sqrt(2.0 / opening_symbols));
    const double gain_variance = d_variance / 2 * (1 / d_later.count + 1.0 / opening_symbols);
    const double in_gain =
        d_later.along / d_later.count / std::sqrt(gain_variance + rough_gain * rough_gain);
    return std::max(in_noise, std::abs(in_gain));
}

void still_channel::filter(int block, double delay)
{
    const int first = block * block_symbols;
    d_delays[block] = delay;
    d_spectra.get(block, delay, d_spectrum);
    d_filter.apply(d_spectrum, &d_values[first]);
    d_filter.differentiate(&d_slopes[first]);
    if (!d_curves.empty())
        d_filter.differentiate(&d_curves[first]);
    d_frame.layout().for_each_known(
        d_frame.cell_of(block), d_frame.cell_of(block + 1), [&](int place, gr_complex) {
            d_frame.symbols[place] = symbol_at(place, d_timing.at(place) - delay);
        });
}

gr_complex still_channel::symbol_at(int place, float late) const
{
    const gr_complex bend = d_curves.empty() ? 0 : d_curves[place] * (late / 2);
    return d_values[place] + (d_slopes[place] + bend) * late;
}

void still_channel::add_timing(int block, line_fit& fit) const
{
    // The error of the MMSE estimate is uncorrelated with its slope once the timing is right.
    const float variance = d_frame.blocks[block].variance, share = 1 / (1 + variance);
    const double scale = 2 / variance;
    d_frame.layout().for_each_known(
        d_frame.cell_of(block), d_frame.cell_of(block + 1), [&](int place, gr_complex sent) {
            const gr_complex slope = d_slopes[place];
            const gr_complex error = times(sent, std::conj(d_frame.carrier.correction(place))) -
                                     d_frame.symbols[place] * share;
            const double weight = scale * share * std::norm(slope);
            const double weighted =
                weight * d_timing.at(place) + scale * times(error, std::conj(slope)).real();
            fit.weight += weight;
            fit.x += weight * place;
            fit.xx += weight * place * place;
            fit.y += weighted;
            fit.xy += weighted * place;
        });
}

void still_channel::retime()
{
    line_fit fit;
    for (int block = 0; block < d_frame.block_count(); ++block)
        add_timing(block, fit);
    const timing_line before = std::exchange(d_timing, fit.solve());
    const timing_line change{d_timing.start - before.start, d_timing.stretch - before.stretch};
    for (size_t place = 0; place < d_slopes.size(); ++place)
        d_frame.symbols[place] += d_slopes[place] * static_cast<float>(change.at(place));
}

} // namespace gr::indexcoding::sync
