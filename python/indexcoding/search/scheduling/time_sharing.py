"""XOR with time-sharing: each sum of messages goes by itself, as fast as its weakest receiver can.

The sums are cliques, in which each receiver knows every other term, and those of outer codes:
cycles, and the shortest codes of subsets of the messages.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

import numpy as np

from ...metrics.ideal_rates import thriftiest_basis
from ...metrics.sums import Reader, tied_groups
from ...model.flows import OuterCode
from ...model.gf2 import members, packed
from ..budget import Budget
from ..shortest.demands import demands_of, independent_parts, wanted
from ..shortest.minrank import shortest_code
from .axes import Axis, column_of
from .program import Column, Floats, Program, Solution
from .single_user import best_axis

# A mode of 10 bits then has at most the 1024 streams that a design allows.
_LARGEST_CLIQUE = 100
# The steps of the search for one message's cliques: enough for all of them among 8 messages.
_CLIQUE_STEPS = 300
# Up to this many messages, every strongly connected subset gets its shortest code.
_EVERY_SUBSET = 8
# A column or code must shorten the air time by this share of its own.
GAIN = 1e-4


class TimeSharing:
    """Adds its columns and codes to a program, beginning with each message alone."""

    def __init__(self, program: Program, most_bits: int) -> None:
        self._program, goal = program, program.goal
        # With one bit, the only axis has all the power.
        self.axis_bits = [bits for bits in (most_bits - most_bits // 2, most_bits // 2) if bits]
        self.snr_db = [db + 3.0103 * (most_bits == 1) for db in goal.usable_snr_db]
        # For each column of this kind, the axes that it is made of.
        self.axes: dict[Column, Sequence[Axis]] = {}
        self._cliques: dict[int, Column] = {}
        self._codes: set[frozenset[int]] = set()
        flows = list(enumerate(program.flows, 1))
        program.alone = {m: self._add_clique(1 << m) for m, flow in flows if flow.needers}
        self._speeds = {m: program.alone[m].yields[m] for m in program.alone if goal.sizes[m - 1]}
        knows = [packed(receiver.knows) for receiver in goal.problem.receivers]
        # For each message, those that all who want it know.
        self._known = dict.fromkeys(self._speeds, packed(self._speeds))
        for message in self._speeds:
            for place in program.flows[message - 1].needers:
                self._known[message] &= knows[place]

    def solve(self, budget: Budget) -> Solution:
        program = self._program
        self._add_shortest_codes(budget.part(0.3, stage="index codes"))
        while True:
            solution, before = program.solve(), len(program.columns)
            if not budget.spend(3000 + len(program.columns) * len(self._speeds) / 4):
                return solution
            for clique in self._dearest_cliques(solution.prices, budget):
                self._add_clique(clique)
            for cycle in self._cheapest_cycles(solution.prices):
                self._add_code([1 << a | 1 << b for a, b in pairwise(cycle)])
            if len(program.columns) == before:
                return solution

    def _add_clique(self, flows: int) -> Column:
        if flows not in self._cliques:
            needers = (p for flow in members(flows) for p in self._program.flows[flow - 1].needers)
            esn0_db = min(self.snr_db[place] for place in needers)
            axes = [best_axis(esn0_db, bits).carrying(members(flows)) for bits in self.axis_bits]
            column = self._cliques[flows] = column_of(axes)
            self.axes[column] = axes
            self._program.columns.append(column)
        return self._cliques[flows]

    def _add_code(self, sums: Sequence[int]) -> None:
        """Each receiver takes the earliest sums that will do."""
        if frozenset(sums) in self._codes:
            return
        self._codes.add(frozenset(sums))
        messages, needs = packed(m for terms in sums for m in members(terms)), {}
        for receiver in self._program.goal.problem.receivers:
            if wants := packed(receiver.wants) & messages:
                reader = Reader(sums, packed(receiver.knows))
                selections = (reader.selection_for(1 << message) for message in members(wants))
                needs[receiver.name] = {j + 1 for each in selections for j in members(each)}
        for flow in self._program.add_code(OuterCode(map(members, sums), needs)):
            self._add_clique(1 << flow)

    def _dearest_cliques(self, prices: Floats, budget: Budget) -> Iterator[int]:
        """For each message, the clique of stronger ones that is worth most, by branch and bound."""
        known, price = self._known, [0.0, *prices.tolist()]
        mutual = {m: packed(o for o in members(known[m]) if known[o] >> m & 1) for m in known}
        stronger = 0
        for message in sorted(known, key=lambda m: -self._speeds[m]):
            best, most = 0, (1 + GAIN) / self._speeds[message]
            others = sorted(members(mutual[message] & stronger), key=lambda m: -price[m])
            stack = [(1 << message, price[message], [m for m in others if price[m]])]
            for _ in range(_CLIQUE_STEPS):
                if not stack:
                    break
                clique, total, rest = stack.pop()
                if total > most:
                    best, most = clique, total
                roomy = clique.bit_count() < _LARGEST_CLIQUE
                if roomy and rest and total + sum(price[m] for m in rest) > most:
                    first, *rest = rest
                    stack.append((clique, total, rest))
                    beside = [m for m in rest if mutual[first] >> m & 1]
                    stack.append((clique | 1 << first, total + price[first], beside))
                if not budget.spend(1.5 + len(rest) / 6):
                    return
            stronger |= 1 << message
            if best:
                yield best

    def _cheapest_cycles(self, prices: Floats) -> Iterator[list[int]]:
        """Each knows the next. The last, which takes every sum, saves the time of its own."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import dijkstra

        speeds, size = self._speeds, len(prices) + 1
        waste = {m: max(1 / speeds[m] - prices[m - 1], 1e-12) for m in speeds}
        edges = [(waste[m], other, m) for m in speeds for other in members(self._known[m])]
        if not edges:
            return
        costs, heads, tails = map(np.array, zip(*edges, strict=True))
        speed = np.array([speeds.get(message, 0) for message in range(size)])
        for last in speeds:
            allowed = speed[tails] <= speed[last]
            graph = coo_array((costs[allowed], (heads[allowed], tails[allowed])), (size, size))
            distances, nexts = dijkstra(graph, indices=last, return_predecessors=True)
            first = min(members(self._known[last]), key=distances.__getitem__, default=last)
            if distances[first] + GAIN < prices[last - 1] and first != last:
                cycle = [first]
                while cycle[-1] != last:
                    cycle.append(int(nexts[cycle[-1]]))
                if len(cycle) > 2:
                    yield cycle

    def _add_shortest_codes(self, budget: Budget) -> None:
        goal = self._program.goal
        messages = sorted(self._speeds, key=lambda m: -self._speeds[m])
        subsets = [messages[:count] for count in range(len(messages), 2, -1 - len(messages) // 8)]
        if len(messages) <= _EVERY_SUBSET:
            counts = range(len(messages), 2, -1)
            subsets = [list(some) for count in counts for some in combinations(messages, count)]
        for done, subset in enumerate(subsets):
            part = goal.restricted(subset)
            pieces = independent_parts(demands_of(part.problem))
            if not budget.spend(30 * len(subset)):
                return
            if len(messages) <= _EVERY_SUBSET and wanted(pieces[0]) != packed(subset):
                continue
            code = shortest_code(
                part.problem, budget.part(max(0.4, 1 / (len(subsets) - done)))
            ).code
            basis = thriftiest_basis(part.problem, code, part.snr_db, steps=2000)
            for group in tied_groups(basis):
                sums = [terms for terms in basis if terms & group]
                # A lone sum is a clique.
                if len(sums) > 1 or sums[0].bit_count() > _LARGEST_CLIQUE:
                    self._add_code(sums)
