"""What a Receiver says about its radio."""

import itertools
import re
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pmt
import pytest
from gnuradio import gr
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.blocks.native import native
from gnuradio.indexcoding.link.frame_tally import FrameTally
from gnuradio.indexcoding.recording.run_log import Frames

from support import schedules
from support.impairments import Air, noise
from support.link import FRAME, example_design, receive, transmit


@pytest.fixture(scope="module")
def heard():
    rng = np.random.default_rng(0)
    samples = transmit(example_design(), test=True, frames=6)
    return Air(25, frequency=0.01).carry(samples, rng)


def converted(samples, gain):
    """By an 8-bit converter."""
    return (np.clip(np.round(samples.view(np.float32) * 128 * gain), -128, 127) / 128).view("c8")


def unbalanced(samples):
    return samples.real + 1j * 10 ** (3 / 20) * (samples * np.exp(1j * np.radians(10))).imag


def listen(samples, **options):
    warnings = []
    receiver = ic.receiver(example_design(), "R1", test=True, warn=warnings.append, **options)
    receive(samples, receiver)
    return receiver, warnings


@pytest.mark.parametrize(
    ("front_end", "words"),
    [
        (lambda x: x, None),
        (lambda x: x * 1e-5, None),
        (lambda x: converted(x, 0.3), None),
        (np.conj, "mirrored"),
        (unbalanced, "out of balance"),
        (lambda x: converted(x, 3), "overloaded"),
        (lambda x: converted(x, 0.012), "too weak"),
    ],
)
def test_a_fault_is_said_once_and_nothing_else_is(heard, front_end, words):
    receiver, warnings = listen(front_end(heard))
    assert receiver.counts()["frames"] >= 5 and receiver.problems() == []
    assert receiver.findings() == warnings
    assert [words in text for text in warnings] == ([True] if words else [])


@pytest.mark.parametrize(("gain", "words"), [(0.003, "too weak"), (3, "overloaded")])
def test_a_level_that_hides_all_frames_is_the_first_problem(gain, words):
    receiver, _ = listen(converted(noise(200_000, np.random.default_rng(0)), gain))
    first, second = receiver.problems()
    assert words in first and "no frames" in second


def test_a_receiver_that_has_heard_nothing_blames_no_level():
    assert ic.receiver(example_design(), "R1", test=True).findings() == []


def test_falling_behind_a_radio_is_said_unasked(heard, monkeypatch):
    monkeypatch.setattr(native.frame_receiver, "times_behind", Mock(side_effect=itertools.count()))
    (warning,) = listen(heard, sample_rate=2e6)[1]
    assert "falling behind" in warning


def test_falling_behind_is_noticed_even_with_no_frames(monkeypatch):
    monkeypatch.setattr(native.frame_receiver, "times_behind", Mock(return_value=1))
    receiver, warnings = listen(noise(20_000, np.random.default_rng(0)), sample_rate=2e6)
    receiver.progress()
    assert ["falling behind" in warning for warning in warnings] == [True]


def test_the_frequency_range_can_be_widened(heard):
    shifted = heard * np.exp(2j * np.pi * 0.8 / 4 * np.arange(len(heard)))
    assert listen(shifted)[0].counts()["frames"] == 0
    assert listen(shifted, max_frequency_offset=1)[0].counts()["frames"] == 6
    with pytest.raises(ic.InputError, match="from 0 to 2"):
        listen(shifted, max_frequency_offset=2.5)


def test_a_frame_that_the_input_cuts_off_is_not_blamed_on_the_channel():
    plan = schedules.schedule_of("(1|-)", [schedules.mode(1, [("1/2", 1)])])
    samples = transmit(plan, [np.random.default_rng(0).bytes(3000)])
    receiver = ic.receiver(plan, "R1", warn=Mock())
    receive(samples[: len(samples) // 3], receiver)
    assert receiver.findings() == []
    assert receiver.problems()[:-1] == ["heard 1 frame cut short by the end of the input"]


def test_a_frame_that_the_input_cuts_off_adds_no_bit_errors(heard):
    receiver = ic.receiver(example_design(), "R1", test=True)
    stats = receive(heard[: len(heard) * 5 // 12], receiver)
    assert [frame["cut_short"] for frame in stats] == [False, False, True]
    counts = receiver.counts()
    assert (counts["frames"], counts["failed_frames"], counts["bit_errors"]) == (2, 0, 0)
    log = Frames()
    for frame in stats:
        log.take_stats(pmt.to_pmt({key: frame[key] for key in ("status", "cut_short")}))
    assert log.statuses == {"ok": 2, "cut_short": 1}


def in_a_room(design, frames, snr_db, **options):
    """The receiver, and its findings."""
    room = ic.room_channel("flat", design=design, snr_db=snr_db, symbol_rate=5e5, **options)
    receiver, graph = ic.receiver(design, "R1", test=True, warn=Mock()), gr.top_block()
    graph.connect(ic.transmitter(design, test=True, frames=frames), room, receiver)
    graph.run()
    return receiver, " ".join(receiver.findings())


def test_frames_for_other_receivers_are_neither_failed_nor_lost():
    problem = "(1|-),(2|-)"
    modes = [schedules.mode(0.5, [("1/2", message)]) for message in (1, 2)]
    receiver, findings = in_a_room(schedules.schedule_of(problem, modes), 6, 10)
    counts, progress = receiver.counts(), receiver.progress()
    assert 0 < counts["frames"] == progress.good_frames == progress.frames_heard < 6
    assert (counts["failed_frames"], counts["lost_frames"], findings) == (0, 0, "")
    assert progress.planning_snr_db == pytest.approx(10, abs=0.3)


def test_the_advice_goes_below_a_plan_that_compression_defeats():
    schedule, rng = schedules.relay(), np.random.default_rng(0)
    sent = transmit(schedule, test=True, frames=2)
    sent /= (1 + np.abs(sent / sent.std() / 1.4) ** 4) ** 0.25
    receiver = ic.receiver(schedule, "R1", test=True)
    sinr_db = min(frame["sinr_db"] for frame in receive(Air(32).carry(sent, rng), receiver))
    assert receiver.counts()["failed_frames"] == 2
    assert receiver.progress().planning_snr_db <= schedule.snr_db["R1"] - 1 < sinr_db - 1
    assert "compressing" in receiver.findings()[0]


def test_dropped_samples_are_counted_with_their_remedy():
    sent = transmit(example_design(), test=True, frames=4)
    kept = np.delete(sent, [FRAME * n + 15000 + i for n in (0, 2) for i in range(2040)])
    receiver, _ = listen(Air(15).carry(kept, np.random.default_rng(0)))
    (finding,) = receiver.findings()
    assert finding.startswith("2 slips") and "num_recv_frames" in finding


def test_a_neighbour_is_said_to_limit_the_link_and_a_tone_is_not():
    neighbour = {"bursts_per_second": 100, "burst_seconds": 0.01, "burst_frequency_hz": 1e5}
    _, findings = in_a_room(example_design(), 6, 20, burst_db=0, **neighbour)
    place = re.search(r"interference limits this link: .* (\S+) symbol rates", findings)[1]
    assert float(place) == pytest.approx(0.2, abs=0.05)
    _, findings = in_a_room(example_design(), 6, 20, tones=[(-5e4, 0)])
    assert "-0.10" in findings and "this is rejected" in findings and "limits" not in findings


@pytest.mark.parametrize("seed", range(3))
def test_bursts_are_named_and_do_not_move_the_advice(seed):
    quiet, _ = in_a_room(example_design(), 8, 18)
    hit, findings = in_a_room(example_design(), 8, 18, seed=seed, bursts_per_second=30, burst_db=30)
    assert "bursts of interference hit" in findings
    assert hit.progress().planning_snr_db == pytest.approx(
        quiet.progress().planning_snr_db, abs=0.3
    )


def test_a_late_echo_of_a_frame_makes_none_lost():
    tally, status = FrameTally(), SimpleNamespace(name="skipped")
    for position in 0, 1, 0, 2, 1, 3, 5:
        fields = {"snr_db": 0, "slips": 0, "blanked": 0, "transfer": 1, "positions": 1}
        tally.count(
            SimpleNamespace(status=status, position=position, cut_short=False, **fields), []
        )
    assert tally.lost_frames == 1
