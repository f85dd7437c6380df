#pragma once

#include "sync/frame_layout.h"
#include "sync/symbols/phase_smoother.h"

namespace gr::indexcoding::sync
{

//! The carrier's phase through a frame. Ranges are of cells.
class carrier_track
{
public:
    void begin(int cells);

    //! Replaces the range's readings by those of its known symbols.
    void read_known(const frame_layout& layout,
                    const gr_complex* symbols,
                    int first,
                    int end,
                    float noise_variance);
    //! Sets what else is known of a cell: by how much its phase exceeds the present track.
    void read_error(int cell, double error, double weight);

    /*!
     * The range starts at 0, or where the last one started or ended. Returns the mean square of
     * how far its phases moved.
     */
    double smooth(int first, int end);

    //! Radians per symbol.
    double frequency() const { return d_smoother.rate() / cell_symbols; }
    //! Of the phases in the last range.
    double variance() const { return d_smoother.variance(); }

    //! What to multiply the symbol at `place` by to take the carrier off.
    gr_complex correction(int place) const
    {
        const int from = (place + pilot_place) / cell_symbols;
        const float along = ((place + pilot_place) % cell_symbols) * (1.0f / cell_symbols);
        return d_corrections[from] + (d_corrections[from + 1] - d_corrections[from]) * along;
    }
    //! The same for every place in the range.
    void corrections(int first, int end, gr_complex* out) const;

private:
    std::vector<carrier_reading> d_known, d_errors, d_readings;
    std::vector<double> d_phases, d_smoothed;
    //! At the pilot of each cell, and of one more at each end.
    std::vector<gr_complex> d_corrections;
    phase_smoother d_smoother, d_before;
    int d_first = 0;
};

} // namespace gr::indexcoding::sync
