"""Seeded random problems for the designer."""

from itertools import combinations

import numpy as np
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.model import gf2


def problem_with_ranks(rng, length, ranks, most_wants=1):
    """Each receiver cannot rule out a random subspace of its rank, and has messages of its own."""
    rows, unknown = [1 << bit for bit in range(length)], []
    for rank in ranks:
        basis = gf2.independent(rng.integers(1, 1 << length, size=64).tolist())[:rank]
        unknown.append(range(len(rows) + 1, len(rows) + rank + 1))
        rows += basis
    everything = range(1, len(rows) + 1)
    receivers = [
        ic.Receiver(f"R{i}", own[: rng.integers(most_wants) + 1], set(everything) - set(own))
        for i, own in enumerate(unknown, 1)
    ]
    code = [[m for m in everything if rows[m - 1] >> bit & 1] for bit in range(length)]
    return ic.Problem(receivers, len(rows), code)


def graph_problem(knows):
    """Receiver i wants message i + 1 and knows j + 1 for each j in knows[i]."""
    receivers = [ic.Receiver(f"R{i + 1}", i + 1, [j + 1 for j in k]) for i, k in enumerate(knows)]
    return ic.Problem(receivers, len(knows))


def random_graph_problem(rng, messages, density):
    known = rng.random((messages, messages)) < density
    return ic.problem_from_adjacency(known & ~np.eye(messages, dtype=bool))


def caching_problem(users, copies):
    """Maddah-Ali and Niesen's: each wants another file, each piece of which `copies` users hold."""
    holders = list(combinations(range(users), copies))
    pieces = [(user, held) for user in range(users) for held in holders if user not in held]
    return ic.Problem(
        ic.Receiver(
            f"U{user + 1}",
            [m for m, (wanter, _) in enumerate(pieces, 1) if wanter == user],
            [m for m, (_, held) in enumerate(pieces, 1) if user in held],
        )
        for user in range(users)
    )
