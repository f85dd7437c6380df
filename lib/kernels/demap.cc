#include "kernels/demap.h"

#include "kernels/receiver_view.h"

#include <algorithm>
#include <cmath>

namespace gr::indexcoding::kernels
{

struct demap::state {
    indexcoding::design design;
    receiver_view view;
    std::vector<float> distances;

    void measure(const observations& in, size_t i)
    {
        unsigned offset = in.offsets ? in.offsets[i] & ((1 << design.length()) - 1) : 0;
        for (size_t k = 0; in.known && k < view.known_rows.size(); ++k)
            offset ^= (in.known[k][i] & 1) * view.known_rows[k];
        const int symbols = design.symbols_per_codeword();
        distances.assign(view.members.size(), 0);
        for (size_t k = 0; k < distances.size(); ++k)
            for (int s = 0; s < symbols; ++s) {
                const unsigned word = offset ^ view.members[k];
                gr_complex point =
                    design.points()[symbols > 1 ? word >> (symbols - 1 - s) & 1 : word];
                if (in.gains)
                    point *= in.gains[i * symbols + s];
                distances[k] += std::norm(in.symbols[i * symbols + s] - point);
            }
    }

    void llr(const observations& in, float variance, bool exact, float* const* llrs)
    {
        for (size_t i = 0; i < in.count; ++i) {
            measure(in, i);
            for (int j = 0; j < view.wanted; ++j) {
                float least[2] = {INFINITY, INFINITY}, sum[2] = {0, 0};
                for (size_t k = 0; k < distances.size(); ++k)
                    least[k >> j & 1] = std::min(least[k >> j & 1], distances[k]);
                for (size_t k = 0; exact && k < distances.size(); ++k)
                    sum[k >> j & 1] += std::exp((least[k >> j & 1] - distances[k]) / variance);
                const float llr =
                    (least[0] - least[1]) / variance + (exact ? std::log(sum[1] / sum[0]) : 0);
                llrs[j][i] = std::isfinite(llr) ? llr : 0;
            }
        }
    }
};

demap::demap(const design& design, const receiver_spec& receiver)
    : d_state(new state{design, receiver_view(design, receiver), {}})
{
}

demap::~demap() = default;

void demap::nearest(const observations& in, uint8_t* const* bits)
{
    const auto& distances = d_state->distances;
    for (size_t i = 0; i < in.count; ++i) {
        d_state->measure(in, i);
        const auto best = std::min_element(distances.begin(), distances.end()) - distances.begin();
        for (int j = 0; j < d_state->view.wanted; ++j)
            bits[j][i] = best >> j & 1;
    }
}

void demap::exact_llr(const observations& in, float noise_variance, float* const* llrs)
{
    d_state->llr(in, noise_variance, true, llrs);
}

void demap::max_log_llr(const observations& in, float noise_variance, float* const* llrs)
{
    d_state->llr(in, noise_variance, false, llrs);
}

} // namespace gr::indexcoding::kernels
