#include "scene.h"
#include "timing.h"

#include "kernels/design_demap.h"

#include <liquid/liquid.h>

#include <algorithm>
#include <cstring>
#include <stdexcept>

namespace benchmark
{
namespace
{

template <class Pass>
double rate(const Pass& one_pass)
{
    return spell(pass, one_pass);
}

//! A peer that was set up wrongly would be timed on the wrong job.
template <class Decide>
void check_decides_nearest(const scene& scene, const std::string& peer, const Decide& decide)
{
    for (size_t i = 0; i < 1000; ++i) {
        const gr_complex sample = scene.samples[i], decided = decide(sample);
        for (const gr_complex& point : scene.points)
            if (std::abs(sample - point) < std::abs(sample - decided) - 1e-3)
                throw std::runtime_error(peer + " misses the nearest point of " + scene.name);
    }
}

rates time_liquid(const scene& scene, uint8_t* out)
{
    const std::string scheme =
        (scene.kind == modulation::psk ? "psk" : "qam") + std::to_string(scene.points.size());
    const modemcf modem = modemcf_create(liquid_getopt_str2mod(scheme.c_str()));
    unsigned symbol;
    check_decides_nearest(scene, "liquid-dsp", [&](gr_complex sample) {
        modemcf_demodulate(modem, sample, &symbol);
        modemcf_modulate(modem, symbol, &sample);
        return sample;
    });
    rates measured;
    measured.hard = rate([&] {
        for (size_t i = 0; i < pass; ++i) {
            modemcf_demodulate(modem, scene.samples[i], &symbol);
            out[i] = symbol;
        }
    });
    measured.approximate = rate([&] {
        for (size_t i = 0; i < pass; ++i)
            modemcf_demodulate_soft(modem, scene.samples[i], &symbol, out + i * scene.length);
    });
    modemcf_destroy(modem);
    return measured;
}

} // namespace

comparison time_kernels(const scene& scene)
{
    std::vector<uint8_t> bytes(pass * sizeof(gr_complex));
    std::vector<float> floats(pass);
    uint8_t* const bits = bytes.data();
    float* const llrs = floats.data();

    comparison found;
    found.copy = rate([&] { std::memcpy(bits, scene.samples.data(), bytes.size()); });
    for (const auto& entry : scene.deciders) {
        gr::digital::constellation& decider = *entry.second;
        const auto points = decider.points();
        // constellation_16qam has points of its own, at another scale than its thresholds.
        if (found.peers.empty())
            check_decides_nearest(scene, entry.first, [&](gr_complex sample) {
                return points[decider.decision_maker(&sample)];
            });
        rates measured;
        measured.hard = rate([&] {
            for (size_t i = 0; i < pass; ++i)
                bits[i] = decider.decision_maker(&scene.samples[i]);
        });
        found.peers.emplace_back(entry.first, measured);
    }
    found.peers[0].second.exact = rate([&] {
        for (size_t i = 0; i < pass; ++i)
            llrs[i] = scene.tabulated->calc_soft_dec(scene.samples[i], scene.noise_variance)[0];
    });
    found.peers[0].second.approximate = rate([&] {
        for (size_t i = 0; i < pass; ++i)
            llrs[i] = scene.tabulated->soft_decision_maker(scene.samples[i])[0];
    });
    found.peers.emplace_back("liquid-dsp", time_liquid(scene, bits));

    for (const auto& receiver : scene.receivers) {
        std::vector<const uint8_t*> known;
        for (const auto& stream : receiver.known)
            known.push_back(stream.data());
        const kernels::observations in{pass, scene.samples.data(), known.data()};
        kernels::design_demap demap(receiver.made, receiver.spec);
        found.ours.emplace_back(
            receiver.label,
            rates{rate([&] { demap.nearest(in, &bits); }),
                  rate([&] { demap.exact_llr(in, scene.noise_variance, &llrs); }),
                  rate([&] { demap.max_log_llr(in, scene.noise_variance, &llrs); })});
    }

    // The most that a hard decision can cost: a large search, and slicing of little help.
    for (int rank = 5; scene.length > 6 && rank < scene.length; ++rank) {
        const auto& receiver = scene.receivers[rank - 1];
        kernels::design_demap demap(receiver.made, receiver.spec);
        found.ours.emplace_back(receiver.label + ", wrong side information", rates{rate([&] {
                                    demap.nearest({pass, scene.samples.data()}, &bits);
                                })});
    }
    return found;
}

} // namespace benchmark
