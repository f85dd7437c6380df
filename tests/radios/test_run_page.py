"""The page that `rx --report` draws shows what was done to the signal."""

import re
from pathlib import Path

import numpy as np
import pytest
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.cli.main import main
from gnuradio.indexcoding.recording.run_log import RunLog, Thinned
from gnuradio.indexcoding.recording.run_page import run_figure

from support.link import transmit
from support.packets import noisy
from support.problems import FIXTURES

DESIGN = str(FIXTURES / "design_v1.json")
RX = ["rx", DESIGN, "--receiver", "R1", "--test"]


@pytest.fixture(scope="module")
def sent():
    return transmit(ic.load_design(DESIGN), test=True, frames=3)


def page(samples):
    """The heading, and each panel by its title."""
    log = RunLog("unused.png", "$a_b$", 4, 2e6, 500e3)
    graph, source = gr.top_block(), blocks.vector_source_c(samples)
    graph.connect(source, log.watched(ic.receiver(ic.load_design(DESIGN), "R1", test=True)))
    graph.connect(source, log.spectrum)
    graph.run()
    figure = run_figure(log)
    return figure.texts[0].get_text(), {axes.get_title("left"): axes for axes in figure.axes}


def test_an_echo_shows_where_it_is(sent):
    # Half as large and three symbols late.
    heading, panels = page(noisy(0.5 * np.convolve(sent, [1, *[0] * 11, 0.5]), 25))
    assert "3 frames, 3 good" in heading
    assert float(re.search(r"Es/N0 (\S+) dB", heading)[1]) == pytest.approx(25, abs=1)
    assert float(re.search(r"carrier (\S+) kHz", heading)[1]) == pytest.approx(10, abs=0.1)

    kilohertz, drawn = panels["Channel response"].lines[0].get_data()
    # The carrier offset is added after the echo, so it does not move the notches.
    true = np.abs(1 + 0.5 * np.exp(-2j * np.pi * 3 * kilohertz / 500)) ** 2
    assert np.abs(drawn - 10 * np.log10(true / true.mean())).max() < 1.5
    delays, levels = panels["A typical frame's multipath"].lines[0].get_data()
    assert list(delays[levels > -25]) == [0, 3]
    assert levels[delays == 3] == pytest.approx(-6, abs=1)
    seconds = panels["Frames"].lines[-1].get_xdata()
    assert np.diff(seconds) == pytest.approx(7168 / 500e3, rel=0.01)


def test_a_signal_in_the_wrong_place_shows_in_the_spectrum(sent):
    heading, panels = page(sent * np.exp(2j * np.pi * 0.3 * np.arange(len(sent))))
    assert "no frames found" in heading
    megahertz, levels = panels["Spectrum"].lines[-1].get_data()
    assert np.average(megahertz, weights=10 ** (levels / 10)) == pytest.approx(0.6, abs=0.01)


def test_a_tone_a_burst_and_a_slip_show_where_they_are(sent):
    heard = noisy(sent, 25) + 0.3 * np.exp(2j * np.pi * 0.055 * np.arange(len(noisy(sent, 25))))
    heard[40000:42000] += 10 * np.exp(-0.3j * np.arange(2000))
    heading, panels = page(np.delete(heard, slice(70000, 72040)))
    assert "hit 1 frame" in heading and "1 slip: " in heading and "num_recv_frames" in heading
    kilohertz, levels = panels["Interference and noise"].lines[-1].get_data()
    # The carrier is 10 kHz up.
    assert kilohertz[levels.argmax()] == pytest.approx(100, abs=8)
    marks = {line.get_label(): line.get_xdata() for line in panels["Frames"].lines}
    frames = np.array([*marks["burst"], *marks["slip"]]) * 500e3 / 7168
    assert frames == pytest.approx([1, 2], abs=0.1)


def test_clipping_and_mirroring_are_named(sent):
    heading, _ = page(np.clip(3 * sent.conj().view("f4"), -1, 1).view("c8"))
    assert "lower the gain" in heading
    assert "mirrored" in heading
    assert "lower the gain" not in page(2 * sent)[0]


@pytest.mark.parametrize("samples", [[], [0] * 9000, [np.nan] * 9000], ids=["none", "zeros", "nan"])
def test_a_run_that_fails_still_gets_its_page(samples):
    np.array(samples, "c8").tofile("r.cf32")
    assert main([*RX, "--iq", "r.cf32", "--report", "page.svg"]) == 1
    assert "<svg" in Path("page.svg").read_text()


def test_the_page_never_replaces_a_known_file(capsys):
    Path("r.cf32").touch()
    Path("x3.png").write_text("a message")
    files = ["--receiver", "R6", "--know", "3=x3.png", "--out", "out"]
    assert main(["rx", DESIGN, *files, "--iq", "r.cf32", "--report", "x3.png"]) == 2
    assert "would overwrite the input" in capsys.readouterr().err
    assert Path("x3.png").read_text() == "a message"


def test_a_long_run_is_thinned_evenly():
    kept = Thinned(10)
    for item in range(1000):
        if kept.wants_next():
            kept.append(item)
    assert kept.items == list(range(0, 1000, 128))
