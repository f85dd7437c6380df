#pragma once

#include <gnuradio/hier_block2.h>

//! Message ports of a hierarchical block. Connected to self(), it would own itself for ever.
namespace gr::indexcoding
{

inline basic_block_sptr unowned(hier_block2& block)
{
    return {basic_block_sptr(), &block};
}

//! Gives `outer` an output port that passes on the one of that name of a block inside it.
inline void
pass_port_out(hier_block2& outer, const basic_block_sptr& inner, const std::string& port)
{
    outer.message_port_register_hier_out(pmt::mp(port));
    outer.msg_connect(inner, port, unowned(outer), port);
}

//! The same for an input port.
inline void pass_port_in(hier_block2& outer, const basic_block_sptr& inner, const std::string& port)
{
    outer.message_port_register_hier_in(pmt::mp(port));
    outer.msg_connect(unowned(outer), port, inner, port);
}

} // namespace gr::indexcoding
