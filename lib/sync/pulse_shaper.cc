#include "sync/pulse_shaper.h"

#include "sync/correlate.h"

namespace gr::indexcoding::sync
{

pulse_shaper::pulse_shaper(const std::vector<float>& taps, int samples_per_symbol)
    : d_symbols((taps.size() - 1) / samples_per_symbol)
{
    const size_t oldest = d_symbols.size();
    d_branches.assign(samples_per_symbol, std::vector<float>(oldest + 1));
    for (size_t i = 0; i < taps.size(); ++i)
        d_branches[i % samples_per_symbol][oldest - i / samples_per_symbol] = taps[i];
}

void pulse_shaper::shape(const std::vector<gr_complex>& symbols, std::vector<gr_complex>& samples)
{
    const size_t count = symbols.size(), branches = d_branches.size();
    d_symbols.insert(d_symbols.end(), symbols.begin(), symbols.end());
    d_branch_output.resize(count);
    samples.resize(count * branches);
    for (size_t branch = 0; branch < branches; ++branch) {
        correlate(d_symbols.data(), d_branches[branch], count, d_branch_output.data());
        for (size_t i = 0; i < count; ++i)
            samples[i * branches + branch] = d_branch_output[i];
    }
    d_symbols.erase(d_symbols.begin(), d_symbols.begin() + count);
}

} // namespace gr::indexcoding::sync
