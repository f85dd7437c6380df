#include "frame/receive/decoder_pool.h"

#include <algorithm>

namespace gr::indexcoding::link
{
namespace
{

//! Past this many, the one thread that finds frames sets the pace.
constexpr unsigned most_threads = 8;
//! Short frames may queue up to this many symbols, so that a few slow ones do not hold up the
//! radio.
constexpr size_t usual_backlog = 1 << 16;
//! The same where frames wait for side information: 2 s at 500 ksymbol/s.
constexpr size_t patient_backlog = 1 << 20;

} // namespace

decoder_pool::decoder_pool(const design& design,
                           const receiver_spec& receiver,
                           int samples_per_symbol,
                           std::shared_ptr<block_store> store,
                           size_t threads)
    : d_design(design), d_receiver(receiver), d_samples_per_symbol(samples_per_symbol),
      d_threads(threads), d_store(std::move(store), receiver), d_takers_decoder(make_decoder())
{
}

void decoder_pool::rest()
{
    std::vector<std::thread> leaving;
    {
        const std::lock_guard lock(d_mutex);
        leaving.swap(d_helpers);
        ++d_shift;
        d_spare_samples.clear();
    }
    d_added.notify_all();
    for (std::thread& helper : leaving)
        helper.join();
    d_takers_decoder.reset();
}

void decoder_pool::clear()
{
    rest();
    const std::lock_guard lock(d_mutex);
    d_jobs.clear();
    d_waiting = d_symbols = 0;
}

size_t decoder_pool::usual_threads()
{
    return std::clamp(std::thread::hardware_concurrency(), 1u, most_threads);
}

std::unique_ptr<frame_decoder> decoder_pool::make_decoder()
{
    return std::make_unique<frame_decoder>(d_design, d_receiver, d_samples_per_symbol, d_store,
                                           d_mirror);
}

bool decoder_pool::wait_for_room(std::chrono::milliseconds longest)
{
    std::unique_lock lock(d_mutex);
    const size_t backlog_symbols = d_store.is_patient() ? patient_backlog : usual_backlog;
    return d_taken.wait_for(lock, longest, [&] {
        return d_jobs.size() < 2 * d_threads + 1 || d_symbols < backlog_symbols;
    });
}

void decoder_pool::add(sync::found_frame& frame, double first_sample)
{
    const size_t symbols = symbols_of(frame);
    const std::lock_guard lock(d_mutex);
    d_jobs.push_back({std::move(frame), first_sample, symbols, shared_store::clock::now()});
    frame = {};
    if (!d_spare_samples.empty()) {
        frame.samples = std::move(d_spare_samples.back());
        d_spare_samples.pop_back();
    }
    d_symbols += symbols;
    ++d_waiting;
    if (d_jobs.size() == 1)
        return;
    d_decoded.notify_one();
    if (d_idle_helpers)
        d_added.notify_one();
    else if (d_helpers.size() + 1 < d_threads)
        d_helpers.emplace_back([this, shift = d_shift] { help(shift); });
}

size_t decoder_pool::size() const
{
    const std::lock_guard lock(d_mutex);
    return d_jobs.size();
}

decoded_frame decoder_pool::take()
{
    std::unique_lock lock(d_mutex);
    while (!d_jobs.front().result && !d_jobs.front().error)
        if (d_waiting)
            decode_one(lock, d_takers_decoder);
        else
            d_decoded.wait(lock);
    job oldest = std::move(d_jobs.front());
    d_jobs.pop_front();
    d_symbols -= oldest.symbols;
    if (d_spare_samples.size() <= 2 * d_threads)
        d_spare_samples.push_back(std::move(oldest.frame.samples));
    lock.unlock();
    d_taken.notify_one();

    if (oldest.error)
        std::rethrow_exception(oldest.error);
    frame_report& report = oldest.result->report;
    report.sample += oldest.first_sample;
    if (!report.blocks.empty())
        d_store.annotate(oldest.result->header, report);
    return std::move(*oldest.result);
}

void decoder_pool::help(unsigned shift)
{
    std::unique_ptr<frame_decoder> decoder;
    std::unique_lock lock(d_mutex);
    for (;;) {
        ++d_idle_helpers;
        d_added.wait(lock, [&] { return d_shift != shift || d_waiting; });
        --d_idle_helpers;
        if (d_shift != shift)
            return;
        decode_one(lock, decoder);
        d_decoded.notify_one();
    }
}

void decoder_pool::decode_one(std::unique_lock<std::mutex>& lock,
                              std::unique_ptr<frame_decoder>& decoder)
{
    // A deque's elements stay where they are while others come and go at its ends.
    job& mine = d_jobs[d_jobs.size() - d_waiting--];
    lock.unlock();
    std::unique_ptr<decoded_frame> result;
    std::exception_ptr error;
    try {
        if (!decoder)
            decoder = make_decoder();
        result = std::make_unique<decoded_frame>(
            decoder->decode(mine.frame, {mine.found, hurry, keep_symbols}));
    } catch (const std::exception&) {
        error = std::current_exception();
    }
    lock.lock();
    mine.result = std::move(result);
    mine.error = error;
}

} // namespace gr::indexcoding::link
