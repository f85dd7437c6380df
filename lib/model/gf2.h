#pragma once

#include <algorithm>
#include <bitset>
#include <cstdint>
#include <vector>

namespace gr::indexcoding::kernels
{

//! The span of some codewords over GF(2).
class subspace
{
public:
    //! Widens the span to hold `vector`, and says whether it grew.
    bool add(uint16_t vector)
    {
        for (const uint16_t pivot : d_echelon)
            vector = std::min<uint16_t>(vector, vector ^ pivot);
        if (vector)
            d_echelon.push_back(vector);
        return vector != 0;
    }

    int rank() const { return static_cast<int>(d_echelon.size()); }

private:
    std::vector<uint16_t> d_echelon;
};

//! The rows that are no sum of earlier ones.
inline std::vector<uint16_t> independent(const std::vector<uint16_t>& rows)
{
    subspace space;
    std::vector<uint16_t> basis;
    for (const uint16_t row : rows)
        if (space.add(row))
            basis.push_back(row);
    return basis;
}

//! Entry k is the XOR of the basis vectors that the bits of k select.
inline std::vector<uint16_t> span(const std::vector<uint16_t>& basis)
{
    std::vector<uint16_t> members{0};
    for (const uint16_t vector : basis)
        for (size_t k = 0, count = members.size(); k < count; ++k)
            members.push_back(members[k] ^ vector);
    return members;
}

//! A sum of messages or of coded bits, with bit 0 for the first. A design has at most so many.
using wide_vector = std::bitset<1024>;

//! The sum of some messages, which count from 1.
inline wide_vector sum_of(const std::vector<int>& messages)
{
    wide_vector sum;
    for (const int message : messages)
        sum.set(message - 1);
    return sum;
}

//! The place of its lowest set bit. It must have one.
inline size_t first_term(const wide_vector& sum)
{
    size_t index = 0;
    while (!sum[index])
        ++index;
    return index;
}

//! The span of some wide vectors.
class wide_subspace
{
public:
    //! Widens the span to hold `vector`, and says whether it grew.
    bool add(wide_vector vector)
    {
        vector = reduce(vector);
        if (vector.none())
            return false;
        d_echelon.push_back({first_term(vector), vector});
        return true;
    }

    //! The one vector in the coset of `vector` that has none of the span's lowest set bits.
    wide_vector reduce(wide_vector vector) const
    {
        for (const auto& [lead, pivot] : d_echelon)
            if (vector[lead])
                vector ^= pivot;
        return vector;
    }

    bool contains(const wide_vector& vector) const { return reduce(vector).none(); }
    int rank() const { return static_cast<int>(d_echelon.size()); }

private:
    std::vector<std::pair<size_t, wide_vector>> d_echelon;
};

//! Elimination on `key`, which takes `load` along.
class eliminator
{
public:
    struct row {
        wide_vector key;
        wide_vector load;
    };

    row reduce(row next) const
    {
        for (const auto& [lead, pivot] : d_pivots)
            if (next.key[lead]) {
                next.key ^= pivot.key;
                next.load ^= pivot.load;
            }
        return next;
    }

    //! If the key is a sum of earlier ones, what is left of the load joins `spare`.
    void add(row next)
    {
        next = reduce(next);
        if (next.key.none())
            return spare.push_back(next.load);
        d_pivots.push_back({first_term(next.key), next});
    }

    std::vector<wide_vector> spare;

private:
    std::vector<std::pair<size_t, row>> d_pivots;
};

} // namespace gr::indexcoding::kernels
