"""Codes that are split over several symbols."""

import itertools

import numpy as np
import pytest
from gnuradio import indexcoding as ic

from support.brute_force import coded_bits, message_vectors
from support.distances import effective_sets
from support.problems import figures, random_problem
from support.ranked_problems import caching_problem, random_graph_problem
from support.splits import random_split, ring


def subspaces(columns, dimension):
    """Each subspace of a code's sums, as a set of sums of messages."""

    def spanned(basis):
        sums = {frozenset()}
        for column in basis:
            sums |= {terms ^ frozenset(column) for terms in sums}
        return frozenset(sums)

    spans = map(spanned, itertools.combinations(spanned(columns), dimension))
    return {span for span in spans if len(span) == 1 << dimension}


def sight(pair, receiver):
    """The most points in a symbol that the receiver needs, and how many symbols it needs."""
    seen = [{terms - set(receiver.knows) for terms in symbol} for symbol in pair]
    needed = set()
    for wanted in receiver.wants:
        alone = [place for place in (0, 1) if frozenset([wanted]) in seen[place]]
        needed |= {min(alone, key=lambda place: len(seen[place]))} if alone else {0, 1}
    points = [len(seen[place]) for place in needed]
    return max(points), len(points), np.prod(points)


@pytest.mark.parametrize(("sizes", "seed"), [*(((2, 2), seed) for seed in range(6)), ((3, 2), 0)])
def test_no_basis_and_grouping_serves_the_receivers_better(sizes, seed):
    problem = random_problem(np.random.default_rng(seed), sum(sizes), receivers=5)
    order = [receiver.name for receiver in problem.receivers]
    design = ic.design(problem, priority=order, bits_per_symbol=sizes[0])
    assert tuple(part.bits for part in design.parts) == sizes
    pairs = itertools.product(*(subspaces(problem.code, size) for size in sizes))
    best = min(
        [sight(pair, receiver) for receiver in problem.receivers]
        for pair in pairs
        if len(pair[0] & pair[1]) == 1
    )
    found = zip(figures(design, "points"), map(len, figures(design, "symbols")), strict=True)
    assert list(found) == [row[:2] for row in best]


@pytest.mark.parametrize("widths", [[2, 2], [3, 2], [3, 1, 2]], ids=str)
def test_the_report_agrees_with_enumeration(widths):
    design = random_split(np.random.default_rng(widths), widths, extra_messages=2)
    vectors = message_vectors(design.messages)
    for receiver, row in zip(design.receivers, ic.report(design)["receivers"], strict=True):
        parts = [design.parts[number - 1] for number in row["symbols"]]
        codes = [design.code[part.first : part.first + part.bits] for part in parts]
        read = effective_sets(sum(codes, ()), design.messages, receiver)
        assert all(len(wanted) == 1 for left in read for wanted in left.values())
        known = vectors[np.array(receiver.knows, dtype=int) - 1]
        alike = (known[:, :, None] == known[:, None]).all(axis=0)
        squared, points = [], []
        for part in parts:
            own = coded_bits(design, vectors)[part.first : part.first + part.bits]
            sent = part.points[2 ** np.arange(part.bits)[::-1] @ own]
            gaps = np.abs(sent[:, None] - sent)[alike] ** 2
            squared.append(gaps[gaps > 0].min() * design.bits_per_symbol)
            points.append(len(set(sent[alike[0]])))
        assert (row["dmin2"], row["points"]) == (pytest.approx(min(squared)), max(points))


@pytest.mark.parametrize("modulation", ["psk", "qam", "auto", "bpsk"])
def test_a_ring_of_12_is_split_so_that_all_but_one_need_one_symbol(modulation):
    design = ic.design(ic.Problem(ring(12).receivers), modulation, effort=0.05)
    assert design.length == 11
    assert [part.bits for part in design.parts] == ([1] * 11 if modulation == "bpsk" else [4, 4, 3])
    assert [len(symbols) for symbols in figures(design, "symbols")][:11] == [1] * 11


@pytest.mark.parametrize("receivers", [18, 20, 24, 64])
def test_random_problems_design_and_survive_saving(receivers, tmp_path):
    problem = random_graph_problem(np.random.default_rng(receivers), receivers, 0.2)
    design = ic.design(problem, effort=0.03)
    assert 10 < design.length < receivers
    assert max(part.bits for part in design.parts) == 4
    design.save(tmp_path / "design.json")
    assert ic.load_design(tmp_path / "design.json") == design
    assert np.mean([len(symbols) for symbols in figures(design, "symbols")]) < 1.5


def test_coded_caching_for_six_users_has_the_published_length():
    design = ic.design(caching_problem(6, 2), "qam", effort=0.1)
    # One sum for each set of three users.
    assert (design.messages, design.length, str(design)) == (60, 20, "5 x 16-QAM")


def test_the_favoured_receiver_gets_the_best_labels_of_its_symbol():
    for name in ("R1", "R2", "R3"):
        design = ic.design(ic.example("3c"), priority=name, bits_per_symbol=3)
        row = ic.report(design)["receivers"][int(name[1]) - 1]
        # Two points, on opposite sides of a circle with an energy of 5/2.
        assert (row["points"], row["dmin2"]) == (2, pytest.approx(10))


def test_min_error_lowers_the_errors_of_a_split():
    def errors(labelling, **options):
        design = ic.design(ic.example("3c"), "psk", labelling, bits_per_symbol=3, **options)
        return sum(ic.theory_error_rate(design, r.name, 10) for r in design.receivers)

    assert errors("min-error", esn0_db=10, effort=0.05) < errors("natural")


@pytest.mark.parametrize("bits", [0, 11, 2.5, "4"])
def test_bad_bits_per_symbol_are_named(bits):
    with pytest.raises(ic.InputError, match="bits per symbol"):
        ic.design(ic.example(1), bits_per_symbol=bits)
