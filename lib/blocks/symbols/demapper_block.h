#pragma once

#include <gnuradio/indexcoding/demapper.h>

#include "blocks/symbols/codeword_tags.h"
#include "kernels/design_demap.h"

#include <atomic>
#include <optional>

namespace gr::indexcoding
{

//! The scheduler's side of both demappers: ports, tags and the noise variance.
class demapper_block : virtual public demapper_base
{
public:
    void set_noise_variance(float noise_variance) override;
    float noise_variance() const override { return d_noise_variance; }

    bool check_topology(int inputs, int outputs) override;
    bool start() override;
    void forecast(int count, gr_vector_int& needed) override;
    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override;

protected:
    struct ports {
        bool channel_gain;
        bool known_as_llrs;
        int output_size;
    };

    demapper_block(const design& design,
                   const receiver_spec& receiver,
                   float noise_variance,
                   ports ports,
                   const std::string& length_tag);

    //! Writes the results for `in` to each output, from item `first` on.
    virtual void demap(const kernels::observations& in,
                       float noise_variance,
                       const gr_vector_void_star& outputs,
                       size_t first) = 0;

    kernels::design_demap d_kernel;

private:
    //! The items that an input carries for each codeword.
    int rate(size_t port) const { return port == 0 || port > d_known_bits.size() ? d_symbols : 1; }
    kernels::observations
    observe(const gr_vector_const_void_star& inputs, size_t first, size_t last);
    void add_tags(size_t port, size_t count);
    void follow_noise_variance(pmt::pmt_t value);

    const int d_symbols;
    const ports d_ports;
    const pmt::pmt_t d_noise_key = pmt::intern("noise_variance");
    codeword_tags d_tags;
    std::optional<int> d_own_output_multiple;
    std::atomic<float> d_noise_variance;
    std::vector<const uint8_t*> d_known_bits;
    std::vector<const float*> d_known_llrs;
};

} // namespace gr::indexcoding
