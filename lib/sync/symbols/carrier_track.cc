#include "sync/symbols/carrier_track.h"

#include "sync/fft.h"

#include <cmath>

namespace gr::indexcoding::sync
{
namespace
{

//! Weak pilots are summed until they have this SNR, under which an angle's errors grow wild.
constexpr float least_snr = 3;
constexpr int most_cells_summed = 12;

gr_complex against(double phase)
{
    return std::polar<float>(1, -within_half_turn(phase));
}

} // namespace

void carrier_track::begin(int cells)
{
    d_known.assign(cells, {});
    d_errors.assign(cells, {});
    d_phases.assign(cells, 0);
    d_corrections.assign(cells + 2, 1);
}

void carrier_track::read_known(
    const frame_layout& layout, const gr_complex* symbols, int first, int end, float noise_variance)
{
    gr_complex sum;
    int count = 0;
    for (int cell = first, from = first; cell < end; ++cell) {
        d_known[cell] = d_errors[cell] = {};
        layout.for_each_known(cell, cell + 1, [&](int place, gr_complex sent) {
            sum += times(symbols[place], std::conj(sent));
            ++count;
        });
        if (count >= least_snr * noise_variance || count >= most_cells_summed || cell + 1 == end) {
            d_known[(from + cell + 1) / 2] = carrier_reading::of(sum, noise_variance);
            sum = count = 0;
            from = cell + 1;
        }
    }
}

void carrier_track::read_error(int cell, double error, double weight)
{
    d_errors[cell] = {d_phases[cell] + error, weight};
}

double carrier_track::smooth(int first, int end)
{
    if (first == 0)
        d_before = {};
    else if (first != d_first)
        d_before = d_smoother;
    d_first = first;
    d_smoother = d_before;

    const int count = end - first;
    d_readings.resize(count);
    d_smoothed.resize(count);
    for (int cell = first; cell < end; ++cell)
        d_readings[cell - first] = d_known[cell].with(d_errors[cell]);
    d_smoother.add(d_readings.data(), count, d_smoothed.data());

    double moved = 0;
    for (int cell = first; cell < end; ++cell) {
        const gr_complex now = against(d_phases[cell] = d_smoothed[cell - first]);
        moved += std::norm(now - d_corrections[cell + 1]);
        d_corrections[cell + 1] = now;
    }
    if (first == 0)
        d_corrections[0] = against(d_phases[0] - d_smoother.rate());
    d_corrections[end + 1] = against(d_phases[end - 1] + d_smoother.rate());
    return moved / count;
}

void carrier_track::corrections(int first, int end, gr_complex* out) const
{
    for (int cell = first; cell < end; ++cell, out += cell_symbols) {
        const gr_complex centre = d_corrections[cell + 1];
        const gr_complex before = (centre - d_corrections[cell]) * (1.0f / cell_symbols);
        const gr_complex after = (d_corrections[cell + 2] - centre) * (1.0f / cell_symbols);
        for (int i = 0; i < pilot_place; ++i) {
            out[i] = centre + before * static_cast<float>(i - pilot_place);
            out[pilot_place + i] = centre + after * static_cast<float>(i);
        }
    }
}

} // namespace gr::indexcoding::sync
