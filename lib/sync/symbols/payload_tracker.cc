#include "sync/symbols/payload_tracker.h"

#include <volk/volk.h>

namespace gr::indexcoding::sync
{
namespace
{

constexpr int most_rounds = 3;
//! Below this response to a phase error, decisions only echo the estimate that made them.
constexpr float least_response = 0.15f;

} // namespace

void payload_tracker::begin()
{
    d_payload.resize(d_frame.layout().payload_symbols());
    d_axis = {};
}

int payload_tracker::payload_cell_of(int block) const
{
    return std::max(d_frame.cell_of(block), d_frame.layout().known_cells());
}

size_t payload_tracker::index_of(int block) const
{
    return (payload_cell_of(block) - d_frame.layout().known_cells()) * cell_data;
}

float payload_tracker::variance_of(int block) const
{
    return d_frame.blocks[block].variance * d_axis.noise_gain() + d_frame.carrier.variance();
}

void payload_tracker::gather(int first, int end)
{
    gr_complex* out = d_payload.data() + index_of(first);
    for (int block = first; block < end; ++block) {
        const int from = payload_cell_of(block), to = payload_cell_of(block + 1);
        if (from == to)
            continue;
        d_frame.carrier.corrections(from, to, d_turns.data());
        volk_32fc_x2_multiply_32fc(d_data.data(), d_turns.data(),
                                   &d_frame.symbols[from * cell_symbols],
                                   (to - from) * cell_symbols);
        for (const gr_complex* cell = d_data.data();
             cell < d_data.data() + (to - from) * cell_symbols; cell += cell_symbols) {
            out = std::copy_n(cell, pilot_place, out);
            out = std::copy_n(cell + pilot_place + 1, cell_data - pilot_place, out);
        }
    }
    d_axis.undo(d_payload.data() + index_of(first), index_of(end) - index_of(first));
}

void payload_tracker::gather_and_balance(const axis_powers& sent)
{
    d_axis = {};
    gather(0, d_frame.block_count());
    float variance = 0;
    for (const equalised_frame::block& block : d_frame.blocks)
        variance += block.variance / d_frame.block_count();
    d_axis = {d_payload.data(), sent, variance};
    d_axis.undo(d_payload.data(), d_payload.size());
}

bool payload_tracker::decide(int block)
{
    const size_t first = index_of(block), count = index_of(block + 1) - first;
    if (count)
        d_decisions.decide(d_payload.data(), first, count, variance_of(block));
    return count > 0;
}

bool payload_tracker::read_phases(int block)
{
    if (!decide(block))
        return false;
    const int first = payload_cell_of(block), cells = payload_cell_of(block + 1) - first;
    const gr_complex* const heard = &d_payload[index_of(block)];
    const gr_complex* const means = d_decisions.means();
    const int count = cells * cell_data;
    gr_complex* const products = d_data.data();
    volk_32fc_x2_multiply_conjugate_32fc(products, heard, means, count);

    std::array<float, block_cells> errors;
    float agreement = 0, squares = 0, across;
    for (int cell = 0; cell < cells; ++cell) {
        gr_complex sum;
        float square = 0;
        for (int i = cell * cell_data; i < (cell + 1) * cell_data; ++i) {
            sum += products[i];
            square += products[i].imag() * products[i].imag();
        }
        errors[cell] = sum.imag();
        agreement += sum.real();
        squares += square;
    }
    // Doubtful decisions follow a phase error instead of revealing it, and are worth that much
    // less.
    volk_32f_accumulator_s32f(&across, d_decisions.across(), count);
    const float response = (agreement - 2 * across / variance_of(block)) / count;
    const bool useful = response > least_response;
    const double weight = useful ? cell_data * response * response / (squares / count + 1e-10) : 0;
    for (int cell = 0; cell < cells; ++cell)
        d_frame.carrier.read_error(first + cell, useful ? errors[cell] / (cell_data * response) : 0,
                                   weight);
    return useful;
}

void payload_tracker::follow_decisions(int first, int end)
{
    for (int round = 0; round < most_rounds; ++round) {
        bool useful = false;
        for (int block = first; block < end; ++block)
            useful |= read_phases(block);
        if (!useful)
            return;
        const double moved = d_frame.carrier.smooth(d_frame.cell_of(first), d_frame.cell_of(end));
        gather(first, end);
        // Decisions change little if the phase has moved by less than half the noise's deviation.
        if (moved < 0.125 * variance_of((first + end) / 2))
            return;
    }
}

void payload_tracker::forget_guesses()
{
    d_guesses.assign(d_frame.symbols.size() + 2 * guard_symbols, 0);
    d_doubts.assign(d_frame.block_count(), 1);
}

void payload_tracker::guess(int block)
{
    gr_complex* const frame = &d_guesses[guard_symbols];
    const int first = d_frame.cell_of(block), end = d_frame.cell_of(block + 1);
    d_doubts[block] = 0;
    if (decide(block)) {
        d_doubts[block] = d_decisions.guess(d_data.data());
        d_axis.apply(d_data.data(), index_of(block + 1) - index_of(block));
        const gr_complex* data = d_data.data();
        for (int cell = payload_cell_of(block); cell < end; ++cell, data += cell_data) {
            std::copy_n(data, pilot_place, frame + cell * cell_symbols);
            std::copy(data + pilot_place, data + cell_data, frame + pilot_of(cell) + 1);
        }
    }
    d_frame.layout().for_each_known(first, end,
                                    [&](int place, gr_complex sent) { frame[place] = sent; });
    d_frame.carrier.corrections(first, end, d_turns.data());
    gr_complex* const own = frame + first * cell_symbols;
    volk_32fc_x2_multiply_conjugate_32fc(own, own, d_turns.data(), (end - first) * cell_symbols);
}

} // namespace gr::indexcoding::sync
