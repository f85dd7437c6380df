#pragma once

#include "sync/channel/channel_course.h"
#include "sync/symbols/payload_tracker.h"

namespace gr::indexcoding::sync
{

//! Equalises a frame the thorough way, measuring the channel in every block against decisions.
class channel_tracker
{
public:
    channel_tracker(block_spectra& spectra, equalised_frame& frame, payload_tracker& payload);

    void begin(const channel_course& course) { d_course = course; }
    const channel_course& course() const { return d_course; }

    //! Goes through the frame in order, equalising each block as those before it foretell.
    void follow(float noise);
    //! Measures the channel again, from decisions on the frame as it has been equalised.
    void measure();
    //! Equalises every block for the course. With `cancel`, the last guesses are taken off.
    void equalise(float noise, bool cancel);

private:
    void equalise_block(int block, float noise, bool cancel);
    void read_block(int block, channel_course& readings);

    block_spectra& d_spectra;
    equalised_frame& d_frame;
    payload_tracker& d_payload;
    channel_course d_course;
    channel_meter d_meter;
    lag_transform d_transform;
    mmse_filter d_filter;
    spectrum d_spectrum;
    buffer d_later = buffer(block_symbols);
};

} // namespace gr::indexcoding::sync
