#include "sync/search/rough_symbols.h"

#include "sync/correlate.h"
#include "sync/pulse.h"

#include <volk/volk.h>

#include <cmath>

namespace gr::indexcoding::sync
{
namespace
{

constexpr int piece = 32;
constexpr int span = rough_symbols::reach_back + rough_symbols::reach_ahead;

gr_complex sum_of(const gr_complex* values, int count)
{
    std::array<gr_complex, 4> sums{};
    for (int i = 0; i + 4 <= count; i += 4)
        for (int k = 0; k < 4; ++k)
            sums[k] += values[i + k];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

} // namespace

rough_symbols::rough_symbols(int samples_per_symbol) : d_samples_per_symbol(samples_per_symbol)
{
    const std::vector<float> fine = pulse(2 * samples_per_symbol, reach_back + 1);
    for (int half = 0; half < 2; ++half) {
        d_taps[half].resize(samples_per_symbol);
        for (int i = 0; i < span * samples_per_symbol; ++i)
            d_taps[half][i % samples_per_symbol].push_back(
                fine[2 * i + (2 - half) * samples_per_symbol] / samples_per_symbol);
    }
}

void rough_symbols::take(const gr_complex* first, int count, double frequency)
{
    const int sps = d_samples_per_symbol, symbols = count + span, size = symbols * sps;
    const gr_complex* const samples = first - reach_back * sps;
    d_tuned.resize(size);
    for (int from = 0, length = piece * sps; from < size; from += length) {
        const gr_complex dc =
            sum_of(samples + std::min(from, size - length), length) / float(length);
        for (int i = from, end = std::min(from + length, size); i < end; ++i)
            d_tuned[i] = samples[i] - dc;
    }
    if (frequency)
        rotate(d_tuned.data(), d_tuned.data(), size, 0, -frequency / sps);

    d_branch.resize(symbols);
    d_part.resize(count);
    for (buffer& out : d_symbols)
        out.assign(count, 0);
    for (int branch = 0; branch < sps; ++branch) {
        for (int i = 0; i < symbols; ++i)
            d_branch[i] = d_tuned[i * sps + branch];
        for (int half = 0; half < 2; ++half) {
            correlate(d_branch.data(), d_taps[half][branch], count, d_part.data());
            float* const out = reinterpret_cast<float*>(d_symbols[half].data());
            volk_32f_x2_add_32f(out, out, reinterpret_cast<float*>(d_part.data()), 2 * count);
        }
    }

    for (int from = 0; from < count; from += piece) {
        const int length = std::min(piece, count - from);
        float energy = 1e-36f;
        for (const buffer& out : d_symbols) {
            gr_complex part;
            volk_32fc_x2_conjugate_dot_prod_32fc(&part, &out[from], &out[from], length);
            energy += part.real();
        }
        const float scale = std::sqrt(2 * length / energy);
        for (buffer& out : d_symbols)
            for (int i = from; i < from + length; ++i)
                out[i] *= scale;
    }
}

} // namespace gr::indexcoding::sync
