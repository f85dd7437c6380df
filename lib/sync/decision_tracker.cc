#include "sync/decision_tracker.h"

#include "kernels/map.h"

#include <cmath>

namespace gr::indexcoding::sync
{
namespace
{

constexpr int rounds = 2;
//! Below this response to a phase error, decisions only echo the estimate that made them.
constexpr double least_response = 0.2;

//! A demapper that wants every coordinate of the view's points, and so names the nearest one.
kernels::demap point_finder(const design& design, const kernels::receiver_view& view)
{
    const int length = design.length();
    std::vector<std::vector<int>> code(length);
    receiver_spec finder{"finder", {}, {}};
    for (int k = 0; k < length; ++k) {
        (k < view.rank ? finder.wants : finder.knows).push_back(k + 1);
        for (int column = 0; column < length; ++column)
            if (view.basis[k] >> (length - 1 - column) & 1)
                code[column].push_back(k + 1);
    }
    return {indexcoding::design(length, {finder}, code, design.modulation(), design.points()),
            finder};
}

} // namespace

decision_tracker::decision_tracker(const design& design, const receiver_spec& receiver)
    : d_design(design), d_view(design, receiver), d_demap(point_finder(design, d_view)),
      d_codewords(payload_symbols / design.symbols_per_codeword()), d_payload(payload_symbols),
      d_turned(payload_symbols), d_ahead(payload_symbols), d_behind(payload_symbols),
      d_bits(d_view.rank * d_codewords), d_words(d_codewords)
{
}

void decision_tracker::track(const frame& symbols,
                             const opening& known,
                             float noise_variance,
                             const uint16_t* offsets)
{
    const auto pilots = known_readings(symbols, known, frame_cells, noise_variance);
    phase_track track(pilots, frame_cells);
    track.correct_payload(symbols, d_payload.data());
    for (int round = 0; round < rounds; ++round) {
        auto readings = pilots;
        if (!add_decisions(track, noise_variance, offsets, readings))
            break;
        track = phase_track(readings, frame_cells);
        track.correct_payload(symbols, d_payload.data());
    }
}

void decision_tracker::decide(float angle,
                              const uint16_t* offsets,
                              std::vector<gr_complex>& decided)
{
    const float cosine = std::cos(angle), sine = std::sin(angle);
    std::transform(d_payload.begin(), d_payload.end(), d_turned.begin(), [=](gr_complex y) {
        return gr_complex(y.real() * cosine - y.imag() * sine, y.real() * sine + y.imag() * cosine);
    });
    const size_t count = d_codewords;
    std::array<uint8_t*, design::max_length> bits;
    for (int k = 0; k < d_view.rank; ++k)
        bits[k] = &d_bits[k * count];
    d_demap.nearest({count, d_turned.data(), nullptr, offsets}, bits.data());

    uint16_t* words = d_words.data();
    std::copy_n(offsets, count, words);
    for (int k = 0; k < d_view.rank; ++k) {
        const uint16_t row = d_view.basis[k];
        for (size_t i = 0; i < count; ++i)
            words[i] ^= bits[k][i] * row;
    }
    kernels::map(d_design, words, count, decided.data());
}

bool decision_tracker::add_decisions(const phase_track& track,
                                     float noise_variance,
                                     const uint16_t* offsets,
                                     per_cell<phase_reading>& readings)
{
    // Deciding a little to each side softens doubtful decisions. It also shows how far they
    // follow a phase error instead of revealing it, and so how much they are worth.
    const float angle = std::min(0.4f * std::sqrt(noise_variance), 0.4f);
    decide(angle, offsets, d_ahead);
    decide(-angle, offsets, d_behind);

    per_cell<float> errors, energies;
    double squares = 0, total_energy = 0, followed = 0, agreement = 0;
    for (int cell = opening_cells, i = 0; cell < frame_cells; ++cell) {
        float error = 0, energy = 0, square = 0, follow = 0, agree = 0;
        for (const int end = i + cell_symbols - 1; i < end; ++i) {
            const gr_complex y = d_payload[i];
            const gr_complex point = 0.5f * (d_ahead[i] + d_behind[i]);
            const gr_complex change = 0.5f * (d_ahead[i] - d_behind[i]);
            const float across = y.imag() * point.real() - y.real() * point.imag();
            error += across;
            square += across * across;
            energy += std::norm(point);
            agree += y.real() * point.real() + y.imag() * point.imag();
            follow += y.real() * change.imag() - y.imag() * change.real();
        }
        errors[cell] = error;
        energies[cell] = energy + 1e-6f;
        squares += square;
        total_energy += energies[cell];
        agreement += agree;
        followed += follow;
    }
    const double response = (agreement - followed / std::tan(angle)) / total_energy;
    if (!(response > least_response))
        return false;

    const double error_variance = squares / total_energy + 1e-9;
    for (int cell = opening_cells; cell < frame_cells; ++cell) {
        phase_reading& reading = readings[cell];
        const double weight = response * response * energies[cell] / error_variance;
        const double by_decisions = errors[cell] / (response * energies[cell]);
        const double by_pilot = std::remainder(reading.phase - track.phase(cell), 2 * M_PI);
        reading.phase = track.phase(cell) + (weight * by_decisions + reading.weight * by_pilot) /
                                                (weight + reading.weight);
        reading.weight += weight;
    }
    return true;
}

} // namespace gr::indexcoding::sync
