#include "fec/ldpc.h"
#include "fec/ldpc_kernel.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace gr::indexcoding
{
namespace
{

using namespace ldpc;

constexpr int max_columns = 68;
//! A layer must not write where it reads: a column alternates between two copies, then goes home.
constexpr int copies = 3;

/*!
 * Tells when iterating has come to rest far from a codeword.
 *
 * The constants were tuned on rates 1/5 to 9/10, where never giving up would gain 0.0015 bit of
 * threshold. Short codes wander more, and their iterations cost little. Codes longer than the
 * standard's work so near their limit that they creep for longer.
 */
class progress
{
public:
    explicit progress(int lifting)
        : d_patience(lifting > graph::most_lifting ? 20 : 8 + 1024 / lifting),
          d_many(0.15 * lifting)
    {
    }

    bool stalled(const row_health& row)
    {
        if (row.strength > 1.05 * d_best) {
            d_best = row.strength;
            d_idle = 0;
        }
        return d_idle++ >= d_patience && row.failing > d_many;
    }

private:
    const int d_patience;
    const int d_many;
    int d_best = 0;
    int d_idle = 0;
};

} // namespace

struct ldpc_decoder::state {
    //! A layer leaves a column in the order of its own checks, so that its stores are aligned.
    struct column {
        int8_t* beliefs;
        int shift;
    };

    const ldpc_code* code = nullptr;
    //! As they are between iterations.
    std::array<column, max_columns> columns;
    std::vector<layer> layers;
    //! It holds the next two, and the columns' beliefs.
    std::vector<int8_t> storage;
    int8_t* messages;
    int8_t* channel;
    std::vector<float> summed;

    void hear_channel(const float* llrs)
    {
        const size_t lifting = code->graph().lifting, size = code->graph().columns() * lifting;
        const auto& runs = code->runs();
        std::fill_n(channel, size, 0);
        if (runs.size() <= 2) {
            for (const run& run : runs)
                quantise(llrs + run.coded, run.count, channel + run.position);
        } else {
            summed.assign(size, 0);
            for (const run& run : runs)
                for (size_t i = 0; i < run.count; ++i)
                    if (const float llr = llrs[run.coded + i]; !std::isnan(llr))
                        summed[run.position + i] += llr;
            quantise(summed.data(), size, channel);
        }
        std::fill(channel + code->information_bits(),
                  channel + code->graph().information_columns * lifting, INT8_MAX);
    }

    void start(const float* llrs)
    {
        const graph& graph = code->graph();
        const size_t lifting = graph.lifting, padded = (lifting + widest - 1) / widest * widest;
        const size_t stride = padded + padding;
        size_t edges = 0;
        for (const auto& row : graph.rows)
            edges += row.size();
        const size_t needed = edges * padded + (copies + 1) * graph.columns() * stride + widest;
        storage.resize(std::max(storage.size(), needed));
        messages = storage.data() + -reinterpret_cast<uintptr_t>(storage.data()) % widest;
        int8_t* const beliefs = messages + edges * padded;
        channel = beliefs + copies * graph.columns() * stride;

        lay_out(beliefs, stride);
        hear_channel(llrs);
        for (int c = 0; c < graph.columns(); ++c) {
            const int8_t* const heard = channel + c * lifting;
            const auto [first, shift] = columns[c];
            std::rotate_copy(heard, heard + shift, heard + lifting, first);
            std::copy_n(first, std::min<size_t>(padding, lifting), first + lifting);
        }
    }

    //! Every iteration moves a column through the same places, and leaves it where it began.
    void lay_out(int8_t* beliefs, size_t stride)
    {
        const graph& graph = code->graph();
        std::array<int, max_columns> left{};
        const auto place = [&](edge edge, int rows_left) {
            const int copy = rows_left ? 1 + rows_left % 2 : 0;
            return column{beliefs + (copy * graph.columns() + edge.column) * stride, edge.shift};
        };
        for (const int index : graph.schedule)
            for (const edge edge : graph.rows[index]) {
                ++left[edge.column];
                columns[edge.column] = place(edge, 0);
            }
        layers.resize(graph.schedule.size());
        layer* row = layers.data();
        for (const int index : graph.schedule) {
            row->degree = 0;
            row->has_own_column = index >= graph::core_rows;
            for (const edge edge : graph.rows[index]) {
                row->columns[row->degree] = seen_by(edge, graph.lifting);
                columns[edge.column] = place(edge, --left[edge.column]);
                row->updated[row->degree++] = columns[edge.column].beliefs;
            }
            ++row;
        }
    }

    rotated seen_by(edge edge, int lifting) const
    {
        const column& column = columns[edge.column];
        const int turn = edge.shift - column.shift, start = turn + (turn < 0) * lifting;
        return {column.beliefs + start, lifting - start};
    }

    void iterate(iteration which) { update_rows(layers, code->graph().lifting, which, messages); }

    row_health examine(int row) const
    {
        const graph& graph = code->graph();
        rotated inputs[max_degree];
        int degree = 0;
        for (const edge edge : graph.rows[row])
            inputs[degree++] = seen_by(edge, graph.lifting);
        return examine_row(inputs, degree, graph.lifting);
    }

    //! The core rows hold every information bit, and any other row can be met by its own column.
    bool meets_core_but_last() const
    {
        for (int row = 0; row < graph::core_rows - 1; ++row)
            if (examine(row).failing)
                return false;
        return true;
    }

    //! Converts the beliefs of the first `count` bits of the graph, in their own order.
    template <class Out, class Convert>
    void read(size_t count, Out* out, Convert convert) const
    {
        const int lifting = code->graph().lifting;
        const Out* const end = out + count;
        for (int c = 0; out < end; ++c) {
            const auto [first, before_wrap] = seen_by({c, 0}, lifting);
            const int8_t* const wrapped = first + before_wrap - lifting;
            out = std::transform(first, first + std::min(before_wrap, end - out), out, convert);
            out = std::transform(wrapped, wrapped + std::min(first - wrapped, end - out), out,
                                 convert);
        }
    }

    void decide(size_t count, uint8_t* bits) const
    {
        read(count, bits, [](int8_t belief) { return belief < 0; });
    }

    ldpc_result decode(int max_iterations, stop when)
    {
        ldpc_result result{false, 0};
        for (progress progress(code->graph().lifting); result.iterations < max_iterations;) {
            iterate(result.iterations ? iteration::later : iteration::first);
            if (++result.iterations < max_iterations && when == stop::never)
                continue;
            // One row tells of progress as well as all, and this one was updated longest ago.
            const row_health health = examine(graph::core_rows - 1);
            result.converged = !health.failing && meets_core_but_last();
            if (when == stop::early && (result.converged || progress.stalled(health)))
                break;
        }
        return result;
    }

    //! As when it is caught in a trapping set, where only a few checks fail.
    bool is_near_a_codeword() const
    {
        int failing = 0;
        for (int row = 0; row < graph::core_rows; ++row)
            failing += examine(row).failing;
        return failing <= 4;
    }

    const ldpc_code& last_code() const
    {
        if (!code)
            throw std::logic_error("the LDPC decoder has decoded nothing yet");
        return *code;
    }
};

ldpc_decoder::ldpc_decoder() : d_state(std::make_unique<state>()) {}
ldpc_decoder::ldpc_decoder(ldpc_decoder&&) noexcept = default;
ldpc_decoder& ldpc_decoder::operator=(ldpc_decoder&&) noexcept = default;
ldpc_decoder::~ldpc_decoder() = default;

ldpc_result ldpc_decoder::decode(
    const ldpc_code& code, const float* llrs, uint8_t* information, int max_iterations, stop when)
{
    if (max_iterations < 1)
        throw std::invalid_argument("LDPC decoding takes one iteration at least");
    d_state->code = &code;
    d_state->start(llrs);
    ldpc_result result = d_state->decode(max_iterations, when);
    // The standard's shifts were chosen against trapping sets only for its own liftings. Weaker
    // LLRs let the checks outvote the channel; the scales suit tests/fixtures/ldpc_trapped.f32.
    if (!result.converged && code.graph().lifting > graph::most_lifting &&
        d_state->is_near_a_codeword())
        for (const float scale : {0.8f, 0.75f}) {
            std::vector<float> weaker(llrs, llrs + code.coded_bits());
            for (float& llr : weaker)
                llr *= scale;
            d_state->start(weaker.data());
            const ldpc_result again = d_state->decode(max_iterations, when);
            result = {again.converged, result.iterations + again.iterations};
            if (result.converged)
                break;
        }
    d_state->decide(code.information_bits(), information);
    return result;
}

void ldpc_decoder::codeword(uint8_t* coded) const
{
    const ldpc_code& code = d_state->last_code();
    const graph& graph = code.graph();
    std::vector<uint8_t> bits((graph.information_columns + graph::core_rows) * graph.lifting);
    d_state->decide(bits.size(), bits.data());
    code.extend(std::move(bits), coded);
}

void ldpc_decoder::extrinsic(float* llrs)
{
    const ldpc_code& code = d_state->last_code();
    d_state->iterate(iteration::for_soft_output);
    std::vector<int8_t> beliefs(code.graph().columns() * code.graph().lifting);
    d_state->read(beliefs.size(), beliefs.data(), [](int8_t belief) { return belief; });
    for (const run& run : code.runs())
        for (size_t i = 0, at = run.position; i < run.count; ++i, ++at)
            llrs[run.coded + i] = (d_state->channel[at] - beliefs[at]) / steps_per_llr;
}

} // namespace gr::indexcoding
