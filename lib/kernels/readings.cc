#include "kernels/readings.h"

#include "model/split_view.h"

#include <map>
#include <numeric>
#include <stdexcept>

namespace gr::indexcoding::kernels
{
namespace
{

//! A term's mask, and the known messages that would flip it but are to leave it alone.
using term_key = std::pair<uint16_t, std::vector<size_t>>;
using term_uses = std::map<term_key, reading::uses>;

/*!
 * The terms of each part. A known message may flip several terms of one sum, and as an LLR would
 * then cast its doubt on each. So it flips the first alone, or none if the flips cancel.
 */
std::vector<term_uses>
terms_by_part(const design& design, const receiver_spec& receiver, const split_view& view)
{
    std::vector<term_uses> by_part(design.parts().size());
    for (size_t j = 0; j < view.terms.size(); ++j) {
        const std::vector<term>& terms = view.terms[j];
        std::vector<std::vector<size_t>> spared(terms.size());
        for (size_t k = 0; k < receiver.knows.size(); ++k) {
            std::vector<size_t> flipped;
            for (size_t t = 0; t < terms.size(); ++t) {
                const uint16_t row = design.parts()[terms[t].part].rows[receiver.knows[k] - 1];
                if (__builtin_parity(row & terms[t].mask))
                    flipped.push_back(t);
            }
            for (size_t i = flipped.size() % 2; i < flipped.size(); ++i)
                spared[flipped[i]].push_back(k);
        }
        for (size_t t = 0; t < terms.size(); ++t) {
            reading::uses& uses = by_part[terms[t].part][{terms[t].mask, spared[t]}];
            (t ? uses.joins : uses.begins).push_back(j);
        }
    }
    return by_part;
}

//! Takes terms out of `left` for as long as they are independent.
reading next_reading(const design& design,
                     const receiver_spec& receiver,
                     const split_view& view,
                     size_t place,
                     term_uses& left)
{
    const design::part& part = design.parts()[place];
    std::vector<uint16_t> masks;
    std::vector<std::vector<size_t>> spared;
    std::vector<reading::uses> terms;
    for (; !left.empty(); left.erase(left.begin())) {
        const auto& [key, uses] = *left.begin();
        masks.push_back(key.first);
        if (!rows_for_sums(view.unknown_rows[place], masks)) {
            masks.pop_back();
            break;
        }
        spared.push_back(key.second);
        terms.push_back(uses);
    }
    if (terms.empty())
        throw std::logic_error("a term of a split code holds no unknown message");
    const sum_rows rows = *rows_for_sums(view.unknown_rows[place], masks);

    std::vector<uint16_t> all_known_rows, known_rows;
    for (const int message : receiver.knows)
        all_known_rows.push_back(part.rows[message - 1]);
    for (size_t t = 0; t < terms.size(); ++t)
        for (const size_t k : spared[t])
            all_known_rows[k] ^= rows.wanted[t];
    std::vector<size_t> known;
    for (size_t k = 0; k < all_known_rows.size(); ++k)
        if (all_known_rows[k]) {
            known.push_back(k);
            known_rows.push_back(all_known_rows[k]);
        }
    const receiver_view alone(part.bits, rows.wanted, rows.others, known_rows);
    return {place, demap(part.modulation, part.points, alone), known, terms};
}

reading whole_reading(const design& design, const receiver_spec& receiver)
{
    reading whole{0, demap(design, receiver), std::vector<size_t>(receiver.knows.size()), {}};
    std::iota(whole.known.begin(), whole.known.end(), 0);
    for (size_t j = 0; j < receiver.wants.size(); ++j)
        whole.terms.push_back({{j}, {}});
    return whole;
}

} // namespace

std::vector<reading> readings_of(const design& design, const receiver_spec& receiver)
{
    std::vector<reading> readings;
    if (!design.is_split()) {
        readings.push_back(whole_reading(design, receiver));
        return readings;
    }
    const split_view view(design, receiver);
    std::vector<term_uses> by_part = terms_by_part(design, receiver, view);
    for (size_t place = 0; place < by_part.size(); ++place)
        while (!by_part[place].empty())
            readings.push_back(next_reading(design, receiver, view, place, by_part[place]));
    return readings;
}

} // namespace gr::indexcoding::kernels
