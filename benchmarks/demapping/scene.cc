#include "scene.h"

#include "model/gf2.h"
#include "random_design.h"

namespace benchmark
{
namespace
{

gr::digital::constellation_sptr sector_decider(const scene& scene)
{
    using namespace gr::digital;
    if (scene.kind == modulation::psk)
        return constellation_psk::make(scene.points, {}, scene.points.size());
    const int side = 1 << scene.length / 2;
    const float spacing = std::abs(scene.points[1] - scene.points[0]);
    return constellation_rect::make(scene.points, {}, 4, side, side, spacing, spacing,
                                    constellation::NO_NORMALIZATION);
}

//! The known messages of some message vector that is sent as each of these points.
std::vector<std::vector<uint8_t>>
side_information(const design& made, const receiver_spec& spec, const std::vector<gr_complex>& sent)
{
    const std::vector<uint16_t> codewords = kernels::span(made.rows());
    std::vector<std::vector<uint8_t>> known(spec.knows.size());
    for (const gr_complex& point : sent) {
        const auto& points = made.points();
        const auto word = std::find(points.begin(), points.end(), point) - points.begin();
        const auto vector = std::find(codewords.begin(), codewords.end(), word) - codewords.begin();
        for (size_t k = 0; k < known.size(); ++k)
            known[k].push_back(vector >> (spec.knows[k] - 1) & 1);
    }
    return known;
}

} // namespace

design example_1(modulation kind, std::vector<gr_complex> points)
{
    const std::vector<receiver_spec> receivers{{"R1", {1}, {2, 3, 4, 5, 6, 7}},
                                               {"R2", {2}, {1, 3, 4, 5, 7}},
                                               {"R3", {3}, {1, 4, 6, 7}},
                                               {"R4", {4}, {2, 5, 6}},
                                               {"R5", {5}, {1, 2}},
                                               {"R6", {6}, {3}},
                                               {"R7", {7}, {}}};
    return design(7, receivers, {{1, 2, 5}, {3, 6}, {4}, {7}}, kind, std::move(points));
}

scene::scene(modulation kind, int length)
    : kind(kind), length(length), points(signal_set(kind, length, 0))
{
    name = std::to_string(points.size()) + (kind == modulation::psk ? "-PSK" : "-QAM");
    // A receiver that knows nothing gets 1 symbol in 120 wrong on PSK, and about 1 in 70 on QAM.
    noise_variance = std::norm(points[1] - points[0]) / 14;

    std::mt19937 random(1);
    std::normal_distribution<float> noise(0, std::sqrt(noise_variance / 2));
    for (size_t i = 0; i < pass; ++i) {
        sent.push_back(points[random() % points.size()]);
        samples.push_back(sent[i] + gr_complex(noise(random), noise(random)));
    }

    const auto add = [&](const std::string& label, const design& made, const receiver_spec& spec) {
        receivers.push_back({label, made, spec, side_information(made, spec, sent)});
    };
    if (length == 4) {
        const design made = example_1(kind, points);
        for (const receiver_spec& spec : made.receivers())
            add(spec.name, made, spec);
    }
    for (int rank = 1; length != 4 && rank <= length; ++rank) {
        const design made = random_design(random, kind, length, rank, 1);
        add("rank " + std::to_string(rank), made, made.receiver("R"));
    }

    deciders.emplace_back("gr-digital", sector_decider(*this));
    if (kind == modulation::qam && length == 4)
        deciders.emplace_back("gr-digital constellation_16qam",
                              gr::digital::constellation_16qam::make());
    tabulated = sector_decider(*this);
    tabulated->gen_soft_dec_lut(8, noise_variance);
}

} // namespace benchmark
