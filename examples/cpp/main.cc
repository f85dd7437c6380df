#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/indexcoding/demapper.h>
#include <gnuradio/indexcoding/mapper.h>
#include <gnuradio/top_block.h>

#include <iostream>

// Sends four codewords of Example 1, and prints what R7 makes of them.
int main(int count, char** arguments)
{
    namespace ic = gr::indexcoding;
    const auto design = ic::design::load(count > 1 ? arguments[1] : "design.json");
    const auto mapper = ic::mapper::make(design);
    const auto demapper = ic::demapper::make(design, "R7");
    const auto sink = gr::blocks::vector_sink_b::make();

    const auto graph = gr::make_top_block("loopback");
    graph->connect(gr::blocks::vector_source_s::make({0b0001, 0b1110, 0b0111, 0b1011}), 0, mapper,
                   0);
    graph->connect(mapper, 0, demapper, 0);
    graph->connect(demapper, 0, sink, 0);
    graph->run();

    std::cout << "x7 = ";
    for (const int bit : sink->data())
        std::cout << bit;
    std::cout << '\n';
}
