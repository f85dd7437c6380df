#include "kernels/search/candidates.h"

#include "kernels/simd.h"
#include "model/gf2.h"

namespace gr::indexcoding::kernels
{

candidates::candidates(const std::vector<gr_complex>& points, const receiver_view& view)
    : wanted(view.wanted), rank(view.rank), classes(size_t{1} << wanted),
      class_size(size_t{1} << (rank - wanted)), cosets(size_t{1} << (view.bits() - rank)),
      stride(cosets == 1 ? 1 : std::max(cosets, max_lanes)), by_row(2 * stride << rank),
      by_coset(2 * cosets << rank), biases(cosets << rank), equal_energy(true)
{
    constexpr double rounding = 4e-7;
    const std::vector<uint16_t> codewords = span(view.basis);
    for (size_t coset = 0; coset < cosets; ++coset) {
        const std::complex<double> first = points[codewords[coset << rank]];
        for (size_t member = 0; member < view.members.size(); ++member) {
            const std::complex<double> point = points[codewords[coset << rank | member]];
            const size_t row = 2 * (member % classes * class_size + member / classes);
            float* const xy = &by_coset[(2 * coset << rank) + row];
            by_row[row * stride + coset] = xy[0] = point.real();
            by_row[(row + 1) * stride + coset] = xy[1] = point.imag();
            biases[(coset << rank) + row / 2] = -std::norm(point) / 2;
            equal_energy &= std::abs(std::norm(point) - std::norm(first)) < rounding;
        }
    }
}

} // namespace gr::indexcoding::kernels
