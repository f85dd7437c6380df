"""The blocks on codes that are split over symbols, against enumeration of every message vector."""

import numpy as np
import pytest
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.model.split_view import SplitView
from scipy.special import logsumexp

from support import brute_force
from support.brute_force import Posterior, assert_decisions_agree, assert_llrs_agree
from support.flowgraph import run
from support.splits import random_split, ring, split_at

COUNT = 75
VARIANCE = 0.3
WIDTHS = [(1, 2), (2, 2), (3, 1, 2), (1, 4, 1, 1), (2, 2, 2, 2)]


class Broadcast:
    def __init__(self, design, seed=0):
        self.design, self.rng = design, np.random.default_rng(seed)
        self.messages = self.rng.integers(2, size=(design.messages, COUNT), dtype=np.uint8)
        self.sent = brute_force.signals(design, self.messages).ravel()
        self.gains = self.gaussian(1)
        self.heard = (self.gains * self.sent + self.gaussian(VARIANCE)).astype(np.complex64)

    def gaussian(self, variance):
        parts = self.rng.normal(scale=(variance / 2) ** 0.5, size=(len(self.sent), 2))
        return (parts @ [1, 1j]).astype(np.complex64)

    def known(self, receiver):
        return [self.messages[m - 1] for m in receiver.knows]

    def demap(self, make, receiver, rule, known, **options):
        block = make(self.design, receiver.name, rule, VARIANCE, channel_gain=True, **options)
        return np.array(run(block, [self.heard, *known, self.gains]))

    def posterior(self, receiver, known, part=None):
        """From every symbol, or from that of one part."""
        heard = (
            np.arange(len(self.sent)) % len(self.design.parts) == part if part is not None else 1
        )
        gains = self.gains * heard
        return Posterior(self.design, receiver.name, self.heard, known, VARIANCE, gains)

    def symbol_by_symbol(self, receiver, exact):
        """The LLRs if each term is judged from its own symbol, as though they were independent."""
        total, known = logsumexp if exact else np.max, self.known(receiver)
        llrs = []
        for terms in SplitView.of(self.design, receiver).terms:
            even, odd = 0, -np.inf
            for part, mask in terms:
                truth = self.posterior(receiver, known, part)
                unknown = truth.vectors.copy()
                unknown[np.array(receiver.knows, dtype=int) - 1] = 0
                words = brute_force.words(self.design, unknown)[part].tolist()
                bits = np.array([(word & mask).bit_count() % 2 for word in words])
                zero, one = (total(truth.scores[:, bits == bit], axis=1) for bit in (0, 1))
                even, odd = total([even + zero, odd + one], 0), total([even + one, odd + zero], 0)
            llrs.append(odd - even)
        return np.array(llrs)


def broadcast(widths):
    return Broadcast(random_split(np.random.default_rng(widths), widths, extra_messages=2))


@pytest.mark.parametrize("widths", [*WIDTHS, (10, 1, 3)], ids=str)
def test_the_words_and_points_sent(widths, implementation):
    cast, options = broadcast(widths), {"implementation": implementation}
    expected = brute_force.words(cast.design, cast.messages).T
    (words,) = run(ic.encoder(cast.design, **options), cast.messages, vector=len(widths))
    assert np.array_equal(words, expected.ravel())
    with_high_bits = (expected | -1 << np.array(widths)).astype(np.int16)
    (symbols,) = run(ic.mapper(cast.design, **options), [with_high_bits], chunk=7)
    assert np.array_equal(symbols, cast.sent.astype(np.complex64))


@pytest.mark.parametrize("widths", WIDTHS, ids=str)
def test_every_rule(widths, implementation):
    cast, options = broadcast(widths), {"implementation": implementation}
    for receiver in cast.design.receivers:
        known = cast.known(receiver)
        for hard, soft, exact in [("nearest", "max-log", False), ("ml", "exact", True)]:
            expected = cast.symbol_by_symbol(receiver, exact)
            assert_llrs_agree(
                cast.demap(ic.soft_demapper, receiver, soft, known, **options), expected
            )
            decided = cast.demap(ic.demapper, receiver, hard, known, **options)
            assert_decisions_agree(decided, expected, tie=1e-5)


def test_where_a_view_is_called_exact_no_demapper_does_better():
    kinds = set()
    for cast in map(broadcast, WIDTHS):
        for receiver in cast.design.receivers:
            seen = SplitView.of(cast.design, receiver)
            best = cast.posterior(receiver, cast.known(receiver)).llrs(exact=True)
            assert np.allclose(cast.symbol_by_symbol(receiver, True), best) == seen.exact
            kinds.add((seen.exact, max(map(len, seen.terms)) > 1))
    assert len(kinds) == 4


@pytest.mark.parametrize("rule", ["exact", "max-log"])
def test_doubt_about_a_known_message_counts_once(rule, implementation):
    # x1 = y1 + y2 + y3 + x4, and x3 is in two of those but not in their sum.
    problem = ic.Problem([ic.Receiver("A", 1, [3, 4])], code=[[1, 2, 3, 4], [2, 3, 4, 5], [4, 5]])
    cast = Broadcast(split_at(np.random.default_rng(0), problem, [1, 1, 1]))
    (receiver,), options = problem.receivers, {"implementation": implementation}
    llrs = list(cast.rng.normal(0, 2, (2, COUNT)).astype(np.float32))
    actual = cast.demap(ic.soft_demapper, receiver, rule, llrs, side_information="llr", **options)
    assert_llrs_agree(actual, cast.posterior(receiver, llrs).llrs(rule == "exact"))


@pytest.mark.parametrize("widths", WIDTHS[1:4], ids=str)
def test_side_information_as_llrs(widths, implementation):
    cast, options = broadcast(widths), {"side_information": "llr", "implementation": implementation}
    for receiver in cast.design.receivers:
        certain = [np.where(b, np.inf, -np.inf).astype(np.float32) for b in cast.known(receiver)]
        actual = cast.demap(ic.soft_demapper, receiver, "exact", certain, **options)
        assert_llrs_agree(actual, cast.symbol_by_symbol(receiver, exact=True))
        llrs = list(cast.rng.normal(0, 2, (len(certain), COUNT)).astype(np.float32))
        actual = cast.demap(ic.soft_demapper, receiver, "exact", llrs, **options)
        for at, ((part, _), *more) in enumerate(SplitView.of(cast.design, receiver).terms):
            if not more:
                assert_llrs_agree(actual[at], cast.posterior(receiver, llrs, part).llrs(True)[at])


def test_a_long_code_and_many_wanted_messages(implementation):
    receivers = [*ring(40).receivers[-2:], ic.Receiver("All", range(2, 41), 1)]
    problem, options = ic.Problem(receivers, 40, ring(40).code), {"implementation": implementation}
    cast = Broadcast(split_at(np.random.default_rng(0), problem, [4] * 9 + [3]))
    (symbols,) = run(ic.modulator(cast.design, **options), cast.messages)
    for receiver in receivers:
        wanted = cast.messages[np.array(receiver.wants) - 1]
        inputs = [symbols, *cast.known(receiver)]
        assert np.array_equal(
            run(ic.demapper(cast.design, receiver.name, **options), inputs), wanted
        )
        block = ic.soft_demapper(cast.design, receiver.name, noise_variance=1e-8, **options)
        assert np.array_equal(np.sign(run(block, inputs)), 2.0 * wanted - 1)
