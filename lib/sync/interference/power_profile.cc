#include "sync/interference/power_profile.h"

#include "sync/input/moments.h"
#include "sync/input/sample_loops.h"

#include <numeric>
#include <utility>

namespace gr::indexcoding::sync
{
namespace
{

// Lengths are in chunks.
//! What has a peak in every run of this length, such as OOK, is continuous and not a burst.
constexpr int run = 32;
//! A run of dense QAM peaks at about this much of its mean power.
constexpr float usual_peak = 1.5;
//! Over the usual peak: 8 dB over the mean, which is 2 dB more than any constellation's own peak.
constexpr float least_burst = 4;
//! A burst goes on across a pause this long, and its ends are judged over half as much.
constexpr int longest_pause = 16, edge = longest_pause / 2;
//! An amplifier has this long to ramp up by least_step, which takes a fade at 10 Hz far longer.
constexpr int ramp = 2;
constexpr float least_step = 2.5;

float mean_of(const std::vector<float>& values, int first, int end)
{
    return std::accumulate(&values[first], &values[first] + (end - first), 0.0f) / (end - first);
}

} // namespace

bool is_damaged(const found_frame& frame, int64_t first, int64_t end)
{
    return std::any_of(frame.damaged.begin(), frame.damaged.end(), [&](const damaged_span& span) {
        return span.first < frame.first_sample + end && frame.first_sample + first < span.end;
    });
}

void power_profile::clear()
{
    d_means.clear();
    d_variances.clear();
}

void power_profile::measure(const gr_complex* samples, size_t count)
{
    for (size_t first = d_means.size() * d_chunk; first + d_chunk <= count; first += d_chunk) {
        const power_sums sums = sums_about(samples[first], samples + first, d_chunk);
        const gr_complex mean(sums.plain * (1.0 / d_chunk));
        d_means.push_back(samples[first] + mean);
        d_variances.push_back(std::max<float>(sums.energy / d_chunk - std::norm(mean), 0.0f));
    }
}

std::vector<float> power_profile::powers_about_dc() const
{
    // Medians, since a burst near DC would drag the mean along. A hundred chunks are enough.
    std::vector<float> re, im;
    for (size_t i = 0; i < d_means.size(); i += d_means.size() / 100 + 1) {
        re.push_back(d_means[i].real());
        im.push_back(d_means[i].imag());
    }
    const gr_complex dc(quantile(re, 0.5), quantile(im, 0.5));
    std::vector<float> powers = d_variances;
    for (size_t i = 0; i < powers.size(); ++i)
        powers[i] += std::norm(d_means[i] - dc);
    return powers;
}

std::vector<power_profile::burst> power_profile::bursts(float signal_power) const
{
    const int count = d_means.size();
    if (count < run)
        return {};
    const std::vector<float> powers = powers_about_dc();
    std::vector<float> peaks;
    for (int first = 0; first < count; first += run) {
        const auto from = powers.begin() + std::min(first, count - run);
        peaks.push_back(*std::max_element(from, from + run));
    }
    const float limit = least_burst * std::max(quantile(peaks, 0.15), usual_peak * signal_power);

    std::vector<burst> found;
    for (int first = 0; first < count; ++first) {
        if (!(powers[first] > limit))
            continue;
        int end = first + 1;
        for (int i = end; i < std::min(end + longest_pause, count); ++i)
            end = powers[i] > limit ? i + 1 : end;
        const int inside = std::min(edge, end - first);
        const auto is_step = [&](int in, int out) {
            return out >= 0 && out + edge <= count &&
                   mean_of(powers, in, in + inside) > least_step * mean_of(powers, out, out + edge);
        };
        // The chunk on each side may hold a little of it.
        found.push_back({int64_t{std::max(first - 1, 0)} * d_chunk,
                         int64_t{std::min(end + 1, count)} * d_chunk,
                         is_step(first, first - ramp - edge) + is_step(end - inside, end + ramp)});
        first = end;
    }
    return found;
}

gr_complex power_profile::dc(const std::vector<burst>& bursts) const
{
    std::complex<double> sum;
    int64_t count = 0, next = 0;
    const auto add_up_to = [&](int64_t end) {
        // Zeros that fill a gap lack the DC offset.
        for (; next < end; ++next)
            if (d_variances[next] > 0) {
                sum += d_means[next];
                ++count;
            }
    };
    for (const burst& one : bursts) {
        add_up_to(one.first / d_chunk);
        next = one.end / d_chunk;
    }
    add_up_to(d_means.size());
    return gr_complex(sum / std::max<double>(count, 1));
}

int64_t
power_profile::gap_symbols(int64_t first, int64_t known, int64_t end, float signal_power) const
{
    const int from = first / chunk, to = std::min<int64_t>(end / chunk, d_variances.size());
    const int header = std::min<int>(known / chunk, to - from);
    if (header < edge)
        return 0;
    const auto level_of = [&](int count, double share) {
        std::vector<float> some;
        for (int i = 0; i < count; i += count / 200 + 1)
            some.push_back(d_variances[from + i]);
        return quantile(std::move(some), share);
    };
    // A burst may have covered the header.
    const float level = std::min(level_of(header, 0.5), level_of(to - from, 0.75));
    // Most of the signal must be missing, and five standard deviations of the noise's power.
    const float limit =
        level - std::max(0.7f * signal_power, 5 * level / std::sqrt(1.0f * edge * d_chunk));
    int64_t quiet = 0;
    bool inside = false;
    for (int i = from + header; i + edge <= to; i += edge) {
        const bool was_inside = std::exchange(inside, mean_of(d_variances, i, i + edge) < limit);
        // Each end of a gap may lie in a window that is not quiet.
        quiet += inside ? (was_inside ? 1 : 3) * edge : 0;
    }
    return quiet * chunk;
}

} // namespace gr::indexcoding::sync
