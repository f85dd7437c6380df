"""Designs whose code is split over several symbols."""

from gnuradio import indexcoding as ic
from gnuradio.indexcoding.model.signal_sets import signal_set

from .problems import random_problem


def ring(size):
    """Each knows its neighbour's message, and the last must add up every coded bit."""
    receivers = [ic.Receiver(f"R{m}", m, m % size + 1) for m in range(1, size + 1)]
    return ic.Problem(receivers, code=[[m, m + 1] for m in range(1, size)])


def split_at(rng, problem, widths):
    """The problem's code on symbols of so many bits, with random modulations and labels."""
    kinds = [str(rng.choice(["psk", "qam"] if bits > 1 else ["psk", "bpsk"])) for bits in widths]
    parts = [(k, rng.permutation(signal_set(k, b))) for k, b in zip(kinds, widths, strict=True)]
    return ic.Design.from_parts(problem, problem.code, parts)


def random_split(rng, widths, **options):
    return split_at(rng, random_problem(rng, sum(widths), **options), widths)
