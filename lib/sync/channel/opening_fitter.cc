#include "sync/channel/opening_fitter.h"

#include "sync/input/moments.h"

#include <cmath>

namespace gr::indexcoding::sync
{
namespace
{

//! As a share of the noise: 0.06 dB.
constexpr double faintest_image = 0.015;
//! Past this a signal is nearly real, and undoing an image would mostly amplify noise.
constexpr double most_impropriety = 0.8;
//! Enough pilots to judge a correction by.
constexpr int trial_cells = 200;

} // namespace

opening_fitter::opening_fitter(int samples_per_symbol,
                               block_spectra& spectra,
                               equalised_frame& symbols,
                               still_channel& still)
    : d_samples_per_symbol(samples_per_symbol), d_spectra(spectra), d_symbols(symbols),
      d_still(still)
{
}

std::tuple<tuning, channel, float>
opening_fitter::fit(const found_frame& frame, const axis_powers& sent, bool mirrored)
{
    const gr_complex impropriety = tune(frame, mirrored);
    measure(frame);
    if (shows_image(impropriety, sent))
        try_image(frame, image_of(impropriety));
    return {d_tuning, d_fit.found, d_fit.noise};
}

gr_complex opening_fitter::tune(const found_frame& frame, bool mirrored)
{
    const frame_layout& layout = *frame.header->layout;
    const double start = frame.estimate.start - frame.first_sample;
    const gr_complex* const first = &frame.samples[static_cast<size_t>(start)];
    const size_t known = layout.known().size() * d_samples_per_symbol;
    const size_t rest = layout.symbols() * d_samples_per_symbol - known;
    const moments head = moments_of(first, known), tail = moments_of(first + known, rest);
    const float share = float(rest) / (known + rest);
    d_tuning = {start,
                head.mean + (tail.mean - head.mean) * share,
                float(1 / std::sqrt(head.power * (1 - share) + tail.power * share)),
                0,
                mirrored,
                frame.estimate.frequency * (mirrored ? -1 : 1)};
    return tail.impropriety;
}

void opening_fitter::measure(const found_frame& frame)
{
    d_spectra.reset(frame.samples.data(), frame.samples.size(), d_tuning);
    std::array<gr_complex, window_symbols> known{};
    std::copy_n(frame.header->layout->known().begin(), opening_symbols, &known[guard_symbols]);
    d_meter.expect(known.data(), echo_reach, opening_symbols - echo_reach);
    d_fit = d_meter.fit(d_spectra, {});
}

bool opening_fitter::shows_image(gr_complex impropriety, const axis_powers& sent) const
{
    // The signal's own impropriety, that of its pilots included, cancels as its carrier turns.
    const double count = std::max<size_t>(sent.count, 1);
    const double turned = std::max(std::abs(d_tuning.frequency) * count / 4, 1.0);
    const double own = (std::abs(sent.mean_square()) + 1.0 / cell_symbols) / turned;
    const double size = std::abs(impropriety);
    const double snr = energy_of(d_fit.found.whole()) / d_fit.noise;
    return size > own + 4 / std::sqrt(count) && size < most_impropriety &&
           std::norm(image_of(impropriety)) * snr > faintest_image;
}

void opening_fitter::try_image(const found_frame& frame, gr_complex image)
{
    const frame_layout& layout = *frame.header->layout;
    const frame_layout trial(layout.known(),
                             std::min(layout.cells() - layout.known_cells(), trial_cells));
    const auto error = [&] {
        d_symbols.begin(trial);
        d_still.equalise(d_fit.found, d_fit.noise, false);
        return d_still.later_error();
    };
    const double without = error();
    d_tuning.image = image;
    measure(frame);
    if (error() > without * (1 + faintest_image)) {
        d_tuning.image = 0;
        measure(frame);
    }
}

} // namespace gr::indexcoding::sync
