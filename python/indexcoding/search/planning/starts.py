"""Where the planner's searches begin."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from ...metrics.sum_information import sum_information
from ...metrics.sums import Reader, basis_for, every_sum, tied_groups
from ...model.code import Code
from ...model.geometry import geometry
from ...model.gf2 import members, packed
from ...model.signal_sets import signal_set
from ..budget import Budget
from ..labellings.baselines import gray
from ..labellings.task import Task
from ..shortest.columns import tidy_code
from ..splitting.grouping import even_sizes
from .goal import Goal
from .layout import Labels, Layout


def symbol_counts(length: int, most_bits: int) -> list[int]:
    """The numbers of symbols worth trying, falling: for whole and half bits in a symbol."""
    counts = {math.ceil(2 * length / halves) for halves in range(2, 2 * most_bits + 1)}
    return sorted(counts, reverse=True)


def safe_shares(code: Code, goal: Goal) -> tuple[float, ...]:
    """Messages that the code ties together share a rate, so that every receiver can decode."""
    shares = list(goal.least_shares)
    for group in tied_groups(map(packed, tidy_code(map(packed, code)))):
        largest = max(shares[message - 1] for message in members(group))
        for message in members(group):
            shares[message - 1] = largest
    return tuple(shares)


class Starts:
    def __init__(self, code: Code, goal: Goal, most_bits: int) -> None:
        heard = goal.weakest_first
        basis = basis_for([packed(column) for column in code], (r for r, _ in heard), thrifty=True)
        # The share of a symbol that each bit takes from the receiver that finds it hardest.
        load = dict.fromkeys(basis, 1e-3)
        for receiver, esn0_db in heard:
            reader = Reader(basis, packed(receiver.knows))
            capacity = math.log2(1 + 10 ** (esn0_db / 10))
            for message in receiver.wants:
                for bit in (basis[j] for j in members(reader.selection_for(1 << message))):
                    load[bit] = max(load[bit], goal.least_shares[message - 1] / capacity)
        self._bits = sorted(basis, key=lambda bit: -load[bit])
        self._loads = [load[bit] for bit in self._bits]
        self._most_bits = most_bits
        self._shares = list(dict.fromkeys([safe_shares(code, goal), goal.least_shares]))
        self._labels: dict[tuple[str, int], tuple[Labels, Labels]] = {}

    def layouts(self, count: int, modulation: str) -> Iterator[Layout]:
        """The hardest bits are the highest of their symbols, and together or else apart."""
        bits = self._bits
        groupings = [[bits[first::count] for first in range(count)]]
        for sizes in (even_sizes(len(bits), count)[::-1], self._loaded_sizes(count)):
            runs = [bits[a:b] for a, b in pairwise(accumulate(sizes, initial=0))]
            groupings += [runs] * (runs not in groupings)
        for grouping in groupings:
            symbols = [symbol[::-1] for symbol in grouping]
            choices = [self._both_labels(modulation, len(symbol)) for symbol in symbols]
            for labels in dict.fromkeys(zip(*choices, strict=True)):
                yield from (Layout(symbols, list(labels), shares) for shares in self._shares)

    def _loaded_sizes(self, count: int) -> Sequence[int]:
        """Fewer bits in the symbols of the weak."""
        sizes = [1] * count
        for _ in range(len(self._bits) - count):
            firsts = list(accumulate(sizes, initial=0))
            roomy = [place for place in range(count) if sizes[place] < self._most_bits]
            # A bit that is added moves later symbols on to easier bits, so judge from the far end.
            spare = len(self._bits) - firsts[-1] - 1
            sizes[
                min(
                    roomy,
                    key=lambda p: (sizes[p] + 1) * self._loads[firsts[p] + spare * p // count],
                )
            ] += 1
        return sizes

    def _both_labels(self, modulation: str, bits: int) -> tuple[Labels, Labels]:
        """Gray labels, and those of set partitioning."""
        if (modulation, bits) not in self._labels:
            kind = "bpsk" if bits == 1 else modulation
            points = signal_set(kind, bits)
            partitioned = by_gray = Labels(kind, points)
            if bits > 1:
                points = points[gray(Task(geometry(kind, bits), (), Budget(0))).places]
                told = sum_information(points, (0,), 2.0 * bits, exact=False).round(2)
                masks = sorted((1 << bit for bit in range(bits)), key=told.__getitem__)
                by_gray = Labels(kind, points[every_sum(masks)])
            self._labels[modulation, bits] = by_gray, partitioned
        return self._labels[modulation, bits]
