#include "fec/in_turn/sum_choice.h"

#include "fec/in_turn/information.h"

#include <cmath>

namespace gr::indexcoding::link
{
namespace
{

// Margins over the code's rate, as margin_db() gives them. Long codes need about 0.7 dB.
//! From here on a sum decodes in a few iterations, so going round by easier ones only costs time.
constexpr float comfortable_db = 2.5f;
//! Below this no block was seen to decode, even with soft output passed round.
constexpr float hopeless_db = -1.5f;

//! Each more doubles the demapper's work, and the last of them add little.
constexpr size_t longest_chain = 3;

//! The words of a span that leave the parity of `mask` as it is. Some word must change it.
std::vector<uint16_t> fixing(uint16_t mask, std::vector<uint16_t> basis)
{
    const auto odd = [mask](uint16_t word) { return parity(word & mask); };
    const auto found = std::find_if(basis.begin(), basis.end(), odd);
    const uint16_t pivot = *found;
    basis.erase(found);
    for (uint16_t& word : basis)
        word ^= odd(word) ? pivot : 0;
    return basis;
}

} // namespace

sum_choice::sum_choice(const block_progress& block,
                       std::vector<sum_demapper>& demappers,
                       float snr_db)
    : d_block(block), d_demappers(demappers), d_snr_db(snr_db), d_stuck(demappers.size()),
      d_easiest(demappers.size())
{
    for (size_t m = 0; m < block.sizes.size(); ++m)
        d_sharing[block.sizes[m]].set(m);
}

uint32_t sum_choice::size_of(const message_sum& sum) const
{
    if (sum.none())
        return 0;
    const uint32_t size = d_block.sizes[first_term(sum)];
    return (sum & ~d_sharing.at(size)).none() ? size : 0;
}

std::optional<bit_sum> sum_choice::next()
{
    std::optional<bit_sum> chosen;
    for (size_t index = 0; index < d_block.terms.size(); ++index)
        for (const bit_sum term : d_block.terms[index]) {
            if (d_block.left.of_wanted(index).none() || d_stuck[term.part] ||
                d_block.left.of(term).none())
                continue;
            if (is_comfortable(term))
                return term;
            if (!chosen && easiest(term.part).margin_db >= comfortable_db)
                chosen = easiest(term.part).sum;
        }
    if (chosen)
        return chosen;
    float widest = hopeless_db;
    for (size_t part = 0; part < d_stuck.size(); ++part)
        if (!d_stuck[part] && easiest(part).margin_db > widest) {
            widest = easiest(part).margin_db;
            chosen = easiest(part).sum;
        }
    return chosen;
}

bool sum_choice::is_comfortable(bit_sum sum) const
{
    return margin_of(sum, information(sum.part, d_block.left.freedom(sum.part))) >= comfortable_db;
}

std::vector<bit_sum> sum_choice::chain_from(bit_sum first) const
{
    const int part = first.part;
    const words whole = d_block.left.freedom(part);
    std::vector<bit_sum> chain{first};
    for (words freedom = whole; chain.size() < longest_chain;) {
        freedom = fixing(chain.back().mask, freedom);
        step next = easiest(part, freedom);
        if (next.margin_db < hopeless_db)
            break;
        const uint16_t effect = parities(next.sum.mask, freedom);
        const std::vector<float>& bits = information(part, whole);
        next.margin_db = -INFINITY;
        for (uint16_t mask = 1; mask < bits.size(); ++mask)
            if (parities(mask, freedom) == effect)
                if (const float now = margin_of({part, mask}, bits); now > next.margin_db)
                    next = {{part, mask}, now};
        chain.push_back(next.sum);
    }
    return chain;
}

void sum_choice::changed(int part)
{
    d_stuck[part] = false;
    d_easiest[part].reset();
}

const std::vector<float>& sum_choice::information(int part, const words& freedom) const
{
    return d_demappers[part].information(freedom, d_snr_db);
}

float sum_choice::margin_of(bit_sum sum, const std::vector<float>& information) const
{
    const uint32_t size = size_of(d_block.left.of(sum));
    return size ? margin_db(information[sum.mask], 8.0f * size / d_block.length) : -INFINITY;
}

sum_choice::step sum_choice::easiest(int part, const words& freedom) const
{
    step best{{part, 0}, -INFINITY};
    if (freedom.empty())
        return best;
    const std::vector<float>& bits = information(part, freedom);
    for (uint16_t mask = 1; mask < bits.size(); ++mask)
        if (parities(mask, freedom))
            if (const float margin = margin_of({part, mask}, bits); margin > best.margin_db)
                best = {{part, mask}, margin};
    return best;
}

const sum_choice::step& sum_choice::easiest(int part)
{
    if (!d_easiest[part])
        d_easiest[part] = easiest(part, d_block.left.freedom(part));
    return *d_easiest[part];
}

} // namespace gr::indexcoding::link
