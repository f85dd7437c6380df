#include "frame/receive/decoder_pool.h"

#include <algorithm>
#include <system_error>

namespace gr::indexcoding::link
{
namespace
{

//! Past this many, the one thread that finds frames sets the pace.
constexpr unsigned most_threads = 8;
//! Short frames may queue up to this many samples, so that a few slow ones do not hold up the
//! radio. It also keeps the decoders busy while the finder waits for its turn on a core.
constexpr size_t usual_backlog = 1 << 20;
//! Where frames may be parked, the backlog is bytes: 4 s of frames at 2 Msample/s. Those decoded
//! behind a parked one give back their samples, and so weigh next to nothing.
constexpr size_t live_backlog = 1 << 26;
//! How often the taker looks for the side information of parked frames.
constexpr std::chrono::milliseconds glance{2};

size_t bytes_of(const decoded_frame& frame)
{
    size_t total = frame.symbols.size() * sizeof(gr_complex);
    for (const received_block& block : frame.report.blocks)
        total += block.bytes.size();
    return total;
}

} // namespace

decoder_pool::decoder_pool(decoder_maker make, std::shared_ptr<block_store> store, size_t threads)
    : d_make_decoder(std::move(make)), d_threads(threads), d_store(std::move(store)),
      d_takers_decoder(d_make_decoder(d_store, d_mirror))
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
    d_for_helpers.notify_all();
    for (std::thread& helper : leaving)
        helper.join();
    d_takers_decoder = nullptr;
}

void decoder_pool::clear()
{
    rest();
    const std::lock_guard lock(d_mutex);
    d_jobs.clear();
    d_ready.clear();
    d_parked.clear();
    d_backlog = 0;
}

size_t decoder_pool::usual_threads()
{
    return std::clamp(std::thread::hardware_concurrency(), 1u, most_threads);
}

bool decoder_pool::has_room() const
{
    return d_jobs.size() < 2 * d_threads + 1 ||
           d_backlog < (d_store.live() ? live_backlog : usual_backlog);
}

void decoder_pool::weigh(job& changed)
{
    d_backlog -= changed.weight;
    const sync::found_frame& frame = changed.frame;
    changed.weight = !d_store.live()
                         ? std::max({changed.weight, frame.samples.size(), symbols_of(frame)})
                         : sizeof(job) + frame.samples.capacity() * sizeof(gr_complex) +
                               (changed.result ? bytes_of(*changed.result) : 0);
    d_backlog += changed.weight;
}

bool decoder_pool::wait_for_room(std::chrono::milliseconds longest)
{
    std::unique_lock lock(d_mutex);
    return d_for_adder.wait_for(lock, longest, [&] { return has_room(); });
}

void decoder_pool::add(sync::found_frame& frame, double first_sample)
{
    const auto deadline =
        d_store.live() ? clock::now() + d_store.live()->patience() : clock::time_point();
    const std::lock_guard lock(d_mutex);
    d_jobs.push_back({std::move(frame), first_sample, deadline});
    d_ready.push_back(&d_jobs.back());
    weigh(d_jobs.back());
    frame = {};
    if (!d_spare_samples.empty()) {
        frame.samples = std::move(d_spare_samples.back());
        d_spare_samples.pop_back();
    }
    d_for_taker.notify_one();
    if (d_jobs.size() > 1)
        call_helper();
}

size_t decoder_pool::size() const
{
    const std::lock_guard lock(d_mutex);
    return d_jobs.size();
}

std::optional<decoded_frame> decoder_pool::try_take()
{
    std::unique_lock lock(d_mutex);
    const job& oldest = d_jobs.front();
    while (!oldest.is_done()) {
        unpark();
        if (!d_ready.empty())
            decode_one(lock, d_takers_decoder);
        else
            d_for_taker.wait_for(lock, glance);
        if (oldest.is_parked())
            return std::nullopt;
    }
    return hand_over(lock);
}

decoded_frame decoder_pool::take()
{
    {
        const std::lock_guard lock(d_mutex);
        d_jobs.front().deadline = {};
    }
    for (;;)
        if (auto frame = try_take())
            return std::move(*frame);
}

decoded_frame decoder_pool::hand_over(std::unique_lock<std::mutex>& lock)
{
    job oldest = std::move(d_jobs.front());
    d_jobs.pop_front();
    d_backlog -= oldest.weight;
    lock.unlock();
    d_for_adder.notify_one();

    if (oldest.error)
        std::rethrow_exception(oldest.error);
    frame_report& report = oldest.result->report;
    report.sample += oldest.first_sample;
    if (report.version)
        d_store.annotate(oldest.result->header, report);
    return std::move(*oldest.result);
}

void decoder_pool::unpark()
{
    // A file can wait for room, but a radio would drop samples.
    if (hurry && !has_room())
        d_jobs.front().deadline = {};
    const auto now = clock::now();
    // Newest first, so that the oldest ends at the front.
    for (size_t index = d_parked.size(); index--;) {
        job* const parked = d_parked[index];
        if (now < parked->deadline && d_store.awaits(parked->result->header))
            continue;
        parked->result.reset();
        parked->deadline = {};
        d_parked.erase(d_parked.begin() + index);
        d_ready.push_front(parked);
        if (d_ready.size() > 1)
            call_helper();
    }
}

void decoder_pool::call_helper()
{
    if (d_idle_helpers) {
        d_for_helpers.notify_one();
    } else if (d_helpers.size() + 1 < d_threads) {
        try {
            d_helpers.emplace_back([this, shift = d_shift] { help(shift); });
        } catch (const std::system_error&) {
            // As under a container's limit. The taker can do it all.
        }
    }
}

void decoder_pool::help(unsigned shift)
{
    decoder decode;
    std::unique_lock lock(d_mutex);
    for (;;) {
        ++d_idle_helpers;
        d_for_helpers.wait(lock, [&] { return d_shift != shift || !d_ready.empty(); });
        --d_idle_helpers;
        if (d_shift != shift)
            return;
        decode_one(lock, decode);
        d_for_taker.notify_one();
    }
}

void decoder_pool::decode_one(std::unique_lock<std::mutex>& lock, decoder& decode)
{
    job& mine = *d_ready.front();
    d_ready.pop_front();
    const frame_decoder::options how{clock::now() < mine.deadline, hurry, keep_symbols};
    lock.unlock();
    std::unique_ptr<decoded_frame> result;
    std::exception_ptr error;
    try {
        if (!decode)
            decode = d_make_decoder(d_store, d_mirror);
        result = std::make_unique<decoded_frame>(decode(mine.frame, how));
    } catch (const std::exception&) {
        error = std::current_exception();
    }
    lock.lock();
    mine.result = std::move(result);
    mine.error = std::move(error);
    if (mine.is_parked()) {
        d_parked.push_back(&mine);
        return;
    }
    if (auto samples = std::move(mine.frame.samples); d_spare_samples.size() <= 8 * d_threads)
        d_spare_samples.push_back(std::move(samples));
    weigh(mine);
    d_for_adder.notify_one();
}

} // namespace gr::indexcoding::link
