#include "sync/frame_finder.h"

#include "sync/input/sample_store.h"
#include "sync/interference/interference_remover.h"
#include "sync/pulse.h"
#include "sync/search/frame_search.h"
#include "sync/search/header_demodulator.h"

#include <cmath>
#include <sstream>

namespace gr::indexcoding::sync
{
namespace
{

//! The symbols kept before a frame, with room for paths that come before the one first seen.
constexpr int history = guard_symbols + 2 * frame_search::path_reach + 8;
/*!
 * The symbols awaited after a frame. A burst's silence holds the shorter on a clean channel, and
 * that of an extended frame holds the longer too, so a lone frame does not wait for the next.
 */
constexpr int short_margin = 32, long_margin = 96;
//! No other frame starts this near, and a search from here cannot see the same one's echoes.
constexpr int clearance = 64;
//! The most samples of gaps that a frame waits out: 8 MB, and half a second at 2 Msample/s.
constexpr int64_t longest_gap = 1 << 20;
//! Noise that was white is trusted for this long. Measuring it would slow short frames by an
//! eighth.
constexpr int64_t white_symbols = 1 << 15;

//! How many symbols early or late the next frame may be.
int slack_after(const frame_layout& layout)
{
    return frame_search::path_reach + std::ceil(most_stretch * layout.symbols());
}

} // namespace

class frame_finder::state
{
public:
    state(int samples_per_symbol, header_reader& headers)
        : sps(checked_samples_per_symbol(samples_per_symbol)), samples(history * sps),
          d_search(sps, headers.extended_opening()), d_header(sps, headers), d_powers(sps),
          d_remover(sps)
    {
    }

    bool next(found_frame& frame)
    {
        for (;;) {
            if (!(d_seen || search()) || !read_header())
                return false;
            if (d_frame.header || is_damaged_header())
                break;
            if (!d_was_due)
                d_next = d_seen->resume;
            d_seen.reset();
        }
        const frame_layout* const layout =
            d_frame.header && d_frame.header->layout ? &*d_frame.header->layout : nullptr;
        const std::optional<int64_t> end = layout ? end_of_frame(*layout) : 0;
        if (!end)
            return false;

        const auto place = static_cast<int64_t>(d_seen->place);
        d_frame.estimate.level = samples.watch((place + preamble_symbols) * sps);
        if (layout) {
            d_last = in_hand();
            d_last_sinr = d_frame.estimate.sinr;
            d_last_end = place + layout->symbols();
            d_slack = slack_after(*layout);
            d_frame.estimate.cut_short = samples.end() < (d_last_end - d_slack) * sps;
        }
        frame.header = std::move(d_frame.header);
        frame.estimate = d_frame.estimate;
        if ((d_due = layout)) {
            const bool measured = d_measured || (d_seen->extended && d_last_end > d_white_until);
            cut(frame, *end, true, measured);
            if (measured)
                d_white_until =
                    frame.estimate.interference_to_noise ? 0 : d_last_end + white_symbols;
            // Earlier samples are kept only beside tones, since they crowd the cache.
            const int64_t lacking = tone_symbols * sps - int64_t(frame.samples.size());
            samples.keep_more(
                d_remover.tone_power() > 0 ? std::clamp<int64_t>(lacking, 0, longest_gap) : 0);
        }
        // If the next frame is not where it is due, samples were lost and it may lie in this one.
        d_next = place + clearance;
        samples.keep_from(d_next * sps);
        d_seen.reset();
        return true;
    }

    const int sps;
    sample_store samples;
    double most_offset = 2 * M_PI * default_max_frequency_offset;

private:
    bool search()
    {
        if (d_due) {
            if (!samples.reaches(end_of_due(d_last_end, d_slack)))
                return false;
            d_due = false;
            d_was_due = true;
            if (take(confirm(d_last_end, d_slack, *d_last), d_last_end - d_slack))
                return true;
        }
        d_was_due = false;
        for (; !samples.ends_before(d_next * sps); d_next += frame_search::scan_starts) {
            samples.keep_from(d_next * sps);
            if (!samples.reaches((d_next + frame_search::scan_starts + frame_search::reach_ahead) *
                                 sps))
                return false;
            if (d_scans++ % 4 == 0)
                samples.watch(d_next * sps);
            if (take(scan_bands(), d_next))
                return true;
        }
        return false;
    }

    //! A frame like the last, within `slack` symbols of where it is due.
    std::optional<detection> confirm(int64_t due, int slack, const detection& last)
    {
        return d_search.confirm(samples.at((due - slack) * sps), 2 * slack, last);
    }

    int64_t end_of_due(int64_t due, int slack) const
    {
        return (due + slack + frame_search::reach_ahead) * sps;
    }

    detection in_hand() const
    {
        detection seen = *d_seen;
        seen.frequency = d_frame.estimate.frequency;
        return seen;
    }

    //! The first detection in any band. Where several see one frame, the best matched scores most.
    std::optional<detection> scan_bands()
    {
        const auto found = d_last ? std::optional(d_last->frequency) : std::nullopt;
        std::optional<detection> best;
        for (const band& where : bands_for(most_offset, found, d_next - d_last_end))
            if (const auto seen = d_search.scan(samples.at(d_next * sps), where)) {
                const bool same = best && std::abs(seen->place - best->place) < clearance;
                if (!best || (same ? seen->score > best->score : seen->place < best->place))
                    best = seen;
            }
        return best;
    }

    bool take(std::optional<detection> seen, int64_t from)
    {
        if (!seen || samples.ends_before((from + static_cast<int64_t>(seen->place)) * sps))
            return false;
        d_seen = seen;
        d_seen->place += from;
        d_seen->resume += from;
        d_gap = 0;
        d_as_plain.reset();
        d_measured = d_seen->coloured;
        begin_header();
        return true;
    }

    void begin_header()
    {
        d_powers.clear();
        d_frame.estimate = {};
        d_frame.estimate.start = d_seen->place * sps;
        d_frame.estimate.frequency = d_seen->frequency;
        d_header.begin(d_frame, d_seen->extended);
        d_unread = true;
    }

    //! False if it needs more samples.
    bool read_header()
    {
        while (d_unread) {
            const int64_t end = end_of(d_header.symbols(d_frame), long_margin);
            if (!measure_powers(end))
                return false;
            cut(d_frame, end, false, d_measured);
            d_header.read(d_frame);
            d_unread = d_frame.header && d_frame.header->layout && d_frame.header->more_bits > 0;
            if (!d_frame.header && d_seen->is_sure())
                try_again();
        }
        return true;
    }

    //! After a header has failed, begins it again in any way that is left.
    void try_again()
    {
        if (!d_measured) {
            // The search does not see tones near DC, so a failure is the first sign of them.
            d_measured = true;
            begin_header();
        } else if (!d_seen->extended) {
            // A burst just after the preamble makes an extended frame look plain.
            d_as_plain = {*d_seen, d_frame};
            d_seen->extended = true;
            d_seen->frequency = d_was_due ? d_last->frequency : d_seen->frequency;
            begin_header();
        } else if (d_as_plain) {
            std::tie(d_seen, d_frame) = *d_as_plain;
        }
    }

    //! Whether what has no good header was a frame all the same.
    bool is_damaged_header() const
    {
        const frame_estimate& estimate = d_frame.estimate;
        if (!d_seen->is_sure())
            return false;
        // A payload on one axis mimics the preamble far more often than noise does. A frame that
        // lost samples have moved into it would be about as clear as that one: within 4 dB.
        if (d_last && d_seen->place + clearance < d_last_end && estimate.sinr < 0.4f * d_last_sinr)
            return false;
        if (!d_seen->coloured && !estimate.blanked && !estimate.interference_to_noise)
            return true;
        // The search's odds are for Gaussian noise. Beside other signals the equaliser must agree.
        int sound = 0;
        const int64_t start = guard_symbols * sps;
        for (int place = 0; place < (d_seen->extended ? opening_symbols : preamble_symbols);
             ++place)
            sound += !is_damaged(d_frame, start + place * sps, start + (place + 1) * sps);
        detection again = *d_seen;
        again.score = sound * estimate.sinr / (1 + estimate.sinr);
        return again.is_sure();
    }

    //! The sample after the frame in hand, with its gaps and margin, if that has come.
    std::optional<int64_t> end_of_frame(const frame_layout& layout)
    {
        const bool flat = !d_seen->extended && d_frame.estimate.delay_spread == 0;
        for (;;) {
            const int64_t symbols = layout.symbols() + d_gap;
            const int64_t end = end_of(symbols, flat ? short_margin : long_margin);
            if (!measure_powers(end))
                return std::nullopt;
            if (!d_seen->extended)
                return end;
            const int64_t gap =
                std::min(d_powers.gap_symbols(guard_symbols, layout.known().size(),
                                              guard_symbols + symbols, signal_power()),
                         longest_gap / sps);
            if (gap <= d_gap)
                return end;
            if (d_gap == 0) {
                // A fade looks like a gap, but leaves the next frame where it is due.
                const int64_t due = static_cast<int64_t>(d_seen->place) + symbols;
                if (!samples.reaches(end_of_due(due, slack_after(layout))))
                    return std::nullopt;
                const auto next = confirm(due, slack_after(layout), in_hand());
                if (next && next->is_sure())
                    return end;
            }
            d_gap = gap;
        }
    }

    int64_t first_sample() const
    {
        return (static_cast<int64_t>(d_seen->place) - guard_symbols) * sps;
    }

    int64_t end_of(int64_t symbols, int margin) const
    {
        return first_sample() +
               (guard_symbols + std::llround(symbols * (1 + most_stretch)) + margin) * sps;
    }

    float signal_power() const { return d_frame.estimate.gain * d_frame.estimate.gain; }

    //! Of the frame in hand. False if its samples before `end` have not all come.
    bool measure_powers(int64_t end)
    {
        if (!samples.reaches(end))
            return false;
        d_powers.measure(samples.at(first_sample()), std::min(end, samples.end()) - first_sample());
        return true;
    }

    //! Gives a frame the samples whose powers were last measured, less their interference.
    void cut(found_frame& frame, int64_t end, bool whole, bool measured)
    {
        const int64_t first = frame.first_sample = first_sample();
        frame.samples.assign(samples.at(first), samples.at(first) + (end - first));
        frame.overflows = samples.overflows(first, end);
        frame.damaged.clear();
        if (samples.end() < end)
            frame.damaged.push_back({samples.end(), end});
        // A header needs no help from earlier samples.
        const int64_t earlier = whole ? std::max<int64_t>(first - samples.begin(), 0) : 0;
        d_remover.clean(frame, {d_powers, whole, measured, {samples.at(first), earlier}});
    }

    frame_search d_search;
    header_demodulator d_header;
    power_profile d_powers;
    interference_remover d_remover;

    //! Places count symbols from the start of the stream. This is where a scan would start.
    int64_t d_next = 0;
    unsigned d_scans = 0;
    //! The frame in hand, and whether some of its header is yet to be read.
    std::optional<detection> d_seen;
    found_frame d_frame;
    bool d_unread = false, d_was_due = false;
    //! Whether the spectrum beside its header is measured.
    bool d_measured = false;
    //! What its failed reading as a plain frame left.
    std::optional<std::pair<detection, found_frame>> d_as_plain;
    //! The symbols of silence that are in it.
    int64_t d_gap = 0;
    //! The last frame with a layout, and whether the next is yet to be sought where it ends.
    std::optional<detection> d_last;
    int64_t d_last_end = 0, d_white_until = 0;
    int d_slack = 0;
    float d_last_sinr = 0;
    bool d_due = false;
};

frame_finder::frame_finder(int samples_per_symbol, header_reader& headers)
    : d_state(std::make_unique<state>(samples_per_symbol, headers))
{
}

frame_finder::~frame_finder() = default;

void frame_finder::set_max_frequency_offset(double fraction)
{
    if (!(fraction > 0 && fraction <= d_state->sps / 2.0)) {
        std::ostringstream text;
        text << "the largest carrier offset must be above 0 and at most half the sample rate ("
             << d_state->sps / 2.0 << " symbol rates), not " << fraction;
        throw std::invalid_argument(text.str());
    }
    d_state->most_offset = 2 * M_PI * fraction;
}

void frame_finder::push(const gr_complex* samples, size_t count)
{
    d_state->samples.push(samples, count);
}

void frame_finder::mark_overflow(int64_t sample)
{
    d_state->samples.mark_overflow(sample);
}

void frame_finder::finish()
{
    d_state->samples.finish();
}

bool frame_finder::next(found_frame& frame)
{
    return d_state->next(frame);
}

input_level frame_finder::input_level() const
{
    return d_state->samples.level();
}

} // namespace gr::indexcoding::sync
