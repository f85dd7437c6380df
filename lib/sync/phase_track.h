#pragma once

#include "sync/frame_layout.h"

namespace gr::indexcoding::sync
{

//! The carrier's phase in one cell, up to whole turns, and the inverse of its variance.
struct phase_reading {
    double phase = 0;
    double weight = 0;
};

//! The reading from a sum of symbols, each times the conjugate of what was sent, at unit gain.
phase_reading reading_of(gr_complex sum, float noise_variance);

//! A Kalman filter for a phase that turns at a steady rate and also wanders, one cell a step.
struct phase_filter {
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
    std::pair<double, double> update(phase_reading reading);
};

//! The carrier's phase through a frame.
class phase_track
{
public:
    /*!
     * Smooths the readings of the first `cells`, both ways. How much the phase wanders is itself
     * estimated, so a steady oscillator gets long averages and a poor one is followed closely.
     */
    phase_track(const per_cell<phase_reading>& readings, int cells);

    double phase(int cell) const { return d_phases[cell]; }
    //! The mean turn in radians per symbol.
    double frequency() const { return d_rate / cell_symbols; }

    //! What to multiply the symbol at `place` by to take the carrier off.
    gr_complex correction(int place) const
    {
        const int cell = std::clamp((place - pilot_place) / cell_symbols, 0, d_cells - 2);
        const float along = (place - pilot_of(cell)) * (1.0f / cell_symbols);
        return d_corrections[cell] + (d_corrections[cell + 1] - d_corrections[cell]) * along;
    }

    //! Takes the carrier off every payload symbol, and leaves the pilots out.
    void correct_payload(const frame& symbols, gr_complex* payload) const;

private:
    int d_cells;
    double d_rate;
    per_cell<double> d_phases;
    per_cell<gr_complex> d_corrections;
};

//! The readings that the known symbols in the first `cells` give.
per_cell<phase_reading>
known_readings(const frame& symbols, const opening& known, int cells, float noise_variance);

} // namespace gr::indexcoding::sync
