#pragma once

#include "sync/fft.h"

#include <array>
#include <vector>

namespace gr::indexcoding::sync
{

/*!
 * The matched filter's output at every half symbol, without DC and at unit power.
 *
 * Both are judged over short pieces, so that a loud burst does not hide a faint frame just after
 * it.
 */
class rough_symbols
{
public:
    //! The symbols that are read before the first one asked for, and after the last.
    static constexpr int reach_back = 4, reach_ahead = 5;

    explicit rough_symbols(int samples_per_symbol);

    //! `count` symbols from the one that peaks at `first`, tuned to `frequency` in radians a
    //! symbol.
    void take(const gr_complex* first, int count, double frequency);
    //! The symbols, one period apart, from this many half symbols after the first.
    const gr_complex* from(int step) const { return &d_symbols[step % 2][step / 2]; }

private:
    int d_samples_per_symbol;
    //! For whole and half symbols, the taps that meet each sample of a symbol.
    std::array<std::vector<std::vector<float>>, 2> d_taps;
    std::array<buffer, 2> d_symbols;
    buffer d_tuned, d_branch, d_part;
};

} // namespace gr::indexcoding::sync
