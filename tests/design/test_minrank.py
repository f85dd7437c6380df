import itertools
from collections import Counter

import numpy as np
import pytest
from gnuradio import indexcoding as ic

from support.distances import valid_codes
from support.problems import figures
from support.ranked_problems import graph_problem, random_graph_problem


def minrank(problem):
    found = ic.minrank(problem)
    assert found.proved
    assert len(ic.Problem(problem.receivers, problem.messages, found.code).code) == found.upper
    return found.upper


def circulant(n, steps):
    return graph_problem([{(i + step) % n for step in steps} for i in range(n)])


@pytest.mark.parametrize("n", [2, 5, 9, 40])
def test_acyclic_problems_and_directed_cycles(n):
    assert minrank(graph_problem([range(i) for i in range(n)])) == n
    assert minrank(circulant(n, [1])) == n - 1


@pytest.mark.parametrize("k", range(2, 8))
def test_odd_cycles_and_their_complements(k):
    n = 2 * k + 1
    assert minrank(circulant(n, [1, -1])) == k + 1
    assert minrank(circulant(n, range(2, n - 1))) == 3


def test_the_petersen_graph():
    pairs = [set(pair) for pair in itertools.combinations(range(5), 2)]
    assert (
        minrank(graph_problem([[j for j, b in enumerate(pairs) if not a & b] for a in pairs])) == 5
    )


@pytest.mark.parametrize(("n", "known"), [(5, 2), (8, 3), (11, 4), (13, 8), (16, 15), (20, 6)])
def test_each_knows_the_next_few(n, known):
    assert minrank(circulant(n, range(1, known + 1))) == n - known


def test_the_census_of_digraphs_on_four_vertices():
    arcs = list(itertools.permutations(range(4), 2))
    orders = list(itertools.permutations(range(4)))
    digraphs = {
        min(tuple(sorted((o[a], o[b]) for a, b in itertools.compress(arcs, bits))) for o in orders)
        for bits in itertools.product((0, 1), repeat=len(arcs))
    }
    problems = (graph_problem([[b for a, b in g if a == i] for i in range(4)]) for g in digraphs)
    assert Counter(map(minrank, problems)) == {1: 1, 2: 56, 3: 130, 4: 31}


@pytest.mark.parametrize("seed", range(40))
def test_general_problems_against_trying_every_code(seed):
    """Several wants, shared wants, and messages that nobody wants."""
    rng = np.random.default_rng(seed)
    receivers = []
    for number in range(rng.integers(2, 9)):
        order, wanted = (rng.permutation(5) + 1).tolist(), 1 + (rng.random() < 0.25)
        knows = [message for message in order[wanted:] if rng.random() < 0.7]
        receivers.append(ic.Receiver(f"R{number + 1}", order[:wanted], knows))
    problem = ic.Problem(receivers, 5)
    assert minrank(problem) == next(n for n in range(1, 6) if any(valid_codes(problem, n)))


@pytest.mark.parametrize("seed", range(4))
def test_the_numbering_of_the_messages_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    known = (rng.random((18, 18)) < 0.55) & ~np.eye(18, dtype=bool)
    order = rng.permutation(18)
    # A fitting matrix and its transpose have the same rank.
    forms = known, known[np.ix_(order, order)], known.T
    assert len({minrank(ic.problem_from_adjacency(form)) for form in forms}) == 1


def test_a_small_budget_gives_honest_bounds():
    problem = random_graph_problem(np.random.default_rng(0), 24, 0.6)
    rough = ic.minrank(problem, effort=0.001)
    assert not rough.proved
    assert rough.lower <= minrank(problem) <= rough.upper
    assert ic.minrank(problem, effort=0.001) == rough


def test_200_messages_get_a_valid_code():
    problem = random_graph_problem(np.random.default_rng(0), 200, 0.5)
    found = ic.minrank(problem, effort=0.1)
    assert 1 < found.lower < found.upper < 100
    assert len(ic.Problem(problem.receivers, 200, found.code).code) == found.upper


def test_design_finds_a_code_of_any_length_from_the_minrank_to_n():
    problem = ic.Problem(ic.example("3a").receivers)
    assert ic.design(problem).length == 3
    for length in (3, 4, 5):
        design = ic.design(problem, labelling="greedy", length=length)
        assert design.length == length
        assert figures(design, "dmin2")[0] == pytest.approx(4 * length)
    for length, cause in (2, "the minrank is 3"), (6, "each of the 5 messages"):
        with pytest.raises(ic.InputError, match=cause):
            ic.design(problem, length=length)


def test_a_code_too_long_for_one_symbol_is_split():
    design = ic.design(circulant(12, [1]), effort=0.1)
    assert (design.length, design.is_split) == (11, True)


def kneser(spoilt=0):
    """K(8,3), with some edges more, which cannot raise its minrank but hide its fitting matrix."""
    triples = [set(triple) for triple in itertools.combinations(range(8), 3)]
    knows = np.array([[a.isdisjoint(b) for b in triples] for a in triples])
    for vertex in range(0, 2 * spoilt, 2):
        knows[vertex, vertex + 1] = knows[vertex + 1, vertex] = True
    return ic.problem_from_adjacency(knows)


@pytest.mark.parametrize("spoilt", [0, 3])
def test_the_kneser_graph_gets_its_fitting_matrix(spoilt):
    problem = kneser(spoilt)
    found = ic.minrank(problem, effort=0.1)
    assert found.upper <= 22
    assert ic.Problem(problem.receivers, code=found.code).code == found.code


def test_cliques_hidden_among_many_messages_are_found():
    rng = np.random.default_rng(5)
    groups = rng.permutation(120) % 8
    knows = (rng.random((120, 120)) < 0.72) | (groups[:, None] == groups)
    problem = ic.problem_from_adjacency(knows & ~np.eye(120, dtype=bool))
    found = ic.minrank(problem, effort=0.1)
    assert found.upper <= 8
    assert ic.Problem(problem.receivers, code=found.code).code == found.code
