#include <gnuradio/indexcoding/radio_padding.h>

#include "blocks/input_ended.h"
#include "blocks/run_watch.h"

#include <gnuradio/io_signature.h>

#include <algorithm>
#include <stdexcept>

namespace gr::indexcoding
{
namespace
{

class radio_padding_impl : public radio_padding
{
public:
    radio_padding_impl(int64_t lead_in, int64_t tail)
        : gr::block("radio_padding",
                    io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          d_lead_in(lead_in), d_tail(tail)
    {
        if (lead_in < 1 || tail < 1)
            throw std::invalid_argument("lead_in and tail must each be at least 1 sample");
        set_tag_propagation_policy(TPP_DONT);
    }

    bool start() override
    {
        if (d_runs.is_new_run(*this))
            begin_burst();
        return true;
    }

    void forecast(int, gr_vector_int& required) override
    {
        // Asking for input after it has ended would make the scheduler finish before the tail.
        required[0] = d_lead_in_left || input_ended(*this) ? 0 : 1;
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        auto* out = static_cast<gr_complex*>(outputs[0]);
        // After unlock(), a new source may follow one that had ended.
        if (available[0] && !d_tail_left)
            begin_burst();
        if (d_lead_in_left) {
            if (d_lead_in_left == d_lead_in)
                tag("tx_sob", 0);
            return write_silence(out, room, d_lead_in_left);
        }
        if (!input_ended(*this)) {
            const int count = std::min(room, available[0]);
            std::copy_n(static_cast<const gr_complex*>(inputs[0]), count, out);
            consume_each(count);
            if (count)
                d_tail_left = d_tail;
            return count;
        }
        if (!d_tail_left)
            return WORK_DONE;
        const int count = write_silence(out, room, d_tail_left);
        if (!d_tail_left)
            tag("tx_eob", count - 1);
        return count;
    }

private:
    void begin_burst()
    {
        d_lead_in_left = d_lead_in;
        d_tail_left = d_tail;
    }

    static int write_silence(gr_complex* out, int room, int64_t& left)
    {
        const int count = static_cast<int>(std::min<int64_t>(room, left));
        std::fill_n(out, count, gr_complex{});
        left -= count;
        return count;
    }

    void tag(const char* key, int index)
    {
        add_item_tag(0, nitems_written(0) + index, pmt::intern(key), pmt::PMT_T);
    }

    const int64_t d_lead_in;
    const int64_t d_tail;
    int64_t d_lead_in_left = 0;
    int64_t d_tail_left = 0;
    run_watch d_runs;
};

} // namespace

radio_padding::sptr radio_padding::make(int64_t lead_in, int64_t tail)
{
    return gnuradio::make_block_sptr<radio_padding_impl>(lead_in, tail);
}

} // namespace gr::indexcoding
