#pragma once

#include <atomic>

namespace gr::indexcoding::link
{

//! Which way round the spectrum was when a frame last passed its checks. For any thread.
class mirror_memory
{
public:
    bool mirrored() const { return d_mirrored; }

    void passed(bool mirrored)
    {
        d_mirrored = mirrored;
        d_eager_tries = 0;
        d_failures = 0;
    }

    //! Notes a frame that failed, and says whether to try it the other way round.
    bool failed()
    {
        // Such a try doubles a frame's cost, and a front end seldom changes.
        const unsigned failures = ++d_failures;
        return failures <= d_eager_tries || failures % 8 == 0;
    }

private:
    std::atomic<bool> d_mirrored = false;
    std::atomic<unsigned> d_failures = 0, d_eager_tries = 32;
};

} // namespace gr::indexcoding::link
