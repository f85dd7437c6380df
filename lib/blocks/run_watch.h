#pragma once

#include <gnuradio/block.h>

namespace gr::indexcoding
{

//! Tells a new run from the restart after unlock(), for which start() is called too.
class run_watch
{
public:
    //! Call once in each start(). A new run gives a block new buffers, and unlock() does not.
    bool is_new_run(const gr::block& block)
    {
        const bool same = d_detail.lock() == block.detail();
        d_detail = block.detail();
        return !same;
    }

private:
    std::weak_ptr<block_detail> d_detail;
};

} // namespace gr::indexcoding
