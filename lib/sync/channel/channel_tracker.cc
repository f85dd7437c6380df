#include "sync/channel/channel_tracker.h"

namespace gr::indexcoding::sync
{
namespace
{

//! Guesses are trusted no further than this, since the channel that they go through is estimated.
constexpr float least_doubt = 1e-3f;

} // namespace

channel_tracker::channel_tracker(block_spectra& spectra,
                                 equalised_frame& frame,
                                 payload_tracker& payload)
    : d_spectra(spectra), d_frame(frame), d_payload(payload)
{
}

void channel_tracker::follow(float noise)
{
    d_course = d_course.afresh();
    d_payload.forget_guesses();
    for (int block = 0; block < d_frame.block_count(); ++block) {
        equalise_block(block, noise, false);
        d_frame.follow_known(block, block + 1);
        // Decisions need the gain and the noise as they are, where the forecast has missed them.
        const known_error error = d_frame.error_of(block);
        const double excess = error.along / error.count;
        const double chance = d_frame.blocks[block].predicted * error.ratio() / (2 * error.count);
        if (excess * excess > 4 * chance)
            d_frame.divide(block, std::clamp(1 + excess, 0.25, 4.0));
        d_frame.blocks[block].variance *=
            std::max(d_frame.error_of(block).ratio() / (1 + error.spread()), 1.0);

        d_payload.gather(block, block + 1);
        d_payload.follow_decisions(block, block + 1);
        d_payload.guess(block);
        read_block(block, d_course);
    }
    d_course.smooth();
}

void channel_tracker::measure()
{
    d_payload.forget_guesses();
    channel_course readings = d_course.afresh();
    for (int block = 0; block < d_frame.block_count(); ++block) {
        d_payload.guess(block);
        read_block(block, readings);
    }
    readings.smooth();
    d_course = std::move(readings);
}

void channel_tracker::read_block(int block, channel_course& readings)
{
    // It listens a little early, since the next block's symbols reach back and are not yet guessed.
    const int first = block * block_symbols;
    const int from = block ? -echo_reach : echo_reach;
    const int to = d_frame.cell_of(block + 1) * cell_symbols - first - echo_reach;
    d_meter.expect(d_payload.guesses(block), from, to);
    const channel_meter::change change =
        d_meter.measure(d_spectra, block, d_course.at(first + 0.5 * (from + to)));

    const equalised_frame::block& own = d_frame.blocks[block];
    const known_error error = d_frame.error_of(block);
    readings.add(d_course.at(centre_of(block)), change, own.gain * (1 + error.along / error.count),
                 own.gain * own.gain * own.variance / (2 * error.count));
}

void channel_tracker::equalise(float noise, bool cancel)
{
    for (int block = 0; block < d_frame.block_count(); ++block)
        equalise_block(block, noise, cancel);
}

void channel_tracker::equalise_block(int block, float noise, bool cancel)
{
    const float doubt = cancel ? std::max(d_payload.doubt(block), least_doubt) : 1;
    if (cancel)
        d_meter.expect(d_payload.guesses(block), 0, block_symbols);

    // The block is filtered for the channel at each of its ends, and fades from one to the other.
    gr_complex* const out = &d_frame.symbols[block * block_symbols];
    std::array<float, 2> gains, variances;
    for (int end = 0; end < 2; ++end) {
        const channel now = d_course.at((block + end) * block_symbols);
        d_transform.response(now, d_spectrum);
        d_filter.design(d_spectrum, noise, doubt);
        d_spectra.get(block, now.delay, d_spectrum);
        d_filter.apply(d_spectrum, end ? d_later.data() : out,
                       cancel ? &d_meter.guess_transform() : nullptr);
        gains[end] = now.gain();
        variances[end] = d_filter.variance();
    }
    // Each counts by its gain, which makes this exact for a flat fade that changes evenly.
    const gr_complex* const later = d_later.data();
    for (int i = 0; i < block_symbols; ++i) {
        const float ahead = gains[1] * i, behind = gains[0] * (block_symbols - i);
        out[i] += (later[i] - out[i]) * (ahead / (ahead + behind));
    }
    const float total = gains[0] + gains[1];
    const float variance =
        2 * (variances[0] * gains[0] * gains[0] + variances[1] * gains[1] * gains[1]) /
        (total * total);
    d_frame.blocks[block] = {variance, variance, 1};
    d_frame.opening_share = 1;
}

} // namespace gr::indexcoding::sync
