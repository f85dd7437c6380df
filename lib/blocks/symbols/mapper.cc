#include <gnuradio/indexcoding/mapper.h>

#include "blocks/symbols/codeword_tags.h"
#include "kernels/map.h"

#include <gnuradio/io_signature.h>

namespace gr::indexcoding
{
namespace
{

class mapper_impl : public mapper
{
public:
    mapper_impl(const design& design, const std::string& length_tag)
        : sync_interpolator(
              "indexcoding_mapper",
              io_signature::make(1, 1, design.words_per_codeword() * sizeof(uint16_t)),
              io_signature::make(1, 1, sizeof(gr_complex)),
              design.symbols_per_codeword()),
          d_design(design), d_tags(design.symbols_per_codeword(), length_tag)
    {
        set_tag_propagation_policy(TPP_DONT);
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        const int codewords = count / interpolation();
        std::vector<tag_t> tags;
        get_tags_in_window(tags, 0, 0, codewords);
        d_tags.add(tags, nitems_read(0), 1);
        for (const tag_t& tag : d_tags.take(nitems_written(0)))
            add_item_tag(0, tag);
        kernels::map(d_design, static_cast<const uint16_t*>(inputs[0]), codewords,
                     static_cast<gr_complex*>(outputs[0]));
        return count;
    }

private:
    const design d_design;
    codeword_tags d_tags;
};

} // namespace

mapper::sptr mapper::make(const design& design, const std::string& length_tag)
{
    return gnuradio::make_block_sptr<mapper_impl>(design, length_tag);
}

} // namespace gr::indexcoding
