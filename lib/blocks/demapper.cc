#include "blocks/demapper_block.h"

#include <gnuradio/io_signature.h>

#include <array>

namespace gr::indexcoding
{
namespace
{

template <class T>
std::array<T*, design::max_length> streams(const gr_vector_void_star& outputs, size_t first)
{
    std::array<T*, design::max_length> typed{};
    for (size_t j = 0; j < outputs.size(); ++j)
        typed[j] = static_cast<T*>(outputs[j]) + first;
    return typed;
}

class demapper_impl : public demapper, public demapper_block
{
public:
    demapper_impl(const design& design,
                  const std::string& receiver,
                  rule rule,
                  float noise_variance,
                  bool channel_gain)
        : block("indexcoding_demapper", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          demapper_block(design,
                         design.receiver(receiver),
                         noise_variance,
                         {channel_gain, false, sizeof(uint8_t)}),
          d_rule(rule)
    {
    }

private:
    void demap(const kernels::observations& in,
               float noise_variance,
               const gr_vector_void_star& outputs,
               size_t first) override
    {
        const auto bits = streams<uint8_t>(outputs, first);
        if (d_rule == rule::nearest)
            return d_kernel.nearest(in, bits.data());

        d_llrs.resize(outputs.size() * in.count);
        std::array<float*, design::max_length> llrs;
        for (size_t j = 0; j < outputs.size(); ++j)
            llrs[j] = d_llrs.data() + j * in.count;
        d_kernel.exact_llr(in, noise_variance, llrs.data());
        for (size_t j = 0; j < outputs.size(); ++j)
            std::transform(llrs[j], llrs[j] + in.count, bits[j], [](float llr) { return llr > 0; });
    }

    const rule d_rule;
    std::vector<float> d_llrs;
};

class soft_demapper_impl : public soft_demapper, public demapper_block
{
public:
    soft_demapper_impl(const design& design,
                       const std::string& receiver,
                       rule rule,
                       float noise_variance,
                       bool channel_gain,
                       side_information known)
        : block("indexcoding_soft_demapper",
                io_signature::make(0, 0, 0),
                io_signature::make(0, 0, 0)),
          demapper_block(design,
                         design.receiver(receiver),
                         noise_variance,
                         {channel_gain, known == side_information::llr, sizeof(float)}),
          d_rule(rule)
    {
    }

private:
    void demap(const kernels::observations& in,
               float noise_variance,
               const gr_vector_void_star& outputs,
               size_t first) override
    {
        const auto llrs = streams<float>(outputs, first);
        if (d_rule == rule::exact)
            d_kernel.exact_llr(in, noise_variance, llrs.data());
        else
            d_kernel.max_log_llr(in, noise_variance, llrs.data());
    }

    const rule d_rule;
};

} // namespace

demapper::sptr demapper::make(const design& design,
                              const std::string& receiver,
                              rule rule,
                              float noise_variance,
                              bool channel_gain)
{
    return gnuradio::make_block_sptr<demapper_impl>(design, receiver, rule, noise_variance,
                                                    channel_gain);
}

soft_demapper::sptr soft_demapper::make(const design& design,
                                        const std::string& receiver,
                                        rule rule,
                                        float noise_variance,
                                        bool channel_gain,
                                        side_information side_information)
{
    return gnuradio::make_block_sptr<soft_demapper_impl>(design, receiver, rule, noise_variance,
                                                         channel_gain, side_information);
}

} // namespace gr::indexcoding
