#include "frame/frame_sender.h"

#include "sync/pulse.h"

namespace gr::indexcoding::link
{
namespace
{

constexpr float peak = 0.89f;

//! Scaled so that no sequence of this design's symbols can exceed the peak.
sync::pulse_shaper safe_shaper(const design& design, int samples_per_symbol)
{
    auto taps = sync::pulse(sync::checked_samples_per_symbol(samples_per_symbol));
    float largest = 1;
    for (const design::part& part : design.parts())
        for (const gr_complex& point : part.points)
            largest = std::max(largest, std::abs(point));
    const float scale = peak / (largest * sync::worst_peak(taps, samples_per_symbol));
    for (float& tap : taps)
        tap *= scale;
    return {taps, samples_per_symbol};
}

} // namespace

frame_sender::frame_sender(const design& design, const link_coding& coding, int samples_per_symbol)
    : d_writer(make_writer(design, coding)), d_shaper(safe_shaper(design, samples_per_symbol))
{
}

void frame_sender::send(const frame_header& header,
                        block_store& store,
                        bool last,
                        std::vector<gr_complex>& samples)
{
    d_symbols.clear();
    d_writer->write(header, store, d_symbols);
    d_symbols.resize(d_symbols.size() + (last ? d_writer->silence() : 0));
    d_shaper.shape(d_symbols, samples);
}

void frame_sender::flush(std::vector<gr_complex>& samples)
{
    d_symbols.assign(d_writer->silence(), 0);
    d_shaper.shape(d_symbols, samples);
}

} // namespace gr::indexcoding::link
