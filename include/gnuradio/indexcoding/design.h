#pragma once

#include <gnuradio/gr_complex.h>
#include <gnuradio/indexcoding/api.h>

#include <cstdint>
#include <string>
#include <vector>

namespace gr::indexcoding
{

enum class modulation { psk, qam, bpsk };

//! Who wants and knows which messages, counting from 1.
struct receiver_spec {
    std::string name;
    std::vector<int> wants;
    std::vector<int> knows;
};

/*!
 * \brief A problem, its index code and a labelled signal set, as `gr_indexcoding design` made them.
 *
 * Immutable and checked: whatever is wrong throws std::invalid_argument, naming the cause.
 */
class INDEXCODING_API design
{
public:
    static constexpr int max_length = 10;
    static constexpr int max_messages = 1024;

    /*!
     * \param code for each coded bit y1, y2, ..., the messages that are XORed into it
     * \param points the symbol for each codeword; for BPSK, the symbols for bit 0 and bit 1
     */
    design(int messages,
           std::vector<receiver_spec> receivers,
           const std::vector<std::vector<int>>& code,
           indexcoding::modulation modulation,
           std::vector<gr_complex> points);

    //! Reads a design file.
    static design load(const std::string& path);

    int messages() const { return static_cast<int>(d_rows.size()); }
    //! N, the bits in a codeword.
    int length() const { return d_length; }
    indexcoding::modulation modulation() const { return d_modulation; }
    int symbols_per_codeword() const { return d_modulation == modulation::bpsk ? d_length : 1; }
    const std::vector<gr_complex>& points() const { return d_points; }
    //! Entry m - 1 is the codeword of message m alone, with y1 as its most significant bit.
    const std::vector<uint16_t>& rows() const { return d_rows; }

    //! Each with its wanted and known messages in rising order.
    const std::vector<receiver_spec>& receivers() const { return d_receivers; }
    const receiver_spec& receiver(const std::string& name) const;

private:
    int d_length;
    indexcoding::modulation d_modulation;
    std::vector<receiver_spec> d_receivers;
    std::vector<uint16_t> d_rows;
    std::vector<gr_complex> d_points;
};

} // namespace gr::indexcoding
