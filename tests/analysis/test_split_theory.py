"""Theory, simulation and pictures of codes that are split over symbols."""

import numpy as np
import pytest
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.model.split_view import SplitView
from scipy import stats
from scipy.special import logsumexp

from support import brute_force
from support.splits import random_split, ring, split_at

RING = ic.Design(ring(12), ring(12).code, "bpsk", [-1, 1])


def split(widths):
    return random_split(np.random.default_rng(widths), widths, extra_messages=2)


def test_errors_of_a_long_bpsk_code_add_up_as_a_parity():
    esn0_db = np.array([-3, 5, 14])
    flip = stats.norm.sf(np.sqrt(2 * 10 ** (esn0_db / 10)))
    assert ic.theory_error_rate(RING, "R1", esn0_db) == pytest.approx(flip, rel=1e-4, abs=0)
    odd = sum(stats.binom.pmf(count, 11, flip) for count in range(1, 12, 2))
    assert ic.theory_error_rate(RING, "R12", esn0_db) == pytest.approx(odd, rel=1e-4, abs=0)
    assert ic.required_snr(RING, "R12", float(odd[2])) == pytest.approx(14, abs=1e-3)


@pytest.mark.parametrize("channel", ["awgn", "rayleigh"])
@pytest.mark.parametrize("widths", [(3, 1, 2), (2, 2, 2, 2)], ids=str)
def test_simulation_meets_the_theory(widths, channel):
    design = split(widths)
    for row in ic.simulate(design, 3, reference="ebn0", channel=channel, errors=1e9, max_bits=3e4):
        options = {"message": row["message"], "channel": channel}
        rate = ic.theory_error_rate(design, row["receiver"], row["esn0_db"], **options)
        assert stats.binomtest(row["errors"], row["bits"], rate).pvalue > 1e-4


@pytest.mark.parametrize("widths", [(2, 2), (3, 1, 2)], ids=str)
def test_information_against_the_whole_posterior(widths):
    design, rng, count = split(widths), np.random.default_rng(0), 6000
    messages = rng.integers(2, size=(design.messages, count), dtype=np.uint8)
    sent = brute_force.signals(design, messages).ravel()
    heard = sent + rng.normal(scale=0.1**0.5, size=(len(sent), 2)) @ [1, 1j]
    for receiver in design.receivers:
        known = [messages[m - 1] for m in receiver.knows]
        truth = brute_force.Posterior(design, receiver.name, heard, known, 0.2)
        everything = logsumexp(truth.scores, axis=1)
        for message in {None, receiver.wants[0]}:
            rows = np.array([message] if message else receiver.wants) - 1
            right = (truth.vectors[rows, None] == messages[rows, :, None]).all(axis=0)
            told = len(rows) + (logsumexp(truth.scores, 1, right) - everything) / np.log(2)
            ours = ic.mutual_information(
                design, receiver.name, -10 * np.log10(0.2), message=message
            )
            allowed = 4 * stats.sem(told) + 1e-3
            assert ours <= told.mean() + allowed
            assert ours >= told.mean() - allowed or not SplitView.of(design, receiver).exact


def test_information_of_a_parity_against_its_series():
    noise, weights = np.polynomial.hermite_e.hermegauss(120)
    amplitude, orders = np.sqrt(2 * 10**0.3), 2 * np.arange(1, 20001)
    moments = np.tanh(amplitude * (amplitude + noise)) ** orders[:, None] @ weights / weights.sum()
    expected = np.sum(moments**11 / (orders * (orders - 1))) / np.log(2)
    assert ic.mutual_information(RING, "R12", 3) == pytest.approx(expected, abs=0.01)


def test_each_symbol_has_a_panel_with_its_own_labels():
    design = split((3, 1, 2))
    for axes, part in zip(ic.plot_constellation(design).axes, design.parts, strict=True):
        labels = {text.get_text(): complex(*text.xy) for text in axes.texts}
        assert labels == {f"{word:0{part.bits}b}": point for word, point in enumerate(part.points)}


def test_a_message_has_a_row_of_sets_for_each_term():
    design = split_at(np.random.default_rng(0), ring(6), [2, 3])
    figure = ic.plot_effective_sets(design, ["R3", "R6"])
    notes = [axes.texts[1].get_text().split("\n")[0] for axes in figure.axes if axes.texts]
    assert notes == ["in symbol 2", "term 1 of 2, in symbol 1", "term 2 of 2, in symbol 2"]
