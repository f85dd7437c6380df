#pragma once

#include "blocks/run_watch.h"
#include "frame/formats.h"
#include "frame/receive/decoder_pool.h"
#include "frame/receive/pace.h"

#include <gnuradio/block.h>

namespace gr::indexcoding::link
{

/*!
 * Finds frames and puts them in a pool. Its output bytes only wake the block that takes them.
 *
 * Every call gives one, frame or not. After a call that gave nothing, GNU Radio would hold this
 * block, and so the radio, until the taker had finished decoding.
 */
class finder_block : public gr::block
{
public:
    finder_block(std::shared_ptr<decoder_pool> pool, int samples_per_symbol);

    //! These two are for any thread.
    void set_max_frequency_offset(double fraction);
    input_level level() const;

    bool start() override;
    void forecast(int, gr_vector_int& required) override;
    int general_work(int,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star&) override;

    pace pacing;

private:
    //! False if the taker has gone.
    bool pass_on_a_frame();
    void begin_stream();
    void feed(const gr_complex* samples, int count);

    const std::shared_ptr<decoder_pool> d_pool;
    const int d_samples_per_symbol;
    any_header_reader d_headers;
    run_watch d_runs;

    mutable std::mutex d_mutex;
    double d_max_frequency_offset = sync::default_max_frequency_offset;
    sync::input_level d_level;

    //! Null once the input has ended and every frame is out.
    std::unique_ptr<sync::frame_finder> d_finder;
    sync::found_frame d_frame;
    //! The run's samples so far, and those from before this finder. unlock() resets nitems_read().
    uint64_t d_samples = 0, d_first_sample = 0;
    bool d_starved = true;
    bool d_finished = false;
};

} // namespace gr::indexcoding::link
