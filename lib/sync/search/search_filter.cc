#include "sync/search/search_filter.h"

#include "sync/correlate.h"
#include "sync/input/moments.h"
#include "sync/input/sample_loops.h"
#include "sync/pulse.h"

#include <volk/volk.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::indexcoding::sync
{
namespace
{

//! In symbols. Its mean takes 1/32 of the signal with it, which costs the search 0.14 dB.
constexpr int piece = 32;
//! A spectrum is judged in groups of this many bins: 1/256 of the symbol rate.
constexpr int group = 8, groups = scan_symbols / group;

constexpr int span = search_filter::reach_back + search_filter::reach_ahead;

} // namespace

search_filter::search_filter(int samples_per_symbol)
    : d_samples_per_symbol(samples_per_symbol), d_branches(samples_per_symbol)
{
    const std::vector<float> fine = pulse(2 * samples_per_symbol, reach_back + 1);
    for (int half = 0; half < 2; ++half) {
        d_taps[half].resize(samples_per_symbol);
        for (int i = 0; i < span * samples_per_symbol; ++i)
            d_taps[half][i % samples_per_symbol].push_back(
                fine[2 * i + (2 - half) * samples_per_symbol] / samples_per_symbol);
    }
    d_symbols.fill(buffer(scan_symbols));
    d_spectra.fill(buffer(scan_symbols));
}

void search_filter::take(const gr_complex* first, int count, double frequency)
{
    match(first, count, frequency);
    normalise(count);
    d_excised = is_coloured(count) && excise(count);
    if (d_excised)
        normalise(count);
}

void search_filter::match(const gr_complex* first, int count, double frequency)
{
    const int sps = d_samples_per_symbol, symbols = count + span;
    const gr_complex* const samples = first - reach_back * sps;
    for (buffer& branch : d_branches)
        branch.resize(symbols);
    for (int from = 0; from < symbols; from += piece) {
        const gr_complex* const judged = samples + std::min(from, symbols - piece) * sps;
        const gr_complex dc(sums_about(0, judged, piece * sps).plain * (1.0 / (piece * sps)));
        for (int branch = 0; branch < sps; ++branch) {
            gr_complex* const out = d_branches[branch].data();
            for (int i = from, end = std::min(from + piece, symbols); i < end; ++i)
                out[i] = samples[i * sps + branch] - dc;
        }
    }

    for (buffer& out : d_symbols)
        std::fill(out.begin(), out.end(), 0);
    for (int branch = 0; branch < sps; ++branch) {
        gr_complex* const own = d_branches[branch].data();
        if (frequency)
            rotate(own, own, symbols, -frequency * branch / sps, -frequency);
        for (int half = 0; half < 2; ++half)
            add_correlation(own, d_taps[half][branch], count, d_symbols[half].data());
    }
}

void search_filter::normalise(int count)
{
    for (int from = 0; from < count; from += piece) {
        const int length = std::min(piece, count - from);
        float energy = 1e-36f;
        for (const buffer& out : d_symbols)
            energy += inner_product(&out[from], &out[from], length).real();
        const float scale = std::sqrt(2 * length / energy);
        for (buffer& out : d_symbols)
            for (int i = from; i < from + length; ++i)
                out[i] *= scale;
    }
}

bool search_filter::is_coloured(int count) const
{
    // The Box-Pierce test. In white noise each lag adds under 1, and taking DC off adds up to 2.
    // Our own signal is white only over both streams together.
    constexpr int lags = 6;
    constexpr float least = 40;
    float sum = 0;
    for (int lag = 1; lag <= lags; ++lag)
        sum += std::norm(inner_product(from(2 * lag), from(0), count - lag) +
                         inner_product(from(2 * lag + 1), from(1), count - lag)) /
               (4 * count);
    return sum > least;
}

bool search_filter::excise(int count)
{
    std::array<float, groups> powers{};
    volk::vector<float> bins(scan_symbols);
    for (int half = 0; half < 2; ++half) {
        d_fft.forward(d_symbols[half], d_spectra[half]);
        volk_32fc_magnitude_squared_32f(bins.data(), d_spectra[half].data(), scan_symbols);
        for (int k = 0; k < groups; ++k)
            powers[k] += std::accumulate(&bins[k * group], &bins[k * group] + group, 0.0f);
    }
    // Noise alone passes this in about one group in 10000.
    const float median = quantile(powers, 0.5);
    const float least_peak = median * (1 + 2 * std::sqrt(float(scan_symbols) / count));
    if (*std::max_element(powers.begin(), powers.end()) <= least_peak)
        return false;
    // The detector that is matched in coloured noise divides by the noise's spectrum.
    for (int k = 0; k < groups; ++k)
        std::fill_n(&bins[k * group], group,
                    (powers[k] > least_peak ? median / powers[k] : 1) / scan_symbols);
    for (int half = 0; half < 2; ++half) {
        volk_32fc_32f_multiply_32fc(d_spectra[half].data(), d_spectra[half].data(), bins.data(),
                                    scan_symbols);
        d_fft.inverse(d_spectra[half], d_symbols[half]);
        std::fill(d_symbols[half].begin() + count, d_symbols[half].end(), 0);
    }
    return true;
}

} // namespace gr::indexcoding::sync
