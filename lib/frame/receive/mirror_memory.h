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
    bool failed(bool mirrored)
    {
        // Such a try doubles a frame's cost, and a front end seldom changes.
        const unsigned failures = ++d_failures;
        // Last, since another thread may have found the right way while this frame was decoded.
        return failures <= d_eager_tries || failures % 8 == 0 || mirrored != d_mirrored;
    }

private:
    std::atomic<bool> d_mirrored = false;
    std::atomic<unsigned> d_failures = 0, d_eager_tries = 32;
};

} // namespace gr::indexcoding::link
