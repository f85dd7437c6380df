#include "sync/frame_layout.h"

namespace gr::indexcoding::sync
{

frame_layout::frame_layout(std::vector<gr_complex> known, int payload_cells)
    : d_known(std::move(known)), d_payload_cells(payload_cells)
{
}

frame_layout frame_layout::plain(const opening& signs, int payload_cells)
{
    return {{signs.begin(), signs.end()}, payload_cells};
}

frame_layout
frame_layout::extended(const opening& signs, const std::vector<uint8_t>& bits, int payload_cells)
{
    std::vector<gr_complex> known(signs.begin(), signs.end());
    known.resize((opening_cells + 1 + cells_for(bits.size())) * cell_symbols);
    for (size_t place = opening_symbols; place < known.size(); ++place)
        known[place] = training(place);
    for (int i = 0; i < cell_data; ++i)
        known[data_place(opening_cells, i)] *= gr_complex(0, 1);
    for (size_t i = 0; i < bits.size(); ++i)
        known[data_place(opening_cells + 1, i)] *= 1.0f - 2 * bits[i];
    return {std::move(known), payload_cells};
}

void frame_layout::assemble(const gr_complex* payload, gr_complex* out) const
{
    out = std::copy(d_known.begin(), d_known.end(), out);
    for (int cell = known_cells(); cell < cells(); ++cell, payload += cell_data) {
        out = std::copy_n(payload, pilot_place, out);
        *out++ = training(pilot_of(cell));
        out = std::copy(payload + pilot_place, payload + cell_data, out);
    }
}

} // namespace gr::indexcoding::sync
