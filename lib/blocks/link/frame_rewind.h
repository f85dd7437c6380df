#pragma once

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <deque>

namespace gr::indexcoding::link
{

//! unlock() empties every buffer of a flowgraph. This finds the first frame that was in them.
class frame_rewind
{
public:
    void begin_frame(uint64_t number)
    {
        d_starts.push_back({number, d_samples});
        if (d_starts.size() > most_frames)
            d_starts.pop_front();
    }

    void count(size_t samples) { d_samples += samples; }

    //! Call in stop(). A frame's end leaves with the first `overlap` samples after it.
    uint64_t first_unheard(const gr::block& source, size_t overlap) const
    {
        const double heard = d_samples - in_flight(source) - overlap;
        auto frame = d_starts.rbegin();
        while (frame + 1 != d_starts.rend() && frame->sample > heard)
            ++frame;
        return frame->number;
    }

    bool empty() const { return d_starts.empty(); }
    void clear() { d_starts.clear(); }

private:
    static constexpr size_t most_frames = 1024;

    //! What waits on the longest way down from a block, counted in its own output samples.
    static double in_flight(const gr::block& block)
    {
        double most = 0;
        const block_detail_sptr detail = block.detail();
        for (int port = 0; detail && port < detail->noutputs(); ++port) {
            const buffer_sptr buffer = detail->output(port);
            if (buffer->get_sizeof_item() != sizeof(gr_complex))
                continue;
            for (size_t index = 0; index < buffer->nreaders(); ++index) {
                buffer_reader* const reader = buffer->reader(index);
                gr::thread::scoped_lock lock(*buffer->mutex());
                const int waiting = reader->items_available();
                lock.unlock();
                const block_sptr next = reader->link();
                const double beyond = in_flight(*next);
                most = std::max(most, waiting + (beyond ? beyond / next->relative_rate() : 0));
            }
        }
        return most;
    }

    struct start {
        uint64_t number, sample;
    };
    std::deque<start> d_starts;
    uint64_t d_samples = 0;
};

} // namespace gr::indexcoding::link
