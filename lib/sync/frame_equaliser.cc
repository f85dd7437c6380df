#include "sync/frame_equaliser.h"

#include "sync/channel/channel_tracker.h"
#include "sync/channel/opening_fitter.h"
#include "sync/pulse.h"

#include <cmath>

namespace gr::indexcoding::sync
{
namespace
{

// Losses are shares of the noise: 0.02 is 0.09 dB.
//! What the carrier's track may lose at worst, before decisions are called on to sharpen it.
constexpr double first_phase_loss = 0.02, later_phase_loss = 0.005;
//! A smaller gain seldom turns a failed decoding into a good one.
constexpr double least_gain = 0.015;
//! In EVA rooms, more rounds than this hardly saved another frame.
constexpr int most_refinements = 6;

} // namespace

class frame_equaliser::state
{
public:
    explicit state(int samples_per_symbol)
        : d_samples_per_symbol(checked_samples_per_symbol(samples_per_symbol)),
          d_spectra(samples_per_symbol)
    {
    }

    void equalise(const found_frame& found, const payload_knowledge& knowledge, bool mirrored)
    {
        d_found = &found;
        const frame_layout& layout = *found.header->layout;
        const axis_powers sent(knowledge);
        std::tie(d_tuning, d_opening, d_noise) = d_fitter.fit(found, sent, mirrored);
        d_symbols.begin(layout);
        d_payload.begin();
        d_payload.know(knowledge);
        d_refinements = 0;
        d_moving = !d_still.equalise(d_opening, d_noise, true);
        if (d_moving) {
            d_tracker.begin({d_opening, d_still.timing()});
            follow();
        } else {
            polish_still();
        }
        finish(sent, first_phase_loss);
        d_linear_variance = mean_variance();
    }

    void mirror(const payload_knowledge& knowledge)
    {
        equalise(*d_found, knowledge, !d_tuning.mirrored);
    }

    bool refine(const payload_knowledge& knowledge)
    {
        if (d_refinements++ >= most_refinements)
            return false;
        d_payload.know(knowledge);
        const axis_powers sent(knowledge);
        const double before = loss();
        const bool first = d_refinements == 1;
        // Now that the frame has failed, a hint that the channel moved is worth following up.
        if (first && !d_moving && d_still.surprise() > 2) {
            d_moving = true;
            follow();
            finish(sent, later_phase_loss);
            d_linear_variance = mean_variance();
        } else {
            sharpen(later_phase_loss);
        }
        if (!d_moving && d_opening.is_flat() && !is_very_clear())
            return loss() < before - least_gain / 2;

        d_tracker.measure();
        d_tracker.equalise(d_noise, true);
        // Only lone pilots have neighbours as doubtful as the payload's.
        polish(d_symbols.layout().known_cells());
        finish(sent, later_phase_loss);
        return first || loss() < before - least_gain;
    }

    const std::vector<gr_complex>& payload() const { return d_payload.payload(); }
    const std::vector<noise_stretch>& noise() const { return d_stretches; }

    frame_estimate estimate() const
    {
        const int blocks = d_symbols.block_count();
        const timing_line timing = d_tracker.course().timing(blocks);
        double power = 0;
        for (int block = 0; block < blocks; ++block)
            power += std::pow(d_tracker.course().gain_at(centre_of(block)) *
                                  d_symbols.blocks[block].gain,
                              2) /
                     blocks;

        frame_estimate found = d_found->estimate;
        found.mirrored = d_tuning.mirrored;
        found.start += timing.start * d_samples_per_symbol;
        found.stretch = timing.stretch;
        found.frequency += d_symbols.carrier.frequency() * (found.mirrored ? -1 : 1);
        found.gain = std::sqrt(power) / d_tuning.scale;
        found.noise_variance = d_noise / power;
        found.sinr = 1 / d_linear_variance;
        const channel middle = d_tracker.course().at(d_symbols.layout().symbols() / 2);
        found.taps = taps_of(middle);
        for (gr_complex& tap : found.taps)
            tap = found.mirrored ? std::conj(tap) : tap;
        found.delay_spread = delay_spread_of(middle);
        const iq_balance balance = d_tuning.image != gr_complex() ? balance_of(d_tuning.image)
                                                                  : d_payload.axis().balance();
        found.iq_gain_db = balance.gain_db;
        found.iq_phase_deg = balance.phase_deg;
        return found;
    }

private:
    //! Returns the ratio of the noise that is measured to that predicted.
    float polish(int first_cell)
    {
        const double stretch = d_tracker.course().timing(d_symbols.block_count()).stretch;
        d_symbols.follow_known(0, d_symbols.block_count());
        d_symbols.polish(-d_tuning.frequency * (1 + stretch));
        const float ratio = d_symbols.measure_noise(first_cell);
        // Pilots in a burst of noise, if trusted like the rest, would pass for a wandering carrier.
        const auto misjudged = [](const auto& block) {
            return block.variance > 2 * block.predicted;
        };
        if (std::none_of(d_symbols.blocks.begin(), d_symbols.blocks.end(), misjudged))
            return ratio;
        d_symbols.follow_known(0, d_symbols.block_count());
        return d_symbols.measure_noise(first_cell);
    }

    void polish_still()
    {
        d_tracker.begin({d_opening, d_still.timing()});
        float ratio = polish(0);
        // At a very high SNR, the DC that was left has disturbed the timing and the phase.
        for (int round = 0; round < 2 && is_very_clear(); ++round) {
            d_still.retime();
            d_tracker.begin({d_opening, d_still.timing()});
            ratio = polish(0);
        }
        d_noise *= ratio;
    }

    void follow()
    {
        d_tracker.follow(d_noise);
        d_tracker.equalise(d_noise, false);
        d_noise *= polish(0);
    }

    void finish(const axis_powers& sent, double phase_loss)
    {
        d_payload.gather_and_balance(sent);
        sharpen(phase_loss);
    }

    void sharpen(double most_loss)
    {
        const int blocks = d_symbols.block_count();
        if (phase_loss() > most_loss)
            d_payload.follow_decisions(0, blocks);
        d_stretches.clear();
        for (int block = 0; block < blocks; ++block) {
            const size_t first = d_payload.index_of(block);
            const size_t count = d_payload.index_of(block + 1) - first;
            const float variance = d_payload.variance_of(block);
            if (!d_stretches.empty() && d_stretches.back().noise_variance == variance)
                d_stretches.back().count += count;
            else if (count)
                d_stretches.push_back({first, count, variance});
        }
    }

    double mean_variance() const
    {
        double sum = 0;
        for (const noise_stretch& stretch : d_stretches)
            sum += stretch.noise_variance * stretch.count;
        return sum / payload().size();
    }

    //! Then faults matter that are too faint for the opening to show.
    bool is_very_clear() const { return d_symbols.blocks[0].variance < 3e-4f; }

    //! For points that differ only in phase.
    double phase_loss() const
    {
        double snr = 0;
        for (const equalised_frame::block& block : d_symbols.blocks)
            snr += 1 / block.variance;
        return d_symbols.carrier.variance() * (1 + 2 * snr / d_symbols.block_count());
    }

    //! The log of the payload's noise as predicted, which chance does not sway as it does pilots.
    double loss() const
    {
        double sum = 0;
        for (int block = 0; block < d_symbols.block_count(); ++block)
            sum += std::log(d_symbols.blocks[block].predicted) *
                   (d_payload.index_of(block + 1) - d_payload.index_of(block));
        return sum / payload().size() + std::log1p(phase_loss());
    }

    const int d_samples_per_symbol;
    block_spectra d_spectra;
    equalised_frame d_symbols;
    payload_tracker d_payload{d_symbols};
    still_channel d_still{d_spectra, d_symbols};
    opening_fitter d_fitter{d_samples_per_symbol, d_spectra, d_symbols, d_still};
    channel_tracker d_tracker{d_spectra, d_symbols, d_payload};

    const found_frame* d_found = nullptr;
    tuning d_tuning;
    channel d_opening;
    //! N0, at the scale of the tuned samples.
    float d_noise = 1;
    double d_linear_variance = 1;
    bool d_moving = false;
    int d_refinements = 0;
    std::vector<noise_stretch> d_stretches;
};

frame_equaliser::frame_equaliser(int samples_per_symbol)
    : d_state(std::make_unique<state>(samples_per_symbol))
{
}

frame_equaliser::~frame_equaliser() = default;

void frame_equaliser::equalise(const found_frame& frame, const payload_knowledge& knowledge)
{
    d_state->equalise(frame, knowledge, frame.estimate.mirrored);
}

bool frame_equaliser::refine(const payload_knowledge& knowledge)
{
    return d_state->refine(knowledge);
}

void frame_equaliser::mirror(const payload_knowledge& knowledge)
{
    d_state->mirror(knowledge);
}

const std::vector<gr_complex>& frame_equaliser::payload() const
{
    return d_state->payload();
}

const std::vector<noise_stretch>& frame_equaliser::noise() const
{
    return d_state->noise();
}

frame_estimate frame_equaliser::estimate() const
{
    return d_state->estimate();
}

} // namespace gr::indexcoding::sync
