#pragma once

#include "sync/pseudo_random.h"

#include <gnuradio/gr_complex.h>

#include <algorithm>
#include <array>
#include <vector>

//! Where each symbol of a frame lies; docs/frame-format.md has the whole format.
namespace gr::indexcoding::sync
{

constexpr int cell_symbols = 32;
constexpr int cell_data = cell_symbols - 1;
constexpr int pilot_place = cell_symbols / 2;
constexpr int preamble_cells = 4;
constexpr int header_cells = 19;
constexpr int opening_cells = preamble_cells + header_cells;

constexpr int preamble_symbols = preamble_cells * cell_symbols;
constexpr int opening_symbols = opening_cells * cell_symbols;
constexpr int header_symbols = header_cells * cell_data;

//! Frames are followed while two radios' clocks differ by up to this fraction.
constexpr double most_stretch = 500e-6;

//! The preamble, the header and its pilots, as +1 and -1.
using opening = std::array<float, opening_symbols>;

//! The preamble or pilot symbol at a place in the frame; in the header, the sign that whitens it.
constexpr float training(int place)
{
    // Without a branch, which would be mispredicted half the time.
    return 2 * static_cast<int>(pseudo_random(0, place) >> 63) - 1;
}

constexpr int pilot_of(int cell)
{
    return cell * cell_symbols + pilot_place;
}

//! The place of data symbol `index`, counting from the start of `first_cell` and skipping pilots.
constexpr int data_place(int first_cell, int index)
{
    const int within = index % cell_data;
    return (first_cell + index / cell_data) * cell_symbols + within + (within >= pilot_place);
}

constexpr int cells_for(size_t data_symbols)
{
    return static_cast<int>((data_symbols + cell_data - 1) / cell_data);
}

//! A frame: cells that a receiver knows whole once it has the header, then cells of payload.
class frame_layout
{
public:
    //! `known` is whole cells.
    frame_layout(std::vector<gr_complex> known, int payload_cells);

    static frame_layout plain(const opening& signs, int payload_cells);
    /*!
     * After the opening comes one cell whose data symbols are j times training(), which shows a
     * mirrored spectrum. Then come the `bits`, in whole cells, each as training() or its negative.
     */
    static frame_layout
    extended(const opening& signs, const std::vector<uint8_t>& bits, int payload_cells);

    const std::vector<gr_complex>& known() const { return d_known; }
    int known_cells() const { return static_cast<int>(d_known.size()) / cell_symbols; }
    int cells() const { return known_cells() + d_payload_cells; }
    size_t symbols() const { return cells() * cell_symbols; }
    size_t payload_symbols() const { return d_payload_cells * cell_data; }

    //! Writes the whole frame around payload_symbols() symbols.
    void assemble(const gr_complex* payload, gr_complex* out) const;

    //! Calls visit(place, symbol) for each known symbol and pilot from cell `first` up to `end`.
    template <class Visit>
    void for_each_known(int first, int end, Visit visit) const
    {
        const int whole = std::min(end, known_cells());
        for (int place = first * cell_symbols; place < whole * cell_symbols; ++place)
            visit(place, d_known[place]);
        for (int cell = std::max(first, whole); cell < std::min(end, cells()); ++cell)
            visit(pilot_of(cell), gr_complex(training(pilot_of(cell))));
    }

private:
    std::vector<gr_complex> d_known;
    int d_payload_cells;
};

} // namespace gr::indexcoding::sync
