#pragma once

#include "frame/test_payload.h"
#include "sync/pulse.h"

#include <random>

namespace link_support
{

using namespace gr::indexcoding;
using samples = std::vector<gr_complex>;

//! Natural 16-PSK with four uncoded messages. "strong" sees two opposite points, "blind" all.
inline design psk16()
{
    samples points;
    for (int k = 0; k < 16; ++k)
        points.emplace_back(std::polar(1.0, M_PI * k / 8));
    return {4,
            {{"strong", {1}, {2, 3, 4}}, {"blind", {1, 4}, {}}},
            {{1}, {2}, {3}, {4}},
            modulation::psk,
            points};
}

//! The symbols of one frame of test messages.
inline samples test_frame(uint32_t number, const link_coding& coding = {fec_kind::cc, {}, 0})
{
    const auto writer = link::make_writer(psk16(), coding);
    const auto source = link::test_source(psk16(), *writer, 5, 0);
    samples symbols;
    writer->write(source->header(number), *source, symbols);
    return symbols;
}

//! The closed form, with t in symbols and at unit power.
inline double root_raised_cosine(double t)
{
    t += 1e-7;
    const double a = sync::roll_off;
    return (std::sin(M_PI * t * (1 - a)) + 4 * a * t * std::cos(M_PI * t * (1 + a))) /
           (M_PI * t * (1 - 16 * a * a * t * t));
}

//! Symbol k peaks at sample start + k * period. The carrier turns `frequency` in each symbol.
inline samples
shaped(const gr_complex* symbols, int count, double start, double period, double frequency = 0)
{
    samples out(static_cast<size_t>(start + (count + 200) * period));
    for (int k = 0; k < count; ++k) {
        const double peak = start + k * period;
        for (int i = std::max(0.0, peak - 30 * period); i < peak + 30 * period; ++i)
            out[i] += symbols[k] * static_cast<float>(root_raised_cosine((i - peak) / period));
    }
    for (size_t i = 0; i < out.size(); ++i)
        out[i] *= gr_complex(std::polar(1.0, 1 + frequency * i / period));
    return out;
}

template <class Samples>
void add_noise(Samples& values, float variance, std::mt19937& random)
{
    std::normal_distribution<float> normal(0, std::sqrt(variance / 2));
    for (gr_complex& value : values)
        value += gr_complex{normal(random), normal(random)};
}

} // namespace link_support
