"""The Transmitter and Receiver in flowgraphs that are locked, stopped, run again or dropped."""

import multiprocessing
import os
import subprocess
import sys
import threading
import time
import warnings

import numpy as np
import pytest
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic

from support.link import receive, transmit

SWAP = "(1|2),(2|1)"
FILES = [np.random.default_rng(size).bytes(size) for size in (6000, 10)]
every_coding = pytest.mark.parametrize("coding", [{}, {"fec": "ldpc", "payload_symbols": 8000}])

ENDLESS = f"""
import time
from gnuradio import gr, indexcoding as ic
design = ic.design(ic.parse_problem({SWAP!r}))
def start():
    graph, receiver = gr.top_block(), ic.receiver(design, "R1", {{2: b""}})
    graph.connect(ic.transmitter(design, [bytes(10**6), b""], repeat=0), receiver)
    graph.start()
    while not receiver.counts()["frames"]:
        time.sleep(0.001)
    return graph
"""


@pytest.fixture(scope="module")
def design():
    return ic.design(ic.parse_problem(SWAP))


def listener(design, directory=None, **options):
    return ic.receiver(design, "R1", {2: FILES[1]}, directory, **options)


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


@pytest.mark.parametrize(
    ("ending", "status"),
    [("for _ in range(4): start()", 0), ("graph = start()", 0), ("graph = start(); 1 / 0", 1)],
)
def test_a_program_may_leave_its_flowgraph_running(ending, status):
    command = [sys.executable, "-c", ENDLESS + ending]
    result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert result.returncode == status, result.stderr
    assert result.stderr.endswith("division by zero\n") if status else not result.stderr


def deliver_unwatched(design, directory):
    graph = gr.top_block()
    graph.connect(ic.transmitter(design, FILES), listener(design, directory))
    graph.run()
    assert (directory / "x1").read_bytes() == FILES[0]


def test_files_are_on_a_slow_disk_when_run_returns(design, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: time.sleep(0.7))
    deliver_unwatched(design, tmp_path)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_receives_too(design, tmp_path):
    listener(design)
    child = multiprocessing.get_context("fork").Process(
        target=deliver_unwatched, args=(design, tmp_path), daemon=True
    )
    child.start()
    child.join(60)
    assert child.exitcode == 0


def passes_in_a_fork(program):
    child = multiprocessing.get_context("fork").Process(target=program, daemon=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        child.start()
    child.join(30)
    return child.exitcode == 0


def test_a_flowgraph_that_was_built_before_a_fork_runs_in_the_child(design, tmp_path):
    graph, packets = gr.top_block(), ic.packet_transmitter(design)
    packets.finish()
    graph.connect(packets, ic.packet_receiver(design, 1))
    graph.connect(ic.transmitter(design, test=True, frames=1), ic.receiver(design, 1, test=True))
    graph.connect(ic.transmitter(design, FILES), listener(design, tmp_path))
    assert passes_in_a_fork(graph.run)
    assert (tmp_path / "x1").read_bytes() == FILES[0]


def test_a_receiver_that_was_stopped_just_before_a_fork_runs_in_the_child(design):
    graph, receiver = gr.top_block(), ic.receiver(design, 1, test=True)
    graph.connect(ic.transmitter(design, test=True), receiver)

    def run_again():
        graph.disconnect_all()
        graph.connect(ic.transmitter(design, test=True, frames=1), receiver)
        graph.run()

    for _ in range(4):
        graph.start()
        time.sleep(0.02)
        graph.stop()
        graph.wait()
        assert passes_in_a_fork(run_again)


def test_a_child_leaves_its_parents_reports_alone(design, tmp_path):
    graph, receiver = gr.top_block(), listener(design, tmp_path)
    graph.connect(ic.transmitter(design, FILES), receiver)

    def look():
        time.sleep(0.05)
        assert receiver.counts()["frames"] == 0

    # This keeps every report waiting in the queue.
    with receiver._pump.caught_up():
        graph.start()
        time.sleep(0.3)
        assert passes_in_a_fork(look)
    graph.wait()
    assert (tmp_path / "x1").read_bytes() == FILES[0]


def test_a_childs_exit_leaves_its_parents_temporary_files():
    program = f"""
import atexit, os, sys
from gnuradio import gr, indexcoding as ic
design = ic.design(ic.parse_problem({SWAP!r}))
graph, receiver = gr.top_block(), ic.receiver(design, "R1", {{2: b""}})
graph.connect(ic.transmitter(design, ["/dev/stdin", b""]), receiver)
if not os.fork():
    # As sys.exit() would, but that then hangs in GNU Radio's own ControlPort.
    atexit._run_exitfuncs()
    os._exit(0)
os.wait()
graph.run()
sys.stdout.buffer.write(receiver.received(1))"""
    output = subprocess.check_output([sys.executable, "-c", program], input=FILES[0], timeout=60)
    assert output == FILES[0]


def test_a_child_that_closes_its_descriptors_keeps_its_own_files(design, tmp_path):
    graph, receiver = gr.top_block(), ic.receiver(design, 1, test=True)
    graph.connect(ic.transmitter(design, test=True, frames=1), receiver)
    (path := tmp_path / "file").write_bytes(bytes(10_000))

    def as_a_daemon():
        os.closerange(3, 256)
        descriptors = [os.open(path, os.O_RDWR) for _ in range(3, 256)]
        graph.run()
        assert receiver.counts()["frames"] == 1
        assert not any(os.lseek(each, 0, os.SEEK_CUR) for each in descriptors)

    assert passes_in_a_fork(as_a_daemon)


def test_receivers_leave_no_threads_behind(design):
    listener(design)
    before = threading.active_count()
    for _ in range(3):
        listener(design)
    assert threading.active_count() <= before


@every_coding
def test_a_receiver_carries_on_in_a_second_run(design, coding):
    samples, receiver = transmit(design, FILES, **coding), listener(design)
    receive(samples[: len(samples) * 3 // 4], receiver)
    assert not receiver.complete()
    receive(samples[len(samples) // 2 :], receiver)
    assert receiver.received(1) == FILES[0]


@every_coding
def test_one_pass_is_enough_through_locks(design, coding):
    graph, receiver = gr.top_block(), listener(design)
    transmitter = ic.transmitter(design, [data := FILES[0] * 4, FILES[1]], **coding)
    graph.connect(transmitter, blocks.throttle(gr.sizeof_gr_complex, 4e6), receiver)
    graph.start()
    for frames in 2, 6, 10:
        until(lambda frames=frames: receiver.counts()["frames"] >= frames)
        graph.lock()
        graph.unlock()
    graph.wait()
    assert receiver.received(1) == data


def test_a_stopped_flowgraph_starts_again(design, tmp_path):
    graph, receiver = gr.top_block(), listener(design, tmp_path)
    transmitter = ic.transmitter(design, [data := FILES[0] * 8, FILES[1]])
    graph.connect(transmitter, receiver)
    graph.start()
    until(lambda: receiver.counts()["frames"])
    graph.stop()
    graph.wait()
    graph.run()
    assert (tmp_path / "x1").read_bytes() == data
    assert transmitter.problems() == receiver.problems() == []


@pytest.mark.parametrize("error", [RuntimeError, SystemExit])
def test_a_warn_that_raises_hangs_nothing(design, tmp_path, error):
    def warn(text):
        raise error(text)

    receiver = ic.receiver(design, "R1", {2: b"wrong"}, warn=warn)
    receive(transmit(design, [b"ping", b"pong"]), receiver)
    assert any("it has 5 bytes, not 4" in problem for problem in receiver.problems())
    deliver_unwatched(design, tmp_path)
