#pragma once

#include "fec/code_family.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::indexcoding
{
namespace ldpc
{

//! Check i of a row takes bit (i + shift) % lifting of the column.
struct edge {
    int column;
    int shift;
};

/*!
 * A lifted base graph, without the rows and columns that a code does not use.
 *
 * The columns hold the information, which zeros fill up, and then one parity column for each row.
 */
struct graph {
    //! The first rows, which alone fix their parity columns. Each later row adds its own column.
    static constexpr int core_rows = 4;
    //! The first columns are never sent.
    static constexpr int punctured_columns = 2;
    //! In the standard. Only `code_family::extended` goes beyond it.
    static constexpr int most_lifting = 384;

    int lifting;
    int information_columns;
    std::vector<std::vector<edge>> rows;
    //! The order in which a layered decoder should take the rows.
    std::vector<int> schedule;

    int columns() const { return information_columns + static_cast<int>(rows.size()); }
};

//! `count` coded bits from `coded` on, which are the graph's bits from `position` on.
struct run {
    size_t coded;
    size_t position;
    size_t count;
};

} // namespace ldpc

/*!
 * A 5G NR LDPC code, encoded and rate-matched as in 3GPP TS 38.212, with redundancy version 0.
 *
 * It is linear, and has no CRC or interleaver. Bits are the lowest bit of each byte. Immutable.
 */
class ldpc_code
{
public:
    static constexpr size_t min_information_bits = 40;
    static constexpr size_t max_information_bits = 8448;
    static constexpr size_t max_extended_bits = 65536;
    //! Above 0.92, some codes of fewer than 136 bits cannot be decoded. The link makes none of
    //! them.
    static constexpr double max_rate = 0.94;

    //! Repeats bits below its base graph's lowest rate. Throws std::invalid_argument.
    ldpc_code(size_t information_bits,
              size_t coded_bits,
              code_family family = code_family::standard);

    //! The most information bits that a standard code of this rate holds without needless repeats.
    static size_t best_information_bits(double rate);

    size_t information_bits() const { return d_information_bits; }
    size_t coded_bits() const { return d_coded_bits; }
    const ldpc::graph& graph() const { return d_graph; }
    //! Where the coded bits come from, in the order sent.
    const std::vector<ldpc::run>& runs() const { return d_runs; }

    void encode(const uint8_t* information, uint8_t* coded) const;
    //! The same from the graph's bits up to the end of the core's parity.
    void extend(std::vector<uint8_t> bits, uint8_t* coded) const;

private:
    size_t d_information_bits;
    size_t d_coded_bits;
    ldpc::graph d_graph;
    std::vector<ldpc::run> d_runs;
};

struct ldpc_result {
    //! The decoder found a codeword. Only a CRC can tell that it is the one that was sent.
    bool converged;
    int iterations;
};

/*!
 * A layered min-sum decoder in 8 bits, whose offsets are looked up so that it follows sum-product.
 *
 * LLRs are log P(1)/P(0) at their true scale, clipped at 10.5, and NaN counts as 0. A decoder
 * serves any code, on one thread at a time, and gives the same answers on every instruction set.
 */
class ldpc_decoder
{
public:
    enum class stop {
        early, //!< at a codeword, or once the iterations lead nowhere
        never, //!< for timing: it checks the parities only after the last iteration
    };

    ldpc_decoder();
    ldpc_decoder(ldpc_decoder&&) noexcept;
    ldpc_decoder& operator=(ldpc_decoder&&) noexcept;
    ~ldpc_decoder();

    //! Writes its best guess even if it fails. The code must outlive the two calls below.
    ldpc_result decode(const ldpc_code& code,
                       const float* llrs,
                       uint8_t* information,
                       int max_iterations = 100,
                       stop when = stop::early);

    //! The codeword on which the last decoding converged.
    void codeword(uint8_t* coded) const;
    //! What the last decoding learnt of each coded bit from all the others. Iterates once more.
    void extrinsic(float* llrs);

private:
    struct state;
    std::unique_ptr<state> d_state;
};

} // namespace gr::indexcoding
