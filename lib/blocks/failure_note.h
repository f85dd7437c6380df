#pragma once

#include <gnuradio/block.h>

#include <mutex>

namespace gr::indexcoding::link
{

//! Keeps what went wrong in a block's work, where an exception would end the whole process.
class failure_note
{
public:
    //! What `work` returns, or WORK_DONE if it throws.
    template <class Work>
    int guard(gr::logger& logger, Work work)
    {
        try {
            return work();
        } catch (const std::exception& error) {
            logger.error("{}", error.what());
            const std::lock_guard lock(d_mutex);
            d_text = error.what();
            return gr::block::WORK_DONE;
        }
    }

    void clear()
    {
        const std::lock_guard lock(d_mutex);
        d_text.clear();
    }

    std::string text() const
    {
        const std::lock_guard lock(d_mutex);
        return d_text;
    }

private:
    mutable std::mutex d_mutex;
    std::string d_text;
};

} // namespace gr::indexcoding::link
