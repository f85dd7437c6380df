"""Seeded random problems and designs, and the paper's figures."""

import json
from pathlib import Path

from gnuradio import indexcoding as ic
from gnuradio.indexcoding.model.signal_sets import signal_set

FIXTURES = Path(__file__).parents[1] / "fixtures"
PAPER = json.loads((FIXTURES / "paper_examples.json").read_text())


def random_problem(rng, length, extra_messages=3, receivers=4):
    """A problem with a valid code of this length, whose receivers have all kinds of rank."""
    messages = length + int(rng.integers(extra_messages + 1))
    while True:
        matrix = rng.integers(2, size=(messages, length))
        rows = [int("".join(map(str, row)), 2) for row in matrix]
        if len(_span(rows)) == 1 << length:
            break
    chosen = []
    while len(chosen) < receivers:
        unknown = rng.permutation(messages)[: rng.integers(1, messages + 1)].tolist()
        decodable = [m for m in unknown if rows[m] not in _span(rows[k] for k in unknown if k != m)]
        if decodable:
            wants = [m + 1 for m in decodable[: rng.integers(1, 4)]]
            knows = [m + 1 for m in range(messages) if m not in unknown]
            chosen.append(ic.Receiver(f"R{len(chosen) + 1}", wants, knows))
    return ic.Problem(chosen, messages, [column.nonzero()[0] + 1 for column in matrix.T])


def randomly_labelled(rng, problem, modulation):
    points = signal_set(modulation, len(problem.code))
    if modulation != "bpsk":
        points = rng.permutation(points)
    return ic.Design(problem, problem.code, modulation, points)


def figures(design, key):
    """One column of the design's report."""
    return [row[key] for row in ic.report(design)["receivers"]]


def _span(rows):
    members = {0}
    for row in rows:
        members |= {member ^ row for member in members}
    return members
