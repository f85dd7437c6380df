#include <gnuradio/indexcoding/encoder.h>

#include "blocks/symbols/codeword_tags.h"
#include "blocks/symbols/packed_bytes.h"
#include "kernels/map.h"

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
                     io_signature::make(1, 1, design.words_per_codeword() * sizeof(uint16_t))),
          d_design(design), d_messages(design.messages())
    {
        set_tag_propagation_policy(TPP_DONT);
        // Each call wakes the thread behind every input, so long codewords get as many places as
        // short ones, in up to 8 MB. GNU Radio would give them few, and warn as it rounds that up.
        if (design.is_split())
            set_min_output_buffer(0, std::min(32768, (1 << 22) / design.words_per_codeword()));
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        std::vector<tag_t> tags;
        for (size_t port = 0; port < inputs.size(); ++port) {
            d_messages[port] = static_cast<const uint8_t*>(inputs[port]);
            get_tags_in_window(tags, port, 0, count);
            d_tags.add(tags, nitems_read(port), 1);
        }
        for (const tag_t& tag : d_tags.take(nitems_written(0)))
            add_item_tag(0, tag);
        if (const auto warning = d_packed.check(d_messages, count))
            d_logger->warn("{}", *warning);
        kernels::encode(d_design, d_messages.data(), count, static_cast<uint16_t*>(outputs[0]));
        return count;
    }

private:
    const design d_design;
    std::vector<const uint8_t*> d_messages;
    codeword_tags d_tags{1, ""};
    packed_bytes d_packed;
};

} // namespace

encoder::sptr encoder::make(const design& design)
{
    return gnuradio::make_block_sptr<encoder_impl>(design);
}

} // namespace gr::indexcoding
