"""The blocks that carry every message on one wire."""

import os

import numpy as np
import pytest
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic

from support.endpoints import wait_until
from support.flowgraph import run
from support.splits import ring, split_at

RNG = np.random.default_rng(14)
GREEDY = ic.Problem(
    [ic.Receiver("A", [1, 3], [2]), ic.Receiver("B", 2, [1, 3, 4]), ic.Receiver("C", 4, [])]
)
DESIGNS = {
    "one symbol": ic.design(GREEDY, "qam", "natural"),
    "bpsk": ic.design(GREEDY, "bpsk"),
    "split": split_at(RNG, ring(12), [4, 4, 3]),
    "one message": ic.design(ic.Problem([ic.Receiver("A", 1)])),
}
every_design = pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)
# Longer than a page of the source, and unequal.
FILES = [RNG.bytes(size) for size in (9001, 0, 20000, 77)]


def bundle_of(source, messages):
    """[item, message]"""
    graph, sink = gr.top_block(), blocks.vector_sink_b(messages)
    graph.connect(source, sink)
    graph.run()
    return np.reshape(sink.data(), (-1, messages)).astype(np.uint8)


def broadcast(design, source, receiver, *channel):
    """A flowgraph as far as the demapper, and that demapper."""
    graph, demap = gr.top_block(), ic.bundle_demapper(design, receiver)
    graph.connect(source, ic.bundle_modulator(design), *channel, demap)
    graph.connect(source, (demap, 1))
    return graph, demap


def written(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_files_are_unpacked_and_padded(tmp_path):
    (tmp_path / "long").write_bytes(FILES[2])
    messages = [*FILES[:2], tmp_path / "long", FILES[3]]
    sent = bundle_of(ic.bundle_source(DESIGNS["bpsk"], messages), 4)
    assert [c.tobytes() for c in np.packbits(sent, axis=0).T] == [
        f.ljust(20000, b"\0") for f in FILES
    ]
    again = ic.bundle_source(DESIGNS["bpsk"], messages, repeat=True, bits=len(sent) + 20001)
    assert np.array_equal(bundle_of(again, 4), np.vstack([sent, sent[:20001]]))


def test_random_messages_are_independent_and_follow_the_seed():
    one, same, other = (
        bundle_of(ic.bundle_source(DESIGNS["bpsk"], bits=4e4, seed=seed), 4) for seed in (1, 1, 2)
    )
    assert np.array_equal(one, same)
    signs = 2.0 * np.hstack([one[:16384], one[16384:32768], other[:16384]]) - 1
    assert np.allclose(signs.T @ signs / len(signs), np.eye(12), atol=0.04)


@every_design
@pytest.mark.parametrize("soft", [False, True])
def test_one_wire_does_what_many_do(design, soft):
    rng = np.random.default_rng(1)
    bits = rng.integers(2, size=(design.messages, 301), dtype=np.uint8)
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    source = blocks.vector_source_b(bits.T.ravel().tolist(), False, design.messages)
    graph.connect(source, ic.bundle_modulator(design), sink)
    graph.run()
    (symbols,) = run(ic.modulator(design), bits)
    assert np.array_equal(sink.data(), symbols)

    gains, noise = (rng.normal(size=(2, len(symbols), 2)) @ [1, 1j]).astype(np.complex64)
    heard = symbols * gains + noise * np.float32(0.3)
    for receiver in design.receivers[:3]:
        known = [m - 1 for m in receiver.knows]
        many = (ic.soft_demapper if soft else ic.demapper)(design, receiver.name, channel_gain=True)
        one = (ic.bundle_soft_demapper if soft else ic.bundle_demapper)(
            design, receiver.name, channel_gain=True
        )
        # What the receiver does not know is not on its wire, so it cannot have been used.
        wire = rng.integers(2, size=bits.shape)
        wire[known] = bits[known]
        graph = gr.top_block()
        sink = (blocks.vector_sink_f if soft else blocks.vector_sink_b)(len(receiver.wants))
        graph.connect(blocks.vector_source_c(heard.tolist()), one, sink)
        graph.connect(blocks.vector_source_b(wire.T.ravel().tolist(), False, len(bits)), (one, 1))
        graph.connect(blocks.vector_source_c(gains.tolist()), (one, 2))
        graph.run()
        assert np.array_equal(sink.data(), np.ravel(run(many, [heard, *bits[known], gains]), "F"))


def test_a_bundle_of_llrs_is_side_information_too():
    design = DESIGNS["one symbol"]
    rng = np.random.default_rng(2)
    llrs = rng.normal(size=(4, 50)).astype(np.float32)
    heard = (rng.normal(size=(50, 2)) @ [1, 1j]).astype(np.complex64)
    one = ic.bundle_soft_demapper(design, "B", side_information="llr")
    one.set_noise_variance(0.5)
    graph, sink = gr.top_block(), blocks.vector_sink_f()
    graph.connect(blocks.vector_source_c(heard.tolist()), one, sink)
    graph.connect(blocks.vector_source_f(llrs.T.ravel().tolist(), False, 4), (one, 1))
    graph.run()
    many = ic.soft_demapper(design, "B", noise_variance=0.5, side_information="llr")
    assert np.array_equal(sink.data(), run(many, [heard, *llrs[[0, 2, 3]]])[0])


def test_errors_are_counted_over_every_wanted_bit(capfd):
    design = DESIGNS["one symbol"]
    sent = bundle_of(ic.bundle_source(design, bits=1001), 4)
    source = ic.bundle_source(design, bits=1001)
    graph, demap = broadcast(design, source, "A", ic.awgn_channel(design, 0, seed=1))
    count, decided = ic.bundle_error_rate(design, "A", print_result=True), blocks.vector_sink_b(2)
    graph.connect(demap, count)
    graph.connect(demap, decided)
    graph.connect(source, (count, 1))
    graph.run()
    errors = np.count_nonzero(decided.data() != sent[:, [0, 2]].ravel())
    assert (count.errors(), count.bits()) == (errors, 2002) and errors > 50
    assert f"A: {errors} errors in 2002 bits" in capfd.readouterr().out


@every_design
def test_files_come_out_as_they_went_in(design, tmp_path):
    files = [FILES[m % 4][: 3000 + m] for m in range(design.messages)]
    for receiver in design.receivers[-3:]:
        graph, demap = broadcast(design, ic.bundle_source(design, files), receiver.name)
        graph.connect(demap, ic.bundle_file_sink(design, receiver.name, tmp_path / receiver.name))
        graph.run()
        assert written(tmp_path / receiver.name) == {f"x{m}": files[m - 1] for m in receiver.wants}


@pytest.mark.parametrize("kind", ["one symbol", "split"])
@pytest.mark.parametrize("upset", ["lock", "stop", "run"])
def test_nothing_is_lost_by_a_pause_or_a_new_start(kind, upset, tmp_path):
    design = DESIGNS[kind]
    receiver, files = design.receivers[0], (FILES * 3)[: design.messages]
    source = ic.bundle_source(design, files)
    slow = blocks.throttle(gr.sizeof_gr_complex, 1e6 * design.symbols_per_codeword)
    graph, demap = broadcast(design, source, receiver.name, slow)
    count = ic.bundle_error_rate(design, receiver.name)
    graph.connect(demap, ic.bundle_file_sink(design, receiver.name, tmp_path))
    graph.connect(demap, count)
    graph.connect(source, (count, 1))

    graph.start(1001)
    wait_until(count.bits)
    if upset == "lock":
        graph.lock()
        graph.unlock()
    else:
        if upset == "stop":
            graph.stop()
        graph.wait()
        graph.start()
    graph.wait()
    assert count.errors() == 0 and count.bits() > 160000 * len(receiver.wants)
    assert written(tmp_path) == {f"x{m}": files[m - 1] for m in receiver.wants}


def test_a_file_is_replaced_only_when_asked_and_only_by_a_whole_one(tmp_path):
    design = DESIGNS["one symbol"]
    (tmp_path / "x1").write_bytes(FILES[0])
    with pytest.raises(ic.InputError, match="x1' exists"):
        ic.bundle_file_sink(design, "A", tmp_path)
    # It is also what is being sent.
    graph, demap = broadcast(design, ic.bundle_source(design, [tmp_path / "x1", *FILES[1:]]), "A")
    graph.connect(demap, ic.bundle_file_sink(design, "A", tmp_path, overwrite=True))
    graph.run()
    assert written(tmp_path) == {"x1": FILES[0], "x3": FILES[2]}

    graph, demap = broadcast(design, ic.bundle_source(design, FILES, bits=80), "A")
    graph.connect(demap, sink := ic.bundle_file_sink(design, "A", tmp_path, overwrite=True))
    graph.run()
    assert "x1 was cut short" in sink.problems()[0]
    assert written(tmp_path) == {"x1": FILES[0], "x3": FILES[2]}


def test_a_file_or_folder_that_goes_away_is_reported(tmp_path):
    design, path = DESIGNS["one message"], tmp_path / "message"
    path.write_bytes(FILES[0])
    source = ic.bundle_source(design, [path])
    path.write_bytes(b"less")
    assert len(bundle_of(source, 1)) == 0
    assert "became shorter" in source.problems()[0]

    graph, sink = gr.top_block(), ic.bundle_file_sink(design, "A", tmp_path / "out")
    (tmp_path / "out").rmdir()
    graph.connect(ic.bundle_source(design), sink)
    graph.run()
    assert "No such file" in sink.problems()[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"messages": "a.txt"}, "give a list of 4 files"),
        ({"messages": [b""] * 3}, "as many files, not 3"),
        ({"messages": [b"", 7, b"", b""]}, "x2 must be a path or bytes, not int"),
        ({"messages": [b"", b"", "missing", b""]}, "x3: cannot read .*missing"),
        ({"messages": [os.curdir] * 4}, "x1: .* is not a regular file"),
        ({"bits": -1}, "bits must be a whole number"),
    ],
)
def test_a_wrong_source_is_explained(options, cause):
    with pytest.raises(ic.InputError, match=cause):
        ic.bundle_source(DESIGNS["bpsk"], **options)
