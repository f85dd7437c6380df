#include "sync/symbols/iq_imbalance.h"

#include <volk/volk.h>

#include <cmath>

namespace gr::indexcoding::sync
{
namespace
{

constexpr float degrees = 180 / M_PI;

} // namespace

axis_powers::axis_powers(const payload_knowledge& knowledge)
{
    constexpr size_t shortest_run = 32;
    for (const known_run& run : knowledge.runs) {
        if (run.count < shortest_run) {
            first += count ? 0 : run.count;
            continue;
        }
        count += run.count;
        for (const known_set& set : run.sets) {
            const float weight = float(run.count) / (run.sets.size() * set.points.size());
            for (const gr_complex point : set.points) {
                re += weight * point.real() * point.real();
                im += weight * point.imag() * point.imag();
                both += weight * point.real() * point.imag();
            }
        }
    }
    for (float* power : {&re, &im, &both})
        *power /= std::max<size_t>(count, 1);
}

gr_complex image_of(gr_complex impropriety)
{
    return impropriety / (1 + std::sqrt(std::max(1 - std::norm(impropriety), 0.0f)));
}

iq_balance balance_of(gr_complex image)
{
    const gr_complex c = 2.0f * image / (1 + std::norm(image));
    return {10 * std::log10((1 - c.real()) / (1 + c.real())),
            degrees * std::asin(c.imag() / std::sqrt(1 - c.real() * c.real()))};
}

quadrature_axis::quadrature_axis(const gr_complex* payload,
                                 const axis_powers& sent,
                                 float noise_variance)
{
    if (sent.im < 0.1f)
        return;
    gr_complex square;
    volk_32fc_x2_dot_prod_32fc(&square, payload + sent.first, payload + sent.first, sent.count);
    square /= sent.count;
    // Chance passes this in under one frame in 100000.
    const float chance = 12 * (1.4f + 4 * noise_variance + 2 * noise_variance * noise_variance);
    if (std::norm(square - sent.mean_square()) * sent.count < chance)
        return;
    const gr_complex root = std::sqrt(sent.both * sent.both - sent.im * (sent.re - square));
    const gr_complex axis = ((root.imag() < 0 ? -root : root) - sent.both) / sent.im;
    if (std::abs(axis - d_axis) < 0.8f)
        d_axis = axis;
}

void quadrature_axis::undo(gr_complex* symbols, size_t count) const
{
    const float scale = 1 / d_axis.imag(), lean = d_axis.real() * scale;
    for (size_t i = 0; i < count && !is_true(); ++i)
        symbols[i] = {symbols[i].real() - lean * symbols[i].imag(), scale * symbols[i].imag()};
}

void quadrature_axis::apply(gr_complex* symbols, size_t count) const
{
    for (size_t i = 0; i < count && !is_true(); ++i)
        symbols[i] = symbols[i].real() + d_axis * symbols[i].imag();
}

float quadrature_axis::noise_gain() const
{
    return (1 + std::norm(d_axis)) / (2 * d_axis.imag() * d_axis.imag());
}

iq_balance quadrature_axis::balance() const
{
    return {10 * std::log10(std::norm(d_axis)), degrees * std::atan2(d_axis.real(), d_axis.imag())};
}

} // namespace gr::indexcoding::sync
