#include "blocks/symbols/demapper_block.h"

#include <gnuradio/io_signature.h>

#include <limits>
#include <utility>

namespace gr::indexcoding
{
namespace
{

bool is_usable(double noise_variance)
{
    using limits = std::numeric_limits<float>;
    return noise_variance >= limits::min() && noise_variance <= limits::max();
}

} // namespace

demapper_block::demapper_block(const design& design,
                               const receiver_spec& receiver,
                               float noise_variance,
                               ports ports,
                               const std::string& length_tag)
    : d_kernel(design, receiver), d_symbols(design.symbols_per_codeword()), d_ports(ports),
      d_tags(1, length_tag), d_known_bits(receiver.knows.size()),
      d_known_llrs(receiver.knows.size())
{
    demapper_block::set_noise_variance(noise_variance);

    std::vector<int> sizes(1 + receiver.knows.size(), ports.known_as_llrs ? sizeof(float) : 1);
    sizes.front() = sizeof(gr_complex);
    if (ports.channel_gain)
        sizes.push_back(sizeof(gr_complex));
    set_input_signature(io_signature::makev(sizes.size(), sizes.size(), sizes));
    const int wanted = receiver.wants.size();
    set_output_signature(io_signature::make(wanted, wanted, ports.output_size));

    set_relative_rate(1, d_symbols);
    set_tag_propagation_policy(TPP_DONT);
    message_port_register_in(d_noise_key);
    set_msg_handler(d_noise_key, [this](const pmt::pmt_t& value) { follow_noise_variance(value); });
}

void demapper_block::set_noise_variance(float noise_variance)
{
    if (!is_usable(noise_variance))
        throw std::invalid_argument("the noise variance must be a positive, finite number");
    d_noise_variance = noise_variance;
}

void demapper_block::follow_noise_variance(pmt::pmt_t value)
{
    // A dictionary is a list of pairs, and GNU Radio's controls send (name . value).
    if (pmt::is_pair(value) && pmt::is_pair(pmt::car(value))) {
        while (pmt::is_pair(value) && pmt::is_pair(pmt::car(value)) &&
               !pmt::eq(pmt::caar(value), d_noise_key))
            value = pmt::cdr(value);
        if (pmt::is_pair(value))
            value = pmt::car(value);
    }
    if (pmt::is_pair(value))
        value = pmt::cdr(value);
    if ((pmt::is_real(value) || pmt::is_integer(value)) && is_usable(pmt::to_double(value)))
        d_noise_variance = pmt::to_double(value);
    else
        d_logger->error("ignored a noise variance of {}: it must be a positive, finite number",
                        pmt::write_string(value));
}

// Every call wakes the thread behind each input, which costs more than demapping a buffer of the
// usual size. A block can ask for longer input buffers only by its output multiple, so that is
// raised while they are allocated. It is put back before work begins, and no item waits for it.
// The buffers then hold 65536 symbols, whatever limit the block before has.
bool demapper_block::check_topology(int, int outputs)
{
    constexpr int symbols_per_call = 32768;
    const int items_per_call = symbols_per_call / d_symbols;
    bool worth_it = true;
    for (int port = 0; port < outputs; ++port) {
        expand_minmax_buffer(port);
        // An earlier run leaves its own size here, so only a smaller one is the user's limit.
        const long limit = max_output_buffer(port);
        worth_it &= (limit <= 0 || limit >= 2 * items_per_call) && min_output_buffer(port) <= 0;
    }
    if (worth_it && !d_own_output_multiple) {
        d_own_output_multiple = output_multiple();
        set_output_multiple(std::max(output_multiple(), items_per_call));
    }
    return true;
}

bool demapper_block::start()
{
    if (d_own_output_multiple)
        set_output_multiple(*std::exchange(d_own_output_multiple, std::nullopt));
    return block::start();
}

void demapper_block::forecast(int count, gr_vector_int& needed)
{
    for (size_t port = 0; port < needed.size(); ++port)
        needed[port] = count * rate(port);
}

kernels::observations
demapper_block::observe(const gr_vector_const_void_star& inputs, size_t first, size_t last)
{
    const auto samples = [&](const void* input) {
        return static_cast<const gr_complex*>(input) + first * d_symbols;
    };
    kernels::observations in{last - first, samples(inputs.front())};
    if (d_ports.channel_gain)
        in.gains = samples(inputs.back());
    for (size_t m = 0; m < d_known_bits.size(); ++m) {
        if (d_ports.known_as_llrs) {
            d_known_llrs[m] = static_cast<const float*>(inputs[1 + m]) + first;
            in.known_llrs = d_known_llrs.data();
        } else {
            d_known_bits[m] = static_cast<const uint8_t*>(inputs[1 + m]) + first;
            in.known = d_known_bits.data();
        }
    }
    return in;
}

void demapper_block::add_tags(size_t port, size_t count)
{
    std::vector<tag_t> tags;
    get_tags_in_window(tags, port, 0, count * rate(port));
    d_tags.add(tags, nitems_read(port), rate(port));
}

int demapper_block::general_work(int room,
                                 gr_vector_int& available,
                                 gr_vector_const_void_star& inputs,
                                 gr_vector_void_star& outputs)
{
    int count = room;
    for (size_t port = 0; port < inputs.size(); ++port)
        count = std::min(count, available[port] / rate(port));

    add_tags(0, count);
    size_t done = 0;
    const auto demap_until = [&](size_t last) {
        demap(observe(inputs, done, last), d_noise_variance, outputs, done);
        done = last;
    };
    for (const tag_t& tag : d_tags.added()) {
        if (pmt::eq(tag.key, d_noise_key)) {
            demap_until(tag.offset);
            follow_noise_variance(tag.value);
        }
    }
    demap_until(count);

    for (size_t port = 1; port < inputs.size(); ++port)
        add_tags(port, count);
    for (const tag_t& tag : d_tags.take(nitems_written(0)))
        for (size_t port = 0; port < outputs.size(); ++port)
            add_item_tag(port, tag);
    for (size_t port = 0; port < inputs.size(); ++port)
        consume(port, count * rate(port));
    return count;
}

} // namespace gr::indexcoding
