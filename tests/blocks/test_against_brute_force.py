import itertools

import numpy as np
import pytest
from gnuradio import indexcoding as ic

from support import brute_force
from support.brute_force import Posterior, assert_decisions_agree, assert_llrs_agree
from support.flowgraph import run, run_side_by_side
from support.problems import random_problem, randomly_labelled

COUNT = 101
IMPLEMENTATIONS = "cpp", "python"
RULES = [
    (ic.demapper, "nearest"),
    (ic.soft_demapper, "max-log"),
    (ic.demapper, "ml"),
    (ic.soft_demapper, "exact"),
]


class Broadcast:
    """A random design and random messages, whose unused high bits are random too."""

    def __init__(self, length, modulation, seed=0):
        self.rng = np.random.default_rng([length, len(modulation), seed])
        problem = random_problem(self.rng, length, extra_messages=min(3, 11 - length), receivers=3)
        self.design = randomly_labelled(self.rng, problem, modulation)
        self.messages = self.rng.integers(256, size=(problem.messages, COUNT), dtype=np.uint8)
        self.sent = brute_force.signals(self.design, self.messages).ravel()

    def gaussian(self, variance):
        parts = self.rng.normal(scale=(variance / 2) ** 0.5, size=(len(self.sent), 2))
        return (parts @ [1, 1j]).astype(np.complex64)

    def received(self, variance, gains=1):
        return (gains * self.sent + self.gaussian(variance)).astype(np.complex64)

    def known(self, receiver):
        return [self.messages[m - 1] for m in receiver.knows]


@pytest.mark.parametrize("length", range(1, 11))
def test_the_points_sent(length, modulation, implementation):
    cast = Broadcast(length, modulation)
    (words,) = run(ic.encoder(cast.design, implementation=implementation), cast.messages)
    assert np.array_equal(words, brute_force.codewords(cast.design, cast.messages))
    (symbols,) = run(ic.modulator(cast.design, implementation=implementation), cast.messages)
    assert np.array_equal(symbols, cast.sent.astype(np.complex64))


def test_the_mapper_ignores_high_bits_and_has_unit_energy(modulation, implementation):
    design = Broadcast(5, modulation).design
    words = np.arange(-(2**15), 2**15).astype(np.int16)
    (symbols,) = run(ic.mapper(design, implementation=implementation), [words])
    periods = symbols.reshape(2**11, -1)
    assert np.all(periods == periods[2**10])
    assert np.mean(np.abs(periods[0]) ** 2) == pytest.approx(1)


@pytest.mark.parametrize("fading", [False, True])
@pytest.mark.parametrize("length", range(1, 11))
def test_every_rule(length, modulation, fading):
    cast = Broadcast(length, modulation, seed=int(fading))
    for receiver in cast.design.receivers:
        variance = 10 ** cast.rng.uniform(-2.5, -0.5)
        gains = cast.gaussian(1) if fading else None
        symbols = cast.received(variance, gains if fading else 1)
        inputs = [symbols, *cast.known(receiver), *[gains] * fading]
        truth = Posterior(
            cast.design, receiver.name, symbols, cast.known(receiver), variance, gains
        )
        blocks = {
            (rule, how): make(
                cast.design, receiver.name, rule, variance, channel_gain=fading, implementation=how
            )
            for (make, rule), how in itertools.product(RULES, IMPLEMENTATIONS)
        }
        found = dict(zip(blocks, run_side_by_side(blocks.values(), inputs), strict=True))
        for hard, soft, exact in ("nearest", "max-log", False), ("ml", "exact", True):
            expected = truth.llrs(exact)
            for how in IMPLEMENTATIONS:
                assert_llrs_agree(found[soft, how], expected)
                assert_decisions_agree(found[hard, how], expected, tie=1e-4)


@pytest.mark.parametrize("esn0_db", range(-20, 81, 20))
def test_llrs_at_any_snr_and_far_outside_the_constellation(esn0_db, modulation, implementation):
    cast, variance = Broadcast(6, modulation), 10 ** (-esn0_db / 10)
    symbols = np.where(np.arange(len(cast.sent)) % 2, cast.received(variance), cast.gaussian(1e4))
    for receiver in cast.design.receivers:
        truth = Posterior(cast.design, receiver.name, symbols, cast.known(receiver), variance)
        block = ic.soft_demapper(
            cast.design, receiver.name, "exact", variance, implementation=implementation
        )
        assert_llrs_agree(run(block, [symbols, *cast.known(receiver)]), truth.llrs(exact=True))


@pytest.mark.parametrize("chunk", [1, 2, 7, 16, 33])
def test_any_chunk_size_gives_the_same_output(chunk, modulation, implementation):
    cast = Broadcast(4, modulation)
    design, options = cast.design, {"implementation": implementation}
    (symbols,) = run(ic.modulator(design, **options), cast.messages, chunk=chunk)
    assert np.array_equal(symbols, cast.sent.astype(np.complex64))
    for receiver in design.receivers:
        inputs = [cast.received(0.2), *cast.known(receiver), cast.gaussian(1)]
        whole, cut = (
            [make(design, receiver.name, r, channel_gain=True, **options) for make, r in RULES]
            for _ in "ab"
        )
        expected = run_side_by_side(whole, inputs)
        assert np.array_equal(run_side_by_side(cut, inputs, chunk=chunk), expected)


def test_samples_that_are_not_finite_are_erasures(modulation, implementation):
    cast = Broadcast(4, modulation)
    spoiled = np.arange(4) * 20
    symbols = cast.received(0.1)
    clean = symbols.copy()
    symbols[spoiled * cast.design.symbols_per_codeword] = [
        np.nan,
        np.inf,
        complex(0, -np.inf),
        3e38,
    ]
    for receiver in cast.design.receivers:
        known = cast.known(receiver)
        block = ic.soft_demapper(cast.design, receiver.name, implementation=implementation)
        llrs = np.array(run(block, [symbols, *known]))
        assert np.all(np.isfinite(llrs))
        assert np.all(llrs[:, spoiled[:3]] == 0)
        expected = Posterior(cast.design, receiver.name, clean, known, 0.1).llrs(exact=True)
        assert_llrs_agree(np.delete(llrs, spoiled, 1), np.delete(expected, spoiled, 1))


@pytest.mark.parametrize("length", [1, 2, 3, 4, 5, 7])
def test_side_information_as_llrs(length, modulation):
    cast = Broadcast(length, modulation)
    gains = cast.gaussian(1)
    symbols = cast.received(0.2, gains)

    def demap(receiver, known, kind):
        """In each implementation, by the exact rule and by max-log."""
        options = {"channel_gain": True, "side_information": kind}
        blocks = [
            ic.soft_demapper(cast.design, receiver.name, rule, 0.2, implementation=how, **options)
            for how, rule in itertools.product(IMPLEMENTATIONS, ("exact", "max-log"))
        ]
        return np.array(run_side_by_side(blocks, [symbols, *known, gains]))

    for receiver in cast.design.receivers:
        bits = cast.known(receiver)
        for spread in (0, 3):
            llrs = list(cast.rng.normal(0, spread, (len(bits), COUNT)).astype(np.float32))
            truth = Posterior(cast.design, receiver.name, symbols, llrs, 0.2, gains)
            expected = np.array([truth.llrs(exact=True), truth.llrs(exact=False)] * 2)
            assert_llrs_agree(demap(receiver, llrs, "llr"), expected)
        from_bits = demap(receiver, bits, "bits")
        for certainty in (np.inf, 1e30):
            certain = [np.where(b & 1, certainty, -certainty).astype(np.float32) for b in bits]
            assert_llrs_agree(demap(receiver, certain, "llr"), from_bits)


def test_zero_llrs_make_a_receiver_that_knows_nothing(implementation):
    problem = ic.Problem([ic.Receiver("A", 1, [2, 3]), ic.Receiver("B", 1)], code=[[1], [2], [3]])
    rng = np.random.default_rng(1)
    design = randomly_labelled(rng, problem, "psk")
    symbols = (rng.normal(size=(COUNT, 2)) @ [1, 1j]).astype(np.complex64)
    unsure = ic.soft_demapper(design, "A", side_information="llr", implementation=implementation)
    nothing = [np.zeros(COUNT, np.float32), np.full(COUNT, np.nan, np.float32)]
    blind = np.array(run(ic.soft_demapper(design, "B"), [symbols]))
    assert_llrs_agree(run(unsure, [symbols, *nothing]), blind)
