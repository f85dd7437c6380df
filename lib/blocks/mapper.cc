#include <gnuradio/indexcoding/mapper.h>

#include "kernels/map.h"

#include <gnuradio/io_signature.h>

namespace gr::indexcoding
{
namespace
{

class mapper_impl : public mapper
{
public:
    explicit mapper_impl(const design& design)
        : sync_interpolator("indexcoding_mapper",
                            io_signature::make(1, 1, sizeof(uint16_t)),
                            io_signature::make(1, 1, sizeof(gr_complex)),
                            design.symbols_per_codeword()),
          d_design(design)
    {
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        kernels::map(d_design, static_cast<const uint16_t*>(inputs[0]), count / interpolation(),
                     static_cast<gr_complex*>(outputs[0]));
        return count;
    }

private:
    const design d_design;
};

} // namespace

mapper::sptr mapper::make(const design& design)
{
    return gnuradio::make_block_sptr<mapper_impl>(design);
}

} // namespace gr::indexcoding
