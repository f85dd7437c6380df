#pragma once

#include "planning/axis.h"

#include <gnuradio/indexcoding/api.h>

#include <random>

namespace gr::indexcoding::planning
{

//! Simulated annealing for the axis whose streams are worth most, at a price for each flow's bits.
class INDEXCODING_API axis_search
{
public:
    //! What the codes and the transmitter allow.
    struct limits {
        //! The code rate at even steps of information from 0 to 1, or 0 where there is none.
        std::vector<float> rates;
        //! The information that the highest rate needs, and the greatest level.
        float ample, peak;
    };

    struct result {
        axis best;
        //! 0 if nothing could be sent.
        double worth;
    };

    axis_search(const std::vector<double>& snr_db, std::vector<audience::flow> flows, limits);

    //! From `start`, or if that has no streams, from random layers on its number of levels.
    //! `work` is in about microseconds, but the same on any machine.
    result anneal(axis start, std::vector<double> prices, double work, double heat, uint64_t seed);

private:
    struct score {
        double worth;
        bool usable;
    };

    score judge(axis& trial);
    bool change_streams(axis& trial);
    bool change_levels(axis& trial, double progress);
    void add_clique(axis& trial, int row, int stage, int first);
    int any_flow();
    int below(size_t count) { return d_random() % count; }
    double uniform() { return (d_random() >> 11) * 0x1p-53; }

    audience d_audience;
    const limits d_limits;
    //! By bits: sets of levels that are tried so often that their information is kept.
    std::array<std::vector<std::shared_ptr<labelled_pam>>, most_axis_bits + 1> d_stock;
    std::vector<double> d_prices;
    //! The flows that have a price.
    std::vector<int> d_priced;
    std::mt19937_64 d_random;
};

} // namespace gr::indexcoding::planning
