#include "sync/symbols/equalised_frame.h"

#include <cmath>

namespace gr::indexcoding::sync
{

known_error& known_error::operator+=(const known_error& other)
{
    squares += other.squares;
    expected += other.expected;
    along += other.along;
    count += other.count;
    return *this;
}

void equalised_frame::begin(const frame_layout& layout)
{
    d_layout = &layout;
    blocks.assign((layout.cells() + block_cells - 1) / block_cells, {});
    symbols.resize(blocks.size() * block_symbols);
    carrier.begin(layout.cells());
}

void equalised_frame::follow_known(int first, int end)
{
    for (int b = first; b < end; ++b)
        carrier.read_known(*d_layout, symbols.data(), cell_of(b), cell_of(b + 1),
                           blocks[b].variance);
    carrier.smooth(cell_of(first), cell_of(end));
}

known_error equalised_frame::error_of(int b, int first_cell) const
{
    // A lone pilot has helped to fit its own phase, so only its error in magnitude is honest.
    const int lone = d_layout->known().size();
    float squares = 0, along = 0, expected = 0, count = 0;
    d_layout->for_each_known(
        std::max(first_cell, cell_of(b)), cell_of(b + 1), [&](int place, gr_complex sent) {
            const gr_complex error =
                times(times(symbols[place], carrier.correction(place)), std::conj(sent)) - 1.0f;
            squares += place < lone ? std::norm(error) : error.real() * error.real();
            expected += place < lone ? 1 : 0.5f;
            along += error.real();
            ++count;
        });
    const float share = b == 0 && first_cell == 0 ? opening_share : 1;
    return {squares / (share * blocks[b].predicted), expected, along, count};
}

void equalised_frame::divide(int b, float gain)
{
    const float scale = 1 / gain;
    gr_complex* const own = &symbols[b * block_symbols];
    for (int i = 0; i < block_symbols; ++i)
        own[i] *= scale;
    blocks[b].gain *= gain;
    blocks[b].predicted = std::clamp(blocks[b].predicted * scale * scale, 1e-8f, 1e6f);
    blocks[b].variance = std::clamp(blocks[b].variance * scale * scale, 1e-8f, 1e6f);
}

void equalised_frame::polish(double dc_step)
{
    // Blocks count by their SNR, so that a fade or a burst does not sway the rest.
    double along = 0, weight = 0, count = 0;
    for (int b = 0; b < block_count(); ++b) {
        const known_error error = error_of(b);
        const double variance = blocks[b].predicted * std::max(error.ratio() / 2, 1.0);
        along += error.along / variance;
        weight += error.count / variance;
        count += error.count;
    }
    const float gain = std::clamp(1 + along / weight, 0.25, 4.0);
    for (int b = 0; b < block_count(); ++b)
        divide(b, gain);
    const float noise_variance = count / weight;
    const bool changed = remove_tone(false, dc_step, noise_variance);
    if (remove_tone(true, 0, noise_variance) || changed)
        follow_known(0, block_count());
}

bool equalised_frame::remove_tone(bool on_carrier, double step, float noise_variance)
{
    const int cells = d_layout->cells(), size = cells * cell_symbols;
    std::array<gr_complex, cell_symbols> within;
    within.fill(1);
    rotate(within.data(), within.data(), cell_symbols, 0, step);
    const std::complex<double> cell_step = std::polar(1.0, step * cell_symbols);
    std::complex<double> at_cell = 1;
    gr_complex sum;
    float count = 0, squares = 0;
    for (int cell = 0; cell < cells; ++cell, at_cell *= cell_step) {
        const float trust = std::min(noise_variance / blocks[cell / block_cells].predicted, 1.0f);
        d_layout->for_each_known(cell, cell + 1, [&](int place, gr_complex sent) {
            const gr_complex correction = carrier.correction(place);
            const gr_complex error = (times(symbols[place], correction) - sent) * trust;
            const gr_complex tone =
                times(times(gr_complex(at_cell), within[place % cell_symbols]), correction);
            sum += on_carrier ? error : times(error, std::conj(tone));
            squares += std::norm(error);
            count += trust;
        });
    }
    // Noise alone passes this once in a hundred times.
    if (std::norm(sum) < 4.6f * squares)
        return false;

    const gr_complex size_of_tone = sum / count;
    d_tone.assign(size, size_of_tone);
    if (on_carrier) {
        carrier.corrections(0, cells, d_tone.data());
        for (gr_complex& value : d_tone)
            value = times(std::conj(value), size_of_tone);
    } else {
        rotate(d_tone.data(), d_tone.data(), size, 0, step);
    }
    for (int place = 0; place < size; ++place)
        symbols[place] -= d_tone[place];
    return true;
}

float equalised_frame::measure_noise(int first_cell)
{
    std::vector<known_error> errors;
    std::vector<double> ratios;
    for (int b = 0; b < block_count(); ++b) {
        errors.push_back(error_of(b, first_cell));
        if (errors[b].expected >= block_cells / 4)
            ratios.push_back(errors[b].ratio());
    }
    double median = 1;
    if (!ratios.empty()) {
        const auto middle = ratios.begin() + (ratios.size() - 1) / 2;
        std::nth_element(ratios.begin(), middle, ratios.end());
        median = *middle;
    }
    // A block that chance cannot explain has met a burst or lost samples, and speaks for itself.
    const auto stands_out = [&](const known_error& error) {
        const double limit = 1.5 + 5 * error.spread();
        return error.ratio() > median * limit ||
               (error.expected >= block_cells / 4 && error.ratio() * limit * limit < median);
    };
    known_error usual;
    for (const known_error& error : errors)
        if (!stands_out(error))
            usual += error;
    // A few pilots tell less than the prediction does.
    const double ratio = usual.expected < 2 * block_cells ? 1 : usual.ratio();
    for (int b = 0; b < block_count(); ++b)
        blocks[b].variance = std::clamp(
            blocks[b].predicted * (stands_out(errors[b]) ? errors[b].ratio() : ratio), 1e-8, 1e6);
    return ratio;
}

} // namespace gr::indexcoding::sync
