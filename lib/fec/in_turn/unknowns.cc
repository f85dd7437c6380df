#include "fec/in_turn/unknowns.h"

namespace gr::indexcoding::link
{

unknowns::unknowns(const design& design, const std::vector<int>& wants, const message_sum& known)
{
    for (const design::part& part : design.parts()) {
        auto& bits = d_bits.emplace_back(part.bits);
        for (int place = 0; place < part.bits; ++place)
            for (const int message : design.code()[part.first + part.bits - 1 - place])
                bits[place][message - 1] = !known[message - 1];
    }
    for (const int message : wants)
        d_wanted.emplace_back()[message - 1] = !known[message - 1];
}

message_sum unknowns::of(bit_sum sum) const
{
    message_sum total;
    for (int place = 0; sum.mask >> place; ++place)
        if (sum.mask >> place & 1)
            total ^= d_bits[sum.part][place];
    return total;
}

bool unknowns::solved() const
{
    return std::all_of(d_wanted.begin(), d_wanted.end(), [](auto& sum) { return sum.none(); });
}

std::vector<uint16_t> unknowns::freedom(int part) const
{
    // Each bit that the lower ones do not fix is free, and carries along those that it helps fix.
    kernels::eliminator free_bits;
    std::vector<uint16_t> basis;
    for (size_t place = 0; place < d_bits[part].size(); ++place) {
        const auto [rest, fixed_by] = free_bits.reduce({d_bits[part][place], {}});
        if (rest.any()) {
            free_bits.add({d_bits[part][place], kernels::wide_vector().set(basis.size())});
            basis.push_back(1 << place);
        } else {
            for (size_t k = 0; k < basis.size(); ++k)
                basis[k] |= fixed_by[k] << place;
        }
    }
    return basis;
}

std::vector<bit_sum> unknowns::terms(size_t index) const
{
    for (size_t part = 0; part < d_bits.size(); ++part)
        if (auto found = solve(d_wanted[index], part, part + 1); !found.empty())
            return found;
    return solve(d_wanted[index], 0, d_bits.size());
}

std::vector<bit_sum> unknowns::solve(message_sum target, size_t first, size_t last) const
{
    // A recipe says which coded bits make up a sum, numbered in the order met.
    kernels::eliminator sums;
    for (size_t part = first, number = 0; part < last; ++part)
        for (const message_sum& sum : d_bits[part])
            sums.add({sum, kernels::wide_vector().set(number++)});
    const auto [rest, recipe] = sums.reduce({target, {}});
    std::vector<bit_sum> found;
    for (size_t part = first, number = 0; rest.none() && part < last; ++part) {
        uint16_t mask = 0;
        for (size_t place = 0; place < d_bits[part].size(); ++place)
            mask |= recipe[number++] << place;
        if (mask)
            found.push_back({static_cast<int>(part), mask});
    }
    return found;
}

unknowns::change unknowns::learn(message_sum sum)
{
    // From now on the sum's first message is written as the sum, less its other terms.
    const size_t pivot = first_term(sum);
    change made{std::vector<uint16_t>(d_bits.size()), {}};
    for (size_t part = 0; part < d_bits.size(); ++part)
        for (size_t place = 0; place < d_bits[part].size(); ++place)
            if (d_bits[part][place][pivot]) {
                d_bits[part][place] ^= sum;
                made.parts[part] |= 1 << place;
            }
    for (size_t index = 0; index < d_wanted.size(); ++index)
        if (d_wanted[index][pivot]) {
            d_wanted[index] ^= sum;
            made.wanted.push_back(index);
        }
    return made;
}

} // namespace gr::indexcoding::link
