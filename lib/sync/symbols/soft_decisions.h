#pragma once

#include "sync/payload_knowledge.h"
#include "sync/symbols/posterior.h"

namespace gr::indexcoding::sync
{

/*!
 * Decides softly on payload symbols, each among only the points that the receiver's knowledge
 * allows. So a receiver that sees two points tracks and cancels as well as on BPSK.
 */
class soft_decisions
{
public:
    //! The knowledge must stay as it is while decisions are made.
    void know(const payload_knowledge& knowledge);

    //! Decides on payload[first] and the `count` - 1 after it. Results count from `first`.
    void decide(const gr_complex* payload, size_t first, size_t count, float noise_variance);

    const gr_complex* means() const { return d_means.data(); }
    //! For each, the variance of Im(heard * conj(sent)).
    const float* across() const { return d_across.data(); }

    /*!
     * Writes a guess at each symbol that is uncorrelated with that symbol's noise, and returns the
     * guesses' mean square error. These are the extrinsic means of expectation propagation.
     */
    float guess(gr_complex* out) const;

private:
    void decide_set(size_t run, size_t set, size_t run_first, size_t from, size_t to);

    const payload_knowledge* d_knowledge = nullptr;
    //! For each run and set, once they are needed.
    std::vector<std::vector<std::vector<uint16_t>>> d_members;
    symbol_batch d_batch{};

    const gr_complex* d_payload = nullptr;
    size_t d_first = 0;
    float d_noise_variance = 1;
    //! Where each run that was met ends, and whether all its points are real.
    std::vector<std::pair<size_t, bool>> d_pieces;
    std::vector<gr_complex> d_means;
    std::vector<float> d_variances, d_across;
};

} // namespace gr::indexcoding::sync
