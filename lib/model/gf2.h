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
        size_t lead = 0;
        while (!vector[lead])
            ++lead;
        d_echelon.push_back({lead, vector});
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

} // namespace gr::indexcoding::kernels
