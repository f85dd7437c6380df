#pragma once

#include <gnuradio/digital/constellation.h>
#include <gnuradio/indexcoding/design.h>

#include <string>
#include <utility>
#include <vector>

namespace benchmark
{
using namespace gr::indexcoding;

//! Samples in one pass. They stay in cache, as a flowgraph's buffers do.
constexpr size_t pass = 1 << 15;

design example_1(modulation kind, std::vector<gr_complex> points);

//! One constellation's noisy samples, and everyone who demaps them.
struct scene {
    scene(modulation kind, int length);

    struct receiver {
        std::string label;
        design made;
        receiver_spec spec;
        //! The streams of its known messages.
        std::vector<std::vector<uint8_t>> known;
    };

    modulation kind;
    int length;
    std::string name;
    float noise_variance;
    std::vector<gr_complex> points;
    std::vector<gr_complex> samples;
    std::vector<gr_complex> sent;

    //! Example 1's at 16 points, and otherwise one of each rank.
    std::vector<receiver> receivers;
    //! GNU Radio's quickest deciders for these points, by name.
    std::vector<std::pair<std::string, gr::digital::constellation_sptr>> deciders;
    //! The same points, with a table of soft decisions.
    gr::digital::constellation_sptr tabulated;
};

//! Msymbol/s for each rule; 0 where there is no such rule.
struct rates {
    double hard = 0, exact = 0, approximate = 0;
};
using results = std::vector<std::pair<std::string, rates>>;

struct comparison {
    results peers, ours;
    double copy;
};

//! BPSK and LLR side information beside scalar code, and split codes beside one symbol.
void print_side_by_side();

comparison time_kernels(const scene& scene);
comparison time_flowgraphs(const scene& scene);
comparison time_transmit_flowgraphs(const scene& scene);

} // namespace benchmark
