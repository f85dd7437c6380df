#include "blocks/symbols/demapper_block.h"

#include <gnuradio/io_signature.h>

namespace gr::indexcoding
{
namespace
{

template <class T>
std::vector<T*> streams(const gr_vector_void_star& outputs, size_t first)
{
    std::vector<T*> typed(outputs.size());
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
                  bool channel_gain,
                  const std::string& length_tag)
        : block("indexcoding_demapper", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          demapper_block(design,
                         design.receiver(receiver),
                         noise_variance,
                         {channel_gain, false, sizeof(uint8_t)},
                         length_tag),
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
            d_kernel.nearest(in, bits.data());
        else
            d_kernel.likeliest(in, noise_variance, bits.data());
    }

    const rule d_rule;
};

class soft_demapper_impl : public soft_demapper, public demapper_block
{
public:
    soft_demapper_impl(const design& design,
                       const std::string& receiver,
                       rule rule,
                       float noise_variance,
                       bool channel_gain,
                       side_information known,
                       const std::string& length_tag)
        : block("indexcoding_soft_demapper",
                io_signature::make(0, 0, 0),
                io_signature::make(0, 0, 0)),
          demapper_block(design,
                         design.receiver(receiver),
                         noise_variance,
                         {channel_gain, known == side_information::llr, sizeof(float)},
                         length_tag),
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
                              bool channel_gain,
                              const std::string& length_tag)
{
    return gnuradio::make_block_sptr<demapper_impl>(design, receiver, rule, noise_variance,
                                                    channel_gain, length_tag);
}

soft_demapper::sptr soft_demapper::make(const design& design,
                                        const std::string& receiver,
                                        rule rule,
                                        float noise_variance,
                                        bool channel_gain,
                                        side_information side_information,
                                        const std::string& length_tag)
{
    return gnuradio::make_block_sptr<soft_demapper_impl>(
        design, receiver, rule, noise_variance, channel_gain, side_information, length_tag);
}

} // namespace gr::indexcoding
