import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic

from support.flowgraph import run, source

RNG = np.random.default_rng(0)
# Only the lowest bit counts.
DECIDED, SENT = RNG.integers(256, size=(2, 1037), dtype=np.uint8)
WRONG = (DECIDED ^ SENT) & 1


@pytest.mark.parametrize("chunk", [1, 7, 10**6])
@pytest.mark.parametrize(("window", "covered"), [(0, 10**6), (100, 100), (101, 150)])
def test_rates_and_counts_for_any_chunk_size(chunk, window, covered):
    block = ic.error_rate(window=window, interval=50)
    (rates,) = run(block, [DECIDED, SENT], chunk=chunk)
    ends = range(50, 1037, 50)
    assert rates == pytest.approx([WRONG[max(end - covered, 0) : end].mean() for end in ends])
    assert (block.errors(), block.bits(), block.rate()) == (WRONG.sum(), 1037, WRONG.mean())


def test_it_counts_with_no_output_connected():
    graph, block = gr.top_block(), ic.error_rate()
    graph.connect(source(DECIDED), block)
    graph.connect(source(SENT[:1001]), (block, 1))
    graph.run()
    assert (block.errors(), block.bits()) == (WRONG[:1001].sum(), 1001)


def test_a_message_resets_it():
    graph, block = gr.top_block(), ic.error_rate()
    # Wrong at first, then right for ever.
    wrong_at_first = blocks.delay(1, 500)
    ones = blocks.vector_source_b([1], True)
    graph.connect(ones, wrong_at_first, block)
    graph.connect(ones, (block, 1))

    def reaches(errors):
        deadline = time.monotonic() + 20
        while block.errors() != errors and time.monotonic() < deadline:
            time.sleep(0.01)
        return block.errors() == errors

    graph.start()
    try:
        assert reaches(500)
        block.to_basic_block()._post(pmt.intern("reset"), pmt.PMT_T)
        assert reaches(0)
    finally:
        graph.stop()
        graph.wait()


@pytest.mark.parametrize("options", [{"window": -1}, {"interval": 0}, {"interval": "9"}], ids=str)
def test_bad_arguments(options):
    with pytest.raises(ic.InputError, match=next(iter(options))):
        ic.error_rate(**options)
