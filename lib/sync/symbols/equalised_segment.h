#pragma once

#include "sync/channel/mmse_filter.h"
#include "sync/symbols/carrier_track.h"

#include <functional>

namespace gr::indexcoding::sync
{

//! Cells of a frame that were heard without a slip, and what is known as they start.
struct segment {
    int first_cell = 0, end_cell = 0;
    //! Its start is the sample of this segment's first symbol.
    tuning tuned;
    channel start;
    timing_line timing;
    //! N0, at the scale of the tuned samples.
    float noise = 1;
    //! The channel was fitted to so many symbols, in this block if it is one of the segment's.
    float fitted_symbols = opening_symbols;
    int fitted_block = -1;
};

//! Hears of each block as it is first equalised, and returns true to stop the pass.
using block_watch = std::function<bool(int block, const channel& now, const timing_line& timing)>;

//! How far the known symbols of some blocks are from what was sent.
struct known_error {
    //! The sum of their squares, each over its predicted variance, and what it should be.
    double squares = 0, expected = 0;
    //! The sum of the errors along each symbol, and the number of symbols, both weighted.
    double along = 0, count = 0;

    known_error& operator+=(const known_error& other);
    double ratio() const { return expected ? squares / expected : 1; }
    //! The standard deviation that chance gives that ratio.
    double spread() const { return 1 / std::sqrt(expected + 1e-9); }
    double gain() const { return count ? 1 + along / count : 1; }
};

/*!
 * A segment's symbols as a filter leaves them: at unit gain, but with the
 * carrier's phase still on. Places, cells and blocks count from its start.
 */
class equalised_segment
{
public:
    struct block {
        //! Of noise and interference, by the filter's design and then as the known symbols show.
        float predicted = 1, variance = 1;
        //! What its symbols have been divided by since they were filtered.
        float gain = 1;
        //! The share of `predicted` in its known symbols, less than 1 if the channel was fitted to
        //! them.
        float known_share = 1;
        //! As mmse_filter::added_noise() gives it.
        std::vector<float> added = {};
    };

    void begin(const frame_layout& layout, int first_cell, int end_cell);

    const frame_layout& layout() const { return *d_layout; }
    //! In the frame.
    int first_cell() const { return d_first_cell; }
    int cells() const { return d_cells; }
    int known_cells() const
    {
        return std::clamp(d_layout->known_cells() - d_first_cell, 0, d_cells);
    }
    int block_count() const { return static_cast<int>(d_blocks.size()); }
    //! The first cell of a block, or the segment's end.
    int cell_of(int b) const { return std::min(b * block_cells, d_cells); }
    const std::vector<block>& blocks() const { return d_blocks; }
    const buffer& symbols() const { return d_symbols; }
    const carrier_track& carrier() const { return d_carrier; }

    /*!
     * Calls visit(place, symbol, weight) for each of a block's known symbols that is not erased.
     * The weight is the block's variance over the symbol's.
     */
    template <class Visit>
    void for_each_known(int b, Visit visit) const
    {
        const block& own = d_blocks[b];
        const int offset = d_first_cell * cell_symbols;
        d_layout->for_each_known(
            d_first_cell + cell_of(b), d_first_cell + cell_of(b + 1),
            [&](int place, gr_complex sent) {
                const float added =
                    own.added.empty() ? 0 : own.added[(place - offset) % block_symbols];
                if (added < erased_variance)
                    visit(place - offset, sent,
                          added ? own.predicted / (own.predicted + added) : 1.0f);
            });
    }
    known_error error_of(int b) const;

    //! For a filter, which describes each block and writes its symbols.
    void describe(int b, block filtered) { d_blocks[b] = std::move(filtered); }
    gr_complex* symbols_of(int b) { return &d_symbols[b * block_symbols]; }
    //! For decisions, which add their readings of the phase.
    carrier_track& carrier() { return d_carrier; }

    //! Fits the carrier in these blocks to the known symbols, with or without earlier decisions.
    void fit_carrier(int first, int end, bool keep_decisions = false);
    //! Mends the gain and the variance of one block, where its known symbols plainly differ.
    void fit_block(int b);
    /*!
     * Fits the carrier, the gain, what is left of DC offsets and each block's variance to all the
     * known symbols. A receiver's own offset turns by `dc_step` in each symbol. If `cancelled`,
     * the decisions' phases are kept, and known cells, which cancel too well, give no variance.
     */
    void fit_all(double dc_step, bool cancelled);
    //! The usual ratio of measured to predicted variance in that fit. Bursts do not sway it.
    float noise_ratio() const { return d_noise_ratio; }

private:
    void divide(int b, float gain);
    //! Returns the mean variance of the known symbols.
    float fit_gain();
    //! The tone is constant before the carrier is taken off, or after. True if it was strong
    //! enough to have disturbed the carrier's fit.
    bool remove_tone(bool on_carrier, double step, float noise_variance);
    void measure_noise(bool pilots_only);
    known_error error_of(int b, int first_place) const;

    const frame_layout* d_layout = nullptr;
    int d_first_cell = 0, d_cells = 0;
    //! Whole blocks.
    buffer d_symbols;
    std::vector<block> d_blocks;
    carrier_track d_carrier;
    float d_noise_ratio = 1;
    buffer d_tone = buffer(block_symbols);
};

} // namespace gr::indexcoding::sync
