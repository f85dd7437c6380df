#include "sync/search/extended_header.h"

namespace gr::indexcoding::sync
{

extended_header::extended_header(int samples_per_symbol, header_reader& reader)
    : d_reader(reader), d_equaliser(samples_per_symbol)
{
}

void extended_header::begin(found_frame& frame)
{
    d_llrs.clear();
    frame.header = {
        {}, frame_layout::plain(d_reader.extended_opening(), 0), d_reader.extended_bits()};
}

size_t extended_header::symbols(const found_frame& frame) const
{
    const int cells = spare_cells() + cells_for(frame.header->more_bits);
    return frame.header->layout->known().size() + cells * cell_symbols;
}

void extended_header::read(found_frame& frame)
{
    const size_t spare = spare_cells() * cell_data, bits = frame.header->more_bits;
    const int first_cell = frame.header->layout->known_cells();
    frame.header->layout =
        frame_layout(frame.header->layout->known(), spare_cells() + cells_for(bits));
    const size_t count = frame.header->layout->payload_symbols(), earlier = d_llrs.size();
    d_knowledge.offsets.assign(count, 0);
    d_knowledge.runs = {{spare, {{{{0, 1}, {0, -1}}, {1}}}, {}},
                        {count - spare, {{{{1, 0}, {-1, 0}}, {1}}}, {}}};

    d_equaliser.equalise(frame, d_knowledge);
    std::optional<header_reading> reading;
    float upright = 0;
    do {
        d_llrs.resize(earlier);
        upright = 0;
        for (const noise_stretch& stretch : d_equaliser.noise())
            for (size_t i = stretch.first; i < stretch.first + stretch.count; ++i) {
                const gr_complex symbol =
                    d_equaliser.payload()[i] * training(data_place(first_cell, i));
                if (i < spare)
                    upright += symbol.imag();
                else
                    d_llrs.push_back(-4 * symbol.real() / stretch.noise_variance);
            }
        d_llrs.resize(earlier + bits);
        reading = d_reader.read_extended(d_llrs.data(), d_llrs.size());
    } while (!reading && d_equaliser.refine(d_knowledge));

    const frame_estimate rough = frame.estimate;
    frame.estimate = d_equaliser.estimate();
    // The search's start is that of the strongest path, and is sure to lie among the samples.
    frame.estimate.start = rough.start;
    frame.estimate.mirrored = spare ? reading && upright < 0 : rough.mirrored;
    frame.header = std::move(reading);
}

} // namespace gr::indexcoding::sync
