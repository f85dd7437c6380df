#pragma once

#include "frame/receive/frame_decoder.h"

#include <atomic>
#include <condition_variable>
#include <deque>
#include <thread>

namespace gr::indexcoding::link
{

/*!
 * Decodes frames side by side, and hands them back in order. One thread adds and another takes.
 *
 * The taker decodes too, and helpers start only once there is more than it can do.
 */
class decoder_pool
{
public:
    decoder_pool(const design& design,
                 const receiver_spec& receiver,
                 int samples_per_symbol,
                 std::shared_ptr<block_store> store,
                 size_t threads = usual_threads());
    ~decoder_pool() { rest(); }

    //! False if it is still full after that long.
    bool wait_for_room(std::chrono::milliseconds longest);
    //! Leaves `frame` with memory to reuse. `first_sample` is added to its place in the stream.
    void add(sync::found_frame& frame, double first_sample);

    size_t size() const;
    //! The oldest frame, of which there must be one. Throws what decoding it threw.
    decoded_frame take();

    //! For the taker: ends the helpers' threads and frees working memory, until they are needed.
    void rest();
    //! Forgets every frame. Nothing may be added meanwhile.
    void clear();

    //! For frames that are not begun yet: fewer tries, and whether to keep their symbols.
    std::atomic<bool> hurry = false, keep_symbols = false;

private:
    struct job {
        sync::found_frame frame;
        double first_sample;
        size_t symbols;
        shared_store::clock::time_point found;
        std::unique_ptr<decoded_frame> result = {};
        std::exception_ptr error = {};
    };

    static size_t usual_threads();
    std::unique_ptr<frame_decoder> make_decoder();
    void help(unsigned shift);
    //! Decodes the oldest frame that nobody has begun, with the lock released meanwhile.
    void decode_one(std::unique_lock<std::mutex>& lock, std::unique_ptr<frame_decoder>& decoder);

    const design d_design;
    const receiver_spec d_receiver;
    const int d_samples_per_symbol;
    const size_t d_threads;
    shared_store d_store;
    mirror_memory d_mirror;
    std::unique_ptr<frame_decoder> d_takers_decoder;

    mutable std::mutex d_mutex;
    std::condition_variable d_added, d_decoded, d_taken;
    std::deque<job> d_jobs;
    //! The last of the jobs, which nobody has begun.
    size_t d_waiting = 0;
    size_t d_symbols = 0;
    //! Fresh memory for a long frame costs more in page faults than copying it does.
    std::vector<std::vector<gr_complex>> d_spare_samples;
    std::vector<std::thread> d_helpers;
    size_t d_idle_helpers = 0;
    //! A helper leaves once this has changed.
    unsigned d_shift = 0;
};

} // namespace gr::indexcoding::link
