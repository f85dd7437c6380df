#include "kernels/candidates.h"

#include "kernels/gf2.h"
#include "kernels/simd.h"

namespace gr::indexcoding::kernels
{

candidates::candidates(const design& design, const receiver_view& view)
    : wanted(view.wanted), rank(view.rank), classes(size_t{1} << wanted),
      class_size(size_t{1} << (rank - wanted)), cosets(size_t{1} << (design.length() - rank)),
      stride(cosets == 1 ? 1 : std::max(cosets, max_lanes)), points(2 * stride << rank),
      boundaries(3 * stride << rank), through_origin(true)
{
    constexpr double rounding = 2e-7;
    const std::vector<uint16_t> codewords = span(view.basis);
    for (size_t coset = 0; coset < cosets; ++coset) {
        const std::complex<double> first = design.points()[codewords[coset << rank]];
        for (size_t member = 0; member < view.members.size(); ++member) {
            const std::complex<double> point = design.points()[codewords[coset << rank | member]];
            const size_t candidate = member % classes * class_size + member / classes;
            float* const xy = &points[2 * stride * candidate + coset];
            xy[0] = point.real();
            xy[stride] = point.imag();
            float* const abc = &boundaries[3 * stride * candidate + coset];
            abc[0] = (point - first).real();
            abc[stride] = (point - first).imag();
            abc[2 * stride] = (std::norm(first) - std::norm(point)) / 2;
            through_origin &= std::abs(abc[2 * stride]) < rounding;
        }
    }
}

} // namespace gr::indexcoding::kernels
