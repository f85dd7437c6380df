#include <gnuradio/indexcoding/encoder.h>

#include "blocks/tags.h"
#include "kernels/xor_rows.h"

#include <gnuradio/io_signature.h>

namespace gr::indexcoding
{
namespace
{

class encoder_impl : public encoder
{
public:
    explicit encoder_impl(const design& design)
        : sync_block("indexcoding_encoder",
                     io_signature::make(design.messages(), design.messages(), sizeof(uint8_t)),
                     io_signature::make(1, 1, sizeof(uint16_t))),
          d_rows(design.rows()), d_messages(design.messages())
    {
        set_tag_propagation_policy(TPP_DONT);
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        std::vector<tag_t> merged, tags;
        for (size_t port = 0; port < inputs.size(); ++port) {
            d_messages[port] = static_cast<const uint8_t*>(inputs[port]);
            get_tags_in_window(tags, port, 0, count);
            merge_tags(merged, tags);
        }
        for (const tag_t& tag : merged)
            add_item_tag(0, tag);
        kernels::xor_rows(d_rows, d_messages.data(), 0, count, static_cast<uint16_t*>(outputs[0]));
        return count;
    }

private:
    const std::vector<uint16_t> d_rows;
    std::vector<const uint8_t*> d_messages;
};

} // namespace

encoder::sptr encoder::make(const design& design)
{
    return gnuradio::make_block_sptr<encoder_impl>(design);
}

} // namespace gr::indexcoding
