#pragma once

#include "sync/fft.h"

#include <array>
#include <vector>

namespace gr::indexcoding::sync
{

//! The most symbols that the search filters and transforms at once.
constexpr int scan_symbols = 2048;

/*!
 * The matched filter's output at every half symbol: without DC, at unit power, and white.
 *
 * DC and power are judged over short pieces, so that a loud burst does not hide a faint frame just
 * after it. If the output is coloured, the peaks of its spectrum are excised.
 */
class search_filter
{
public:
    //! The symbols that are read before the first one asked for, and after the last.
    static constexpr int reach_back = 4, reach_ahead = 5;

    explicit search_filter(int samples_per_symbol);

    //! `count` symbols from the one that peaks at `first`, tuned to `frequency` in radians a
    //! symbol.
    void take(const gr_complex* first, int count, double frequency);
    //! The symbols, one period apart, from this many half symbols after the first.
    const gr_complex* from(int step) const { return &d_symbols[step % 2][step / 2]; }
    //! Whether there were peaks, which a narrowband signal or strong multipath makes.
    bool has_excised() const { return d_excised; }

private:
    void match(const gr_complex* first, int count, double frequency);
    void normalise(int count);
    bool is_coloured(int count) const;
    bool excise(int count);

    int d_samples_per_symbol;
    //! For whole and half symbols, the taps that meet each sample of a symbol.
    std::array<std::vector<std::vector<float>>, 2> d_taps;
    std::array<buffer, 2> d_symbols, d_spectra;
    //! The polyphase branches: the first sample of every symbol, the second, and so on.
    std::vector<buffer> d_branches;
    fft d_fft{scan_symbols};
    bool d_excised = false;
};

} // namespace gr::indexcoding::sync
