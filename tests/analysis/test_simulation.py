"""The Monte-Carlo runner against theory, and its promise to repeat itself."""

import os
import subprocess
import sys

import numpy as np
import pytest
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.model.channel_model import Channel
from gnuradio.indexcoding.simulation import batch, sources
from scipy import stats

from support.flowgraph import run
from support.problems import random_problem, randomly_labelled
from support.theory import two_point_fading_rate


@pytest.fixture(scope="module")
def design():
    return ic.design(ic.example("1"))


def assert_consistent(row, rate):
    assert stats.binomtest(row["errors"], row["bits"], rate).pvalue > 1e-4, (row, rate)


@pytest.mark.parametrize("modulation", ["psk", "qam", "bpsk"])
@pytest.mark.parametrize(
    "channel", [{}, {"channel": "rayleigh"}, {"channel": "rician", "k_factor": 5}], ids=str
)
def test_the_blocks_agree_with_theory_on_random_designs(modulation, channel):
    rng = np.random.default_rng(len(channel))
    made = randomly_labelled(rng, random_problem(rng, 5 - len(channel)), modulation)
    rows = ic.simulate(made, [-2, 5], reference="ebn0", errors=2000, max_bits=100_003, **channel)
    assert len(rows) == 2 * sum(len(receiver.wants) for receiver in made.receivers)
    for row in rows:
        place = made, row["receiver"], row["esn0_db"]
        assert_consistent(row, ic.theory_error_rate(*place, message=row["message"], **channel))
        assert row["ebn0_db"] in (-2, 5)


@pytest.mark.parametrize("k_factor", [None, 4])
def test_fading_against_the_closed_form(design, k_factor):
    channel = {"channel": "rician", "k_factor": k_factor} if k_factor else {"channel": "rayleigh"}
    for row in ic.simulate(design, [0, 8, 14], receivers=["R1"], errors=2000, **channel):
        assert row["errors"] >= 2000
        assert_consistent(row, two_point_fading_rate(row["esn0_db"], k_factor))


def test_the_noise_has_its_far_tail(design):
    (row,) = ic.simulate(design, 9.6, receivers="R1", max_bits=2e7)
    assert row["errors"] >= 100
    assert_consistent(row, stats.norm.sf(np.sqrt(2 * 10**0.96)))


def test_counts_depend_only_on_the_seed(design, monkeypatch):
    def rows(snr_db=(3, 7), **options):
        return ic.simulate(design, snr_db, max_bits=50_001, **options)

    first = rows()
    assert rows(seed=1) != first
    assert rows(7, receivers=[2]) == [r for r in first if r["receiver"] == "R2"][1:]
    monkeypatch.setattr(batch, "_BUFFER_ITEMS", 1)
    assert rows() == first
    cores = os.sched_getaffinity(0)
    try:
        os.sched_setaffinity(0, [min(cores)])
        assert rows() == first
    finally:
        os.sched_setaffinity(0, cores)


@pytest.mark.parametrize("chunk", [64, 200])
def test_sources_do_not_depend_on_the_chunk_size(chunk):
    for make in (
        lambda: sources.MessageSource([1], 3, 1001),
        lambda: sources.gain_source([1], Channel("rayleigh"), 1001, 3),
    ):
        assert np.array_equal(run(make(), [], chunk=chunk), run(make(), []))


def test_ctrl_c_ends_a_long_run():
    script = (
        "import os, signal, threading; from gnuradio import indexcoding as ic;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "design = ic.design(ic.example('5a'));"
        "threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start();"
        "ic.simulate(design, 40, max_bits=1e12)"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert result.stderr.endswith(b"KeyboardInterrupt\n")


def test_stopping_intervals_and_progress(design):
    fractions = []
    noisy, clean = ic.simulate(
        design, [0, 40], receivers=[1], max_bits=100_001, progress=fractions.append
    )
    assert noisy["errors"] >= 100 and noisy["bits"] < 10_000
    assert (clean["errors"], clean["bits"]) == (0, 100_001)
    for row in noisy, clean:
        interval = stats.binomtest(row["errors"], row["bits"]).proportion_ci()
        assert (row["low"], row["high"]) == pytest.approx(tuple(interval), rel=1e-5)
    assert fractions == sorted(fractions) and fractions[-1] == 1


def test_ml_beats_nearest_in_heavy_noise():
    settings = {"receivers": ["R7"], "errors": 10**6, "max_bits": 10**6}
    made = randomly_labelled(np.random.default_rng(0), ic.example("1"), "qam")
    nearest, ml = (ic.simulate(made, 0, rule=rule, **settings)[0] for rule in ("nearest", "ml"))
    assert ml["high"] < nearest["low"]


def test_more_receivers_than_one_flowgraph_takes():
    problem = ic.Problem([ic.Receiver(f"R{n}", 1) for n in range(40)], code=[[1]])
    rows = ic.simulate(ic.design(problem), 0, max_bits=1000)
    assert len(rows) == 40 and len({row["errors"] for row in rows}) == 1


def test_gains_have_unit_power_and_last_for_a_codeword():
    (gains,) = run(sources.gain_source([0], Channel("rician", 3), 50_000, 4), [])
    assert np.mean(np.abs(gains) ** 2) == pytest.approx(1, abs=0.01)
    assert np.abs(gains.mean()) ** 2 / gains.var() == pytest.approx(3, rel=0.03)
    assert (gains.reshape(-1, 4) == gains[::4, None]).all()


@pytest.mark.parametrize(
    "options",
    [{"errors": 0}, {"max_bits": 1.5}, {"seed": -1}, {"rule": "exact"}, {"receivers": []}],
    ids=str,
)
def test_bad_arguments(design, options):
    with pytest.raises(ic.InputError, match=next(iter(options))):
        ic.simulate(design, 5, **options)
