#pragma once

#include "kernels/demap.h"

namespace gr::indexcoding::kernels
{

//! Some independent terms of one symbol, which a `demap` gives together.
struct reading {
    //! The wanted messages that a term goes into, by their place in the receiver's list.
    struct uses {
        std::vector<size_t> begins, joins;
    };

    size_t part;
    demap kernel;
    //! The known messages that it needs, by their place in the receiver's list.
    std::vector<size_t> known;
    std::vector<uses> terms;
};

//! What a receiver reads of a codeword, in the order sent. Unless the design is split, that is one.
std::vector<reading> readings_of(const design& design, const receiver_spec& receiver);

} // namespace gr::indexcoding::kernels
