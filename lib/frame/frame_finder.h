#pragma once

#include "frame/header.h"
#include "sync/frame_estimator.h"
#include "sync/preamble_search.h"

#include <optional>

namespace gr::indexcoding::link
{

struct found_frame {
    packed_header header;
    //! With `start` counted from the first sample of the stream.
    sync::channel_estimate estimate;
    //! Set only if the header is good.
    sync::frame symbols;
};

//! Cuts a stream of samples into synchronised frames, whatever sizes the stream comes in.
class frame_finder
{
public:
    explicit frame_finder(int samples_per_symbol);

    //! Memory stays bounded if this is called only when next() has nothing.
    void push(const gr_complex* samples, size_t count);
    //! Pads the stream's end, so that a frame cut a little short still comes out.
    void finish();
    //! False if it needs more samples.
    bool next(found_frame& frame);

private:
    //! Instants are counted in half symbols from the start of the stream.
    double sample_of(int64_t instant) const;
    bool holds(int64_t instant, int symbols) const;
    bool search();

    int d_samples_per_symbol;
    sync::preamble_search d_search;
    sync::frame_estimator d_estimator;
    viterbi d_viterbi;

    std::vector<gr_complex> d_samples;
    //! The stream's count of d_samples[0].
    int64_t d_first;
    //! The next instant to try, or that of the preamble found.
    int64_t d_instant;
    //! The frequency of a preamble found but not yet read.
    std::optional<double> d_found;
    //! Where the next frame would start if it follows the last without a gap.
    std::optional<int64_t> d_expected;
};

} // namespace gr::indexcoding::link
