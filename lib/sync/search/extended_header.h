#pragma once

#include "sync/frame_equaliser.h"

namespace gr::indexcoding::sync
{

//! Reads the header that follows a constant opening, as if it were a short payload of BPSK.
class extended_header
{
public:
    extended_header(int samples_per_symbol, header_reader& reader);

    //! Sets the frame's header to what is known before any of it is read.
    void begin(found_frame& frame);
    //! The symbols of that frame which the next read needs.
    size_t symbols(const found_frame& frame) const;
    //! Reads the bits that the header still lacks, and improves the frame's estimate.
    void read(found_frame& frame);

private:
    //! Those before the bits: the cell that shows mirroring, in the first read.
    int spare_cells() const { return d_llrs.empty(); }

    header_reader& d_reader;
    frame_equaliser d_equaliser;
    payload_knowledge d_knowledge;
    std::vector<float> d_llrs;
};

} // namespace gr::indexcoding::sync
