#include "sync/symbols/equalised_segment.h"

namespace gr::indexcoding::sync
{
namespace
{

//! Weak pilots are summed until they have this SNR, under which an angle's errors grow wild.
constexpr float least_snr = 3;
//! More than half a block of them would blur a frequency that is still rough.
constexpr int most_summed = block_cells / 2;
//! One fit moves the gain by at most 12 dB, so that noise alone cannot blow it up.
constexpr double most_gain_step = 4;
//! Noise alone passes ln(100) times its variance once in a hundred times.
constexpr float least_tone = 4.6f;
//! As a share of the noise. A fainter one adds under 0.1 dB to the errors of the carrier's fit.
constexpr float least_disturbing_tone = 0.02f;
//! A block stands out if its noise is this many times the usual, plus 5 standard deviations.
constexpr double outlier_ratio = 1.5, outlier_deviations = 5;
//! Half a block's pilots, each of which counts a half.
constexpr double least_expected = block_cells / 4;

float bounded(double variance)
{
    return std::clamp<double>(variance, least_variance, erased_variance);
}

} // namespace

known_error& known_error::operator+=(const known_error& other)
{
    squares += other.squares;
    expected += other.expected;
    along += other.along;
    count += other.count;
    return *this;
}

void equalised_segment::begin(const frame_layout& layout, int first_cell, int end_cell)
{
    d_layout = &layout;
    d_first_cell = first_cell;
    d_cells = end_cell - first_cell;
    d_blocks.assign((d_cells + block_cells - 1) / block_cells, {});
    // Shrinking it would only mean clearing it again for the next long frame.
    d_symbols.resize(std::max(d_symbols.size(), d_blocks.size() * block_symbols));
    d_carrier.begin(d_cells);
}

known_error equalised_segment::error_of(int b) const
{
    return error_of(b, 0);
}

known_error equalised_segment::error_of(int b, int first_place) const
{
    // A lone pilot has helped to fit its own phase, so only its error in magnitude is honest.
    const int lone = known_cells() * cell_symbols;
    float squares = 0, along = 0, expected = 0, count = 0;
    for_each_known(b, [&](int place, gr_complex sent, float weight) {
        if (place < first_place)
            return;
        const gr_complex error =
            times(times(d_symbols[place], d_carrier.correction(place)), std::conj(sent)) - 1.0f;
        squares += weight * (place < lone ? std::norm(error) : error.real() * error.real());
        expected += place < lone ? 1 : 0.5f;
        along += weight * error.real();
        count += weight;
    });
    return {squares / (d_blocks[b].known_share * d_blocks[b].predicted), expected, along, count};
}

void equalised_segment::fit_carrier(int first, int end, bool keep_decisions)
{
    for (int b = first; b < end; ++b) {
        std::array<gr_complex, block_cells> sums{};
        std::array<float, block_cells> counts{};
        for_each_known(b, [&](int place, gr_complex sent, float weight) {
            sums[place / cell_symbols % block_cells] +=
                times(d_symbols[place], std::conj(sent)) * weight;
            counts[place / cell_symbols % block_cells] += weight;
        });
        const float variance = d_blocks[b].variance;
        gr_complex sum;
        float count = 0;
        for (int cell = cell_of(b), from = cell; cell < cell_of(b + 1); ++cell) {
            d_carrier.read_known(cell, {});
            sum += sums[cell % block_cells];
            count += counts[cell % block_cells];
            from = count ? from : cell + 1;
            if (count && (count >= std::min<float>(least_snr * variance, most_summed) ||
                          cell + 1 - from >= most_summed || cell + 1 == cell_of(b + 1))) {
                d_carrier.read_known((from + cell + 1) / 2, carrier_reading::of(sum, variance));
                sum = count = 0;
                from = cell + 1;
            }
        }
    }
    if (!keep_decisions)
        d_carrier.forget_errors(cell_of(first), cell_of(end));
    d_carrier.smooth(cell_of(first), cell_of(end));
}

void equalised_segment::divide(int b, float gain)
{
    const float scale = 1 / gain;
    gr_complex* const own = symbols_of(b);
    for (int i = 0; i < block_symbols; ++i)
        own[i] *= scale;
    d_blocks[b].gain *= gain;
    d_blocks[b].predicted = bounded(d_blocks[b].predicted * scale * scale);
    d_blocks[b].variance = bounded(d_blocks[b].variance * scale * scale);
}

void equalised_segment::fit_block(int b)
{
    const known_error error = error_of(b);
    if (!error.count)
        return;
    // Only a gain that is off by two standard deviations.
    const double chance = d_blocks[b].predicted * error.ratio() / (2 * error.count);
    if (std::pow(error.gain() - 1, 2) > 4 * chance)
        divide(b, std::clamp(error.gain(), 1 / most_gain_step, most_gain_step));
    d_blocks[b].variance *= std::max(error_of(b).ratio() / (1 + error.spread()), 1.0);
}

void equalised_segment::fit_all(double dc_step, bool cancelled)
{
    fit_carrier(0, block_count(), cancelled);
    const float variance = fit_gain();
    const bool changed = remove_tone(false, dc_step, variance);
    if (remove_tone(true, 0, variance) || changed)
        fit_carrier(0, block_count(), cancelled);
    measure_noise(cancelled);
    // Pilots in a burst of noise, if trusted like the rest, would pass for phase noise.
    const auto misjudged = [](const block& own) { return own.variance > 2 * own.predicted; };
    if (std::any_of(d_blocks.begin(), d_blocks.end(), misjudged)) {
        fit_carrier(0, block_count(), cancelled);
        measure_noise(cancelled);
    }
}

float equalised_segment::fit_gain()
{
    // Blocks count by their SNR, so that a fade or a burst does not sway the rest.
    double along = 0, weight = 0, count = 0;
    for (int b = 0; b < block_count(); ++b) {
        const known_error error = error_of(b);
        const double variance = d_blocks[b].predicted * std::max(error.ratio() / 2, 1.0);
        along += error.along / variance;
        weight += error.count / variance;
        count += error.count;
    }
    if (!weight)
        return 1;
    const float gain = std::clamp(1 + along / weight, 1 / most_gain_step, most_gain_step);
    for (int b = 0; b < block_count(); ++b)
        divide(b, gain);
    return count / weight;
}

bool equalised_segment::remove_tone(bool on_carrier, double step, float noise_variance)
{
    if (!on_carrier) {
        std::fill(d_tone.begin(), d_tone.end(), 1);
        rotate(d_tone.data(), d_tone.data(), block_symbols, 0, step);
    }
    const auto at_block = [&](int b) {
        return gr_complex(std::polar(1.0, step * b * block_symbols));
    };
    gr_complex sum;
    float count = 0, squares = 0;
    for (int b = 0; b < block_count(); ++b) {
        const float trust = std::min(noise_variance / d_blocks[b].predicted, 1.0f);
        const gr_complex start = at_block(b);
        for_each_known(b, [&](int place, gr_complex sent, float weight) {
            const gr_complex correction = d_carrier.correction(place);
            const gr_complex error =
                (times(d_symbols[place], correction) - sent) * (trust * weight);
            const auto tone = [&] { return times(start, d_tone[place % block_symbols]); };
            sum += on_carrier ? error : times(error, std::conj(times(tone(), correction)));
            squares += std::norm(error);
            count += trust * weight;
        });
    }
    if (std::norm(sum) <= least_tone * squares)
        return false;

    for (int b = 0; b < block_count(); ++b) {
        if (on_carrier)
            d_carrier.corrections(cell_of(b), cell_of(b + 1), d_tone.data());
        const gr_complex size = sum / count * at_block(b);
        gr_complex* const own = symbols_of(b);
        const gr_complex* const tone = d_tone.data();
        for (int i = 0; i < block_symbols; ++i)
            own[i] -= times(on_carrier ? std::conj(tone[i]) : tone[i], size);
    }
    return std::norm(sum / count) > least_disturbing_tone * squares / count;
}

void equalised_segment::measure_noise(bool pilots_only)
{
    std::vector<known_error> errors;
    std::vector<double> ratios;
    for (int b = 0; b < block_count(); ++b) {
        errors.push_back(error_of(b, pilots_only ? known_cells() * cell_symbols : 0));
        if (errors[b].expected >= least_expected)
            ratios.push_back(errors[b].ratio());
    }
    double median = 1;
    if (!ratios.empty()) {
        const auto middle = ratios.begin() + (ratios.size() - 1) / 2;
        std::nth_element(ratios.begin(), middle, ratios.end());
        median = *middle;
    }
    // A block that chance cannot explain has met a burst, and speaks for itself.
    const auto stands_out = [&](const known_error& error) {
        const double limit = outlier_ratio + outlier_deviations * error.spread();
        return error.ratio() > median * limit ||
               (error.expected >= least_expected && error.ratio() * limit * limit < median);
    };
    // Where every block is damaged, the damaged ones must speak.
    known_error sound, usual;
    for (int b = 0; b < block_count(); ++b)
        if (!stands_out(errors[b])) {
            usual += errors[b];
            if (d_blocks[b].added.empty())
                sound += errors[b];
        }
    // Fewer pilots than those of four blocks tell less than the prediction does.
    constexpr double enough = 2 * block_cells;
    d_noise_ratio = sound.expected >= enough   ? sound.ratio()
                    : usual.expected >= enough ? usual.ratio()
                                               : 1;
    for (int b = 0; b < block_count(); ++b)
        d_blocks[b].variance = bounded(d_blocks[b].predicted *
                                       (stands_out(errors[b]) ? errors[b].ratio() : d_noise_ratio));
}

} // namespace gr::indexcoding::sync
