"""What the planner promises, against the whole link."""

import functools

import pytest
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.metrics.link_model import goodputs

from support.link import transmit
from support.planned_link import Broadcast, delivered_goodput


@functools.cache
def example_plan():
    return ic.design(ic.example(1), "auto", snr_db=[0, 4, 4, 10, 10, 10, 10], effort=0.2)


def test_example_1_delivers_files_faster_than_any_code_could_by_time_sharing():
    figures = ic.report(example_plan())["plan"]
    measured = delivered_goodput(example_plan(), [25_000] * 7)
    assert figures["time_sharing_bound"] < 0.55 < measured < figures["goodput"]


def test_each_receiver_starts_to_decode_within_half_a_decibel_of_its_prediction():
    frame = Broadcast(example_plan(), test=True, frames=1)
    for row in ic.report(example_plan())["plan"]["receivers"]:
        heard = (frame.good_frames(row["name"], row["threshold_db"] + d) for d in (-0.5, 0.5))
        assert list(heard) == [0, 1], row["name"]


def test_files_of_unequal_sizes_arrive_at_rates_of_their_own():
    sizes = [4000, 12_000, 12_000, 12_000]
    design = ic.design("5b", snr_db=[-2, 12, 12, 12], sizes=sizes, effort=0.05)
    assert delivered_goodput(design, sizes) > 0.7


@pytest.mark.parametrize(
    ("modulation", "rates"), [("psk", [0.25, 0.8, *[0.6] * 5]), ("bpsk", [0.3] * 7)]
)
def test_the_overhead_is_that_of_the_transmitter(modulation, rates):
    design = ic.design(ic.example(1), modulation)
    expected = goodputs(rates, len(design.parts))
    files = [bytes(int(speed * 300_000)) for speed in expected]
    sent = transmit(design, files, fec="ldpc", code_rate=rates, samples_per_symbol=2)
    # The last block is not full.
    assert 0.975 < 8 * len(files[0]) / (len(sent) / 2) / expected[0] < 1.001
