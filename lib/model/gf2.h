#pragma once

#include <algorithm>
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

} // namespace gr::indexcoding::kernels
