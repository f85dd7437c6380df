"""The array functions against brute force over every message vector."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.model.split_view import SplitView

from support.brute_force import (
    Posterior,
    assert_decisions_agree,
    assert_llrs_agree,
    codewords,
    signals,
    words,
)
from support.flowgraph import run
from support.problems import random_problem, randomly_labelled
from support.splits import random_split, ring, split_at

SHAPES = ["psk", "qam", "bpsk", (2, 2), (3, 1, 2), (1, 1, 1, 2)]


def some_design(rng, shape):
    if isinstance(shape, str):
        return randomly_labelled(rng, random_problem(rng, 5), shape)
    return random_split(rng, shape)


def complex_noise(rng, count, variance):
    return (rng.normal(scale=np.sqrt(variance / 2), size=(count, 2)) @ [1, 1j]).astype(np.complex64)


def values(results):
    return list(results.values())


@pytest.mark.parametrize("shape", SHAPES)
def test_sends_the_designs_own_words_and_points(shape):
    rng = np.random.default_rng(1)
    design = some_design(rng, shape)
    bits = rng.integers(2, size=(design.messages, 9001))
    expected = words(design, bits).T if design.is_split else codewords(design, bits)
    assert np.array_equal(ic.encode(design, bits), expected.ravel())
    assert np.array_equal(ic.modulate(design, bits), signals(design, bits).ravel().astype("c8"))


@pytest.mark.parametrize("shape", SHAPES)
def test_every_rule_agrees_with_brute_force(shape):
    rng, variance, checked = np.random.default_rng(2), 0.3, 0
    while checked < 8:
        design = some_design(rng, shape)
        bits = rng.integers(2, size=(design.messages, 53), dtype=np.uint8)
        gains = complex_noise(rng, 53 * design.symbols_per_codeword, 1)
        symbols = gains * ic.modulate(design, bits) + complex_noise(rng, len(gains), variance)
        for receiver in design.receivers:
            if design.is_split and not SplitView.of(design, receiver).exact:
                continue
            checked += 1
            known = {m: bits[m - 1] for m in receiver.knows}
            sure = {m: np.where(row, np.inf, -np.inf) for m, row in known.items()}
            truth = Posterior(design, receiver.name, symbols, values(known), variance, gains)
            for soft, hard in (("exact", "ml"), ("max-log", "nearest")):
                expected = truth.llrs(soft == "exact")
                for form, given in (("bits", known), ("llr", sure)):
                    options = {"rule": soft, "channel_gain": gains, "side_information": form}
                    llrs = ic.soft_demodulate(
                        design, receiver.name, symbols, given, variance, **options
                    )
                    assert tuple(llrs) == receiver.wants
                    assert_llrs_agree(values(llrs), expected)
                decided = ic.demodulate(
                    design, receiver.name, symbols, known, variance, rule=hard, channel_gain=gains
                )
                assert_decisions_agree(values(decided), expected, 1e-4)


@pytest.mark.parametrize("shape", ["psk", "qam", "bpsk", "split ring"])
def test_uncertain_side_information_agrees_with_brute_force(shape):
    rng = np.random.default_rng(3)
    design = split_at(rng, ring(6), [1] * 5) if shape == "split ring" else some_design(rng, shape)
    symbols = complex_noise(rng, 37 * design.symbols_per_codeword, 1)
    for receiver in design.receivers:
        known = {m: rng.normal(scale=3, size=37) for m in receiver.knows}
        truth = Posterior(design, receiver.name, symbols, values(known), 0.4)
        for rule in ("exact", "max-log"):
            llrs = ic.soft_demodulate(
                design, receiver.name, symbols, known, 0.4, rule=rule, side_information="llr"
            )
            assert_llrs_agree(values(llrs), truth.llrs(rule == "exact"))


def test_a_known_message_that_cancels_between_symbols_costs_nothing():
    problem = ic.Problem([ic.Receiver("R", wants=1, knows=3)], code=[[1, 2, 3], [2, 3]])
    design = ic.Design.from_parts(problem, problem.code, [("bpsk", [-1, 1]), ("bpsk", [1, -1])])
    llrs = ic.soft_demodulate(
        design, "R", [1, 0.5], {3: [0.0]}, 1, rule="max-log", side_information="llr"
    )
    assert llrs[1] == pytest.approx([2])


@pytest.mark.parametrize("widths", [(2, 2), (4, 3, 4), (1,) * 12, (2,) * 6])
def test_every_receiver_of_a_split_design_reads_a_clean_signal(widths):
    rng = np.random.default_rng(4)
    for design in (random_split(rng, widths), split_at(rng, ring(sum(widths) + 1), widths)):
        bits = rng.integers(2, size=(design.messages, 2100))
        symbols = ic.modulate(design, bits)
        for receiver in design.receivers:
            arguments = design, receiver.name, symbols, {m: bits[m - 1] for m in receiver.knows}
            wanted = bits[np.array(receiver.wants) - 1]
            assert np.array_equal(values(ic.demodulate(*arguments)), wanted)
            assert np.array_equal(values(ic.demodulate(*arguments, 1e-3, rule="ml")), wanted)
            llrs = values(ic.soft_demodulate(*arguments, 1e-3))
            assert np.array_equal(np.sign(llrs), 2 * wanted - 1)


def test_a_receiver_may_want_more_messages_than_a_symbol_has_bits():
    rng = np.random.default_rng(5)
    problem = ic.Problem([ic.Receiver("All", range(1, 13))], code=(*ring(12).code, (12,)))
    design = split_at(rng, problem, (3, 3, 3, 3))
    bits = rng.integers(2, size=(12, 100))
    assert np.array_equal(values(ic.demodulate(design, "All", ic.modulate(design, bits))), bits)


def test_gives_exactly_what_the_block_gives_on_any_thread():
    rng = np.random.default_rng(6)
    design = randomly_labelled(rng, ic.example(1), "qam")
    symbols, known = complex_noise(rng, 5003, 1), rng.integers(2, size=5003, dtype=np.uint8)
    (expected,) = run(ic.soft_demapper(design, "R6"), [symbols, known])
    with ThreadPoolExecutor(4) as pool:
        for llrs in pool.map(
            lambda _: ic.soft_demodulate(design, 6, symbols, {3: known}), range(8)
        ):
            assert np.array_equal(llrs[6], expected)
