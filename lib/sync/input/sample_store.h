#pragma once

#include "sync/found_frame.h"

#include <cstdlib>
#include <memory>

namespace gr::indexcoding::sync
{

//! The recent part of a stream, made finite. Samples are counted from the stream's start.
class sample_store
{
public:
    //! It also holds this many samples from before the start.
    explicit sample_store(int history);

    void push(const gr_complex* samples, size_t count);
    //! From now on, what lies past the end is silence.
    void finish() { d_finished = true; }
    //! Whether a finished stream ends before this sample.
    bool ends_before(int64_t sample) const { return d_finished && d_end <= sample; }

    //! Padding begins here.
    int64_t end() const { return d_end; }

    //! The source lost samples just before this one.
    void mark_overflow(int64_t sample) { d_overflows.push_back(sample); }
    std::vector<int64_t> overflows(int64_t first, int64_t end) const;

    //! Whether it has the samples before `end`. This may move them.
    bool reaches(int64_t end);
    const gr_complex* at(int64_t sample) const { return &d_samples[sample - d_first]; }
    //! Only this sample, its history and those after it are still needed.
    void keep_from(int64_t sample);
    //! From now on it keeps this many more than its history.
    void keep_more(int64_t count) { d_more = count; }
    //! The first of the stream's own samples that it is sure to have, after keep_from().
    int64_t begin() const { return d_begin; }

    //! Measures some samples from there on, and keeps the result for level().
    input_level watch(int64_t sample);
    //! The loudest of late, so that the gaps between bursts do not count.
    input_level level() const;

private:
    gr_complex* extend(int64_t count);

    int d_history;
    //! It holds d_held samples from d_first on, of which those from d_end on are padding.
    std::unique_ptr<gr_complex[], void (*)(void*)> d_samples{nullptr, std::free};
    int64_t d_first, d_held = 0, d_room = 0, d_begin = 0, d_end = 0, d_more = 0;
    bool d_finished = false;
    std::vector<int64_t> d_overflows;

    int64_t d_period = -1;
    input_level d_level, d_earlier_level{0, 0};
};

} // namespace gr::indexcoding::sync
