"""Distances and decodability by enumerating every message vector, with no linear algebra."""

import itertools
from functools import cache
from types import SimpleNamespace

import numpy as np

from .brute_force import codewords, message_vectors, signals


def effective_sets(code, messages, receiver):
    """For each value of the side information, the wanted bits of every codeword left possible."""
    vectors = message_vectors(messages)
    words = codewords(SimpleNamespace(code=code), vectors)
    known, wanted = (
        map(tuple, vectors[[m - 1 for m in some]].T.tolist())
        for some in (receiver.knows, receiver.wants)
    )
    sets = {}
    for side, word, bits in zip(known, words.tolist(), wanted, strict=True):
        sets.setdefault(side, {}).setdefault(word, set()).add(bits)
    return list(sets.values())


def decodes(code, messages, receiver):
    sets = effective_sets(code, messages, receiver)
    return all(len(wanted) == 1 for left in sets for wanted in left.values())


def confusable_pairs(code, messages, receiver, measure):
    """[pair, 2]: the codewords between which "dmin2" or "interset2" is the least distance."""
    pairs = {
        (a, b)
        for left in effective_sets(code, messages, receiver)
        for a, b in itertools.combinations(sorted(left), 2)
        if measure == "dmin2" or left[a] != left[b]
    }
    return np.array(sorted(pairs))


def squared_distances(design):
    """[codeword, codeword], at symbol energy N."""
    vectors = message_vectors(design.messages)
    sent = signals(design, vectors)[np.unique(codewords(design, vectors), return_index=True)[1]]
    energy = 1 if design.modulation == "bpsk" else len(design.code)
    return (energy * (np.abs(sent[:, None] - sent) ** 2).sum(axis=2)).round(9)


def least_distances(design, measure):
    squared = squared_distances(design)
    pairs = (confusable_pairs(design.code, design.messages, r, measure) for r in design.receivers)
    return [float(squared[tuple(p.T)].min()) for p in pairs]


@cache
def _orders(points):
    """[place, order], so that a place's points lie together."""
    return np.array(list(itertools.permutations(range(points))), np.uint8).T.copy()


def of_every_labelling(design, receiver, measure, code=None):
    """[labelling, pair]: the receiver's distances under every order of the design's points."""
    orders = _orders(len(design.points))
    first, second = confusable_pairs(code or design.code, design.messages, receiver, measure).T
    return squared_distances(design).round(6).take(orders[first] * len(orders) + orders[second]).T


def highest(figures):
    """Of [figure, labelling], the figures of the labelling that is lexicographically best."""
    left = np.arange(len(figures[0]))
    for values in figures:
        left = left[values[left] == values[left].max()]
    return [values[left[0]] for values in figures]


def every_code(messages, length):
    """One code for each subspace of this dimension, as columns in reduced echelon form."""
    numbers = range(1, messages + 1)
    for firsts in itertools.combinations(numbers, length):
        free = [(f, m) for f in firsts for m in numbers if m > f and m not in firsts]
        for bits in itertools.product((0, 1), repeat=len(free)):
            chosen = list(itertools.compress(free, bits))
            yield [[first, *(m for f, m in chosen if f == first)] for first in firsts]


def valid_codes(problem, length):
    for code in every_code(problem.messages, length):
        if all(decodes(code, problem.messages, receiver) for receiver in problem.receivers):
            yield code
