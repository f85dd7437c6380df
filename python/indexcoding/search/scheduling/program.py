"""The linear program that shares the air time among modes, and the messages among outer codes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...metrics.link_model import flow_goodputs
from ...model.flows import Flow, OuterCode, flows_of, sum_flows
from ...model.schedule import ModeSpec, Schedule
from ..planning.goal import Goal

Floats = NDArray[np.float64]

# What the solver leaves of an amount that is really 0.
_NOTHING = 1e-9
# A size under the solver's tolerance of 1e-7 would count as delivered.
_LEAST_SIZE = 1e-5


@dataclass(frozen=True, eq=False)
class Column:
    """A mode that the program may use, with the bits of each flow that a symbol of it delivers."""

    mode: ModeSpec
    # The symbols that it is expected to get, if so few that its blocks may be short.
    symbols: float = math.inf

    @cached_property
    def yields(self) -> Mapping[int, float]:
        mode = self.mode
        return flow_goodputs(mode.flows, mode.code_rates, len(list(mode.parts)), self.symbols)

    def worth(self, prices: Floats) -> float:
        """Over 1 if it would shorten the air time."""
        return sum(prices[flow - 1] * bits for flow, bits in self.yields.items())


class Solution(NamedTuple):
    # The symbols that each mode in use gets, for one bit of the largest message.
    times: dict[Column, float]
    # The places of the outer codes in use.
    codes: list[int]
    # [flow - 1]: the symbols that one bit more would cost.
    prices: Floats

    @property
    def time(self) -> float:
        return sum(self.times.values())


class Program:
    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self.columns: list[Column] = []
        # For each wanted message, a mode that carries it alone.
        self.alone: dict[int, Column] = {}
        self.codes: list[OuterCode] = []
        self.flows: list[Flow] = flows_of(goal.problem, ())
        # For each code, the numbers of its sums' flows.
        self.code_flows: list[range] = []

    def add_code(self, code: OuterCode) -> range:
        first = len(self.flows) + 1
        self.codes.append(code)
        self.flows += sum_flows(self.goal.problem, code, self.flows)
        self.code_flows.append(range(first, len(self.flows) + 1))
        return self.code_flows[-1]

    def solve(
        self, columns: Sequence[Column] | None = None, costs: Mapping[Column, float] | None = None
    ) -> Solution:
        """The least time in which these columns deliver every message. Costs weigh their times."""
        from scipy.optimize import linprog
        from scipy.sparse import coo_array

        columns = self.columns if columns is None else columns
        entries = [(-b, f - 1, j) for j, c in enumerate(columns) for f, b in c.yields.items()]
        for j, (code, sums) in enumerate(zip(self.codes, self.code_flows, strict=True)):
            entries += [(-1, message - 1, len(columns) + j) for message in code.messages]
            entries += [(1, flow - 1, len(columns) + j) for flow in sums]
        values, rows, places = zip(*entries, strict=True)
        shape = len(self.flows), len(columns) + len(self.codes)
        needed = np.zeros(shape[0])
        needed[: self.goal.problem.messages] = [
            s and max(s, _LEAST_SIZE) for s in self.goal.wanted_sizes
        ]
        # A code costs a little, or one that gains nothing might be used.
        weights = [(costs or {}).get(c, 1) for c in columns] + [1e-6] * len(self.codes)
        matrix = coo_array((values, (rows, places)), shape)
        found = linprog(weights, matrix, -needed, method="highs-ds")
        times, amounts = np.split(found.x, [len(columns)])
        return Solution(
            {column: t for column, t in zip(columns, times.tolist(), strict=True) if t > _NOTHING},
            np.flatnonzero(amounts > _NOTHING).tolist(),
            np.maximum(-found.ineqlin.marginals, 0),
        )

    def without_idle_codes(self, columns: Sequence[Column], solution: Solution) -> list[Column]:
        """Those of the columns that carry no sum of a code which the solution leaves unused."""
        live = {flow for place in solution.codes for flow in self.code_flows[place]}
        last = self.goal.problem.messages
        return [c for c in columns if all(flow <= last or flow in live for flow in c.yields)]

    def settled(
        self, columns: Sequence[Column], costs: Mapping[Column, float] | None = None
    ) -> Solution:
        """A solution that can be sent, since none of its modes has a sum of an unused code."""
        while True:
            solution = self.solve(columns, costs)
            used = list(solution.times)
            if self.without_idle_codes(used, solution) == used:
                return solution
            # Those that are dropped may have been a message's only way.
            columns = [*self.without_idle_codes(columns, solution), *self.alone.values()]
            columns = list(dict.fromkeys(columns))

    def schedule(self, solution: Solution) -> Schedule:
        """With a spare mode for each wanted message that has no stream of its own."""
        goal, total = self.goal, solution.time
        numbers = list(range(1, goal.problem.messages + 1))
        numbers += [flow for place in solution.codes for flow in self.code_flows[place]]
        renumbered = {flow: number for number, flow in enumerate(numbers, 1)}
        modes = [
            column.mode._replace(share=t / total, flows=[renumbered[f] for f in column.mode.flows])
            for column, t in sorted(solution.times.items(), key=lambda item: -item[1])
        ]
        carried = {flow for mode in modes for flow in mode.flows}
        modes += [column.mode for message, column in self.alone.items() if message not in carried]
        return Schedule.of(
            goal.problem,
            modes,
            goal.snr_by_name,
            [self.codes[place] for place in solution.codes],
            margin_db=goal.margin_db,
            sizes=goal.wanted_sizes,
            lengths=goal.lengths,
        )
