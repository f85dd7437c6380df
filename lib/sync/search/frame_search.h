#pragma once

#include "sync/frame_layout.h"
#include "sync/search/pattern.h"
#include "sync/search/rough_symbols.h"

#include <optional>

namespace gr::indexcoding::sync
{

//! What may be the start of a frame.
struct sighting {
    //! Symbols from the start of the search to the first symbol, by the strongest path.
    double place;
    //! Radians per symbol.
    double frequency;
    //! Over all its paths.
    float score;
    bool extended;
    //! A search can go on from here and miss nothing else.
    int64_t resume;

    //! If not, only a good header shows that this was more than noise.
    bool is_sure() const;
};

//! Where to listen, in radians per symbol. The filter is matched at the centre.
struct band {
    double centre, low, high;
};

/*!
 * Finds frames at any level, phase and DC offset, by the preamble or by the whole constant opening
 * of an extended frame, which can be found at a far lower SNR.
 *
 * Products of nearby symbols do not depend on the carrier, so a correlation of them picks out a few
 * instants. Only those get the sensitive test, a correlation at each frequency.
 */
class frame_search
{
public:
    //! Paths are sought this many symbols to each side of one that is seen.
    static constexpr int path_reach = 17;
    //! The starts that one scan tries. Any more, and a lone short frame would wait for the next.
    static constexpr int scan_starts = 1152;
    //! The symbols read before the first start, and after the last.
    static constexpr int reach_back = path_reach + rough_symbols::reach_back;
    static constexpr int reach_ahead =
        path_reach + opening_symbols + rough_symbols::reach_ahead + 2;

    frame_search(int samples_per_symbol, const opening& extended);

    //! The first frame from the symbol that peaks at `first` on.
    std::optional<sighting> scan(const gr_complex* first, const band& where);
    //! A frame like the last one, within `starts` symbols. This is quicker and more sensitive.
    std::optional<sighting> confirm(const gr_complex* first, int starts, const sighting& last);

private:
    struct strongest {
        int step;
        float score;
    };

    void score_products();
    //! Steps are half symbols.
    strongest paths(pattern& signs, double frequency, int first_step, int last_step);
    sighting identify(pattern& signs, strongest path, double frequency, double centre);

    int d_samples_per_symbol;
    rough_symbols d_symbols;
    pattern d_preamble, d_opening;
    fft d_fft{scan_symbols};
    buffer d_product = buffer(scan_symbols), d_other = buffer(scan_symbols);
    product_spectra d_products;
    std::vector<float> d_preamble_scores, d_opening_scores, d_path_scores;
};

} // namespace gr::indexcoding::sync
