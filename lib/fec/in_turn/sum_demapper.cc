#include "fec/in_turn/sum_demapper.h"

#include "fec/in_turn/information.h"
#include "model/gf2.h"
#include "model/receiver_view.h"

#include <cmath>

namespace gr::indexcoding::link
{

uint16_t parities(uint16_t word, const std::vector<uint16_t>& masks)
{
    uint16_t result = 0;
    for (size_t j = 0; j < masks.size(); ++j)
        result |= __builtin_parity(word & masks[j]) << j;
    return result;
}

const std::vector<float>& sum_demapper::information(const words& freedom, float snr_db)
{
    constexpr size_t most_kept = 512;
    const std::pair key(freedom, static_cast<int>(std::ceil(2 * snr_db)));
    if (const auto found = d_information.find(key); found != d_information.end())
        return found->second;
    if (d_information.size() >= most_kept)
        d_information.clear();
    const float noise_variance = std::pow(10.0f, -0.05f * key.second);
    return d_information[key] = information_of_sums(d_part.points, freedom, noise_variance);
}

void sum_demapper::llrs(const words& freedom,
                        uint16_t mask,
                        kernels::observations heard,
                        float noise_variance,
                        bool exact,
                        const std::vector<belief>& beliefs,
                        float* out)
{
    words masks{mask};
    std::vector<const float*> priors;
    for (const belief& held : beliefs)
        if (held.mask != mask) {
            masks.push_back(held.mask);
            priors.push_back(held.llrs.data());
        }
    heard.known_llrs = priors.empty() ? nullptr : priors.data();
    kernels::demap& demap = demap_for(freedom, masks);
    if (exact)
        demap.exact_llr(heard, noise_variance, &out);
    else
        demap.max_log_llr(heard, noise_variance, &out);
}

kernels::demap& sum_demapper::demap_for(const words& freedom, const words& masks)
{
    const size_t most_kept = 4 * d_part.bits;
    const std::pair key(freedom, masks);
    if (const auto found = d_demaps.find(key); found != d_demaps.end())
        return found->second;
    if (d_demaps.size() >= most_kept)
        d_demaps.clear();

    // Each sum becomes a message, whose row changes that sum and none of the others.
    words rows(masks.size()), unknown;
    for (const uint16_t member : kernels::span(freedom)) {
        const uint16_t changed = parities(member, masks);
        if (!changed)
            unknown.push_back(member);
        else if (!(changed & (changed - 1)))
            rows[__builtin_ctz(changed)] = member;
    }
    const kernels::receiver_view view(d_part.bits, {rows[0]}, unknown,
                                      {rows.begin() + 1, rows.end()});
    return d_demaps.try_emplace(key, d_part.modulation, d_part.points, view).first->second;
}

} // namespace gr::indexcoding::link
