#include "scene.h"
#include "timing.h"

#include <gnuradio/constants.h>
#include <gnuradio/indexcoding/simd.h>

#include <algorithm>
#include <cstdio>

using namespace benchmark;

namespace
{

rates faster(const rates& a, const rates& b)
{
    return {std::max(a.hard, b.hard), std::max(a.exact, b.exact),
            std::max(a.approximate, b.approximate)};
}

//! Everyone takes turns, so that a busy moment of the machine does not fall on one alone.
comparison best_of(int rounds, comparison (&time)(const scene&), const scene& scene)
{
    comparison best = time(scene);
    while (--rounds) {
        const comparison next = time(scene);
        best.copy = std::max(best.copy, next.copy);
        for (const auto side : {&comparison::peers, &comparison::ours})
            for (size_t i = 0; i < (best.*side).size(); ++i)
                (best.*side)[i].second = faster((best.*side)[i].second, (next.*side)[i].second);
    }
    return best;
}

void print_cell(double rate, double best_peer = 0)
{
    if (!rate)
        std::printf(" |");
    else if (!best_peer)
        std::printf(rate < 10 ? " %.2g |" : " %.0f |", rate);
    else
        std::printf(" %.0f (%.*fx) |", rate, rate < 10 * best_peer, rate / best_peer);
}

void print(const scene& scene, const char* kind, const comparison& found)
{
    std::printf("\n| %s, %s | hard | exact LLR | max-log or table |\n|---|--:|--:|--:|\n",
                scene.name.c_str(), kind);
    std::printf("| plain copy | %.0f | | |\n", found.copy);
    rates best;
    for (const auto& [name, peer] : found.peers) {
        best = faster(best, peer);
        std::printf("| %s |", name.c_str());
        for (const double rate : {peer.hard, peer.exact, peer.approximate})
            print_cell(rate);
        std::printf("\n");
    }
    for (const auto& [name, ours] : found.ours) {
        std::printf("| %s |", name.c_str());
        print_cell(ours.hard, best.hard);
        print_cell(ours.exact, best.exact);
        print_cell(ours.approximate, best.approximate);
        std::printf("\n");
    }
    std::fflush(stdout);
}

} // namespace

int main(int count, char** arguments)
{
    bool flowgraphs = true;
    for (int i = 1; i < count; ++i) {
        if (arguments[i] == std::string("--kernels-only")) {
            flowgraphs = false;
        } else if (arguments[i] != std::string("--target") || ++i == count ||
                   !restrict_to_target(arguments[i])) {
            std::fprintf(stderr,
                         "usage: %s [--kernels-only] [--target NAME]\n"
                         "NAME is a SIMD target that this machine has, such as AVX2\n",
                         arguments[0]);
            return 2;
        }
    }
    std::printf("GNU Radio %s, SIMD target %s. Msymbol/s, with the ratio to the fastest peer.\n"
                "The peers give all N bits or LLRs of each symbol; ours give the wanted one.\n",
                gr::version().c_str(), simd_target().c_str());

    for (const int length : {4, 6, 8})
        for (const modulation kind : {modulation::psk, modulation::qam}) {
            const scene next(kind, length);
            print(next, "kernel", best_of(25, time_kernels, next));
            if (flowgraphs)
                print(next, "flowgraph", best_of(7, time_flowgraphs, next));
        }
    print_side_by_side();
    if (flowgraphs) {
        std::printf("\n| Example 1, transmit flowgraph | rate |\n|---|--:|\n");
        const comparison found = best_of(7, time_transmit_flowgraphs, scene(modulation::psk, 4));
        std::printf("| plain copy | %.0f |\n", found.copy);
        for (const auto& side : {found.peers, found.ours})
            for (const auto& [name, measured] : side)
                std::printf("| %s | %.0f |\n", name.c_str(), measured.hard);
    }
}
