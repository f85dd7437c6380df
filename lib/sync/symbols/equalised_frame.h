#pragma once

#include "sync/input/block_spectra.h"
#include "sync/symbols/carrier_track.h"

namespace gr::indexcoding::sync
{

//! How far the known symbols of some blocks are from what was sent.
struct known_error {
    //! The sum of their squares, each over its block's predicted variance, and what it should be.
    double squares = 0, expected = 0;
    //! The sum of the errors along each symbol, and the number of symbols.
    double along = 0, count = 0;

    known_error& operator+=(const known_error& other);
    double ratio() const { return expected ? squares / expected : 1; }
    //! The standard deviation that chance gives that ratio.
    double spread() const { return 1 / std::sqrt(expected + 1e-9); }
};

//! A frame as the filters leave it: at unit gain, but with the carrier's phase still on.
class equalised_frame
{
public:
    struct block {
        //! Of noise and interference, by the filter's design and then as the known symbols show.
        float predicted = 1, variance = 1;
        //! What its symbols have been divided by since they were filtered.
        float gain = 1;
    };

    void begin(const frame_layout& layout);

    const frame_layout& layout() const { return *d_layout; }
    int block_count() const { return static_cast<int>(blocks.size()); }
    //! The first cell of a block, or the frame's end.
    int cell_of(int block) const { return std::min(block * block_cells, d_layout->cells()); }

    //! Starts the carrier's track afresh in these blocks, from the known symbols.
    void follow_known(int first, int end);
    //! Leaves out the cells before `first_cell`.
    known_error error_of(int block, int first_cell = 0) const;
    void divide(int block, float gain);

    /*!
     * Fits the carrier, the gain and what is left of DC offsets to all the known symbols. A
     * receiver's own offset turns by `dc_step` in each symbol.
     */
    void polish(double dc_step);
    //! Sets each block's variance, and returns its usual ratio to the predicted one.
    float measure_noise(int first_cell);

    //! Whole blocks.
    buffer symbols;
    std::vector<block> blocks;
    carrier_track carrier;
    //! The opening's errors are this share of the rest, since the filter was fitted to them.
    float opening_share = 1;

private:
    //! True if the tone was there. It is constant before the carrier is taken off, or after.
    bool remove_tone(bool on_carrier, double step, float noise_variance);

    const frame_layout* d_layout = nullptr;
    buffer d_tone;
};

} // namespace gr::indexcoding::sync
