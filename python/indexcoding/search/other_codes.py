"""Lists the valid codes of one length: all of them, or those near a given one."""

import random
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from ..model import gf2
from ..model.code import Code, code_rows
from ..model.gf2 import members, packed
from ..model.problem import Problem
from .budget import Budget
from .shortest.columns import tidy_code


class _Seen(NamedTuple):
    """Two subspaces for one receiver, each an integer in which bit v stands for the vector v."""

    # The span of the rows so far of its unknown messages, and of those that it does not want.
    unknown: int
    harmless: int


class CodeLister:
    """Chooses the rows of the encoding matrix one by one, dropping a choice once it hurts someone.

    A row is either in the span of those before it or one fixed vector outside it, so codes that
    differ only by a change of basis are listed once.
    """

    def __init__(self, problem: Problem, length: int) -> None:
        self._problem, self._length = problem, length
        everything = range(1, problem.messages + 1)
        kinds = dict.fromkeys((r.wants, r.knows) for r in problem.receivers)
        # [message]: who does not know it, and whether they want it.
        self._concerned: dict[int, list[tuple[int, bool]]] = {m: [] for m in everything}
        for index, (wants, knows) in enumerate(kinds):
            for message in set(everything).difference(knows):
                self._concerned[message].append((index, message in wants))
        self._receivers = len(kinds)

    def every_code(self, budget: Budget) -> Iterator[Code]:
        """The list is complete if the budget is not used up."""
        order = sorted(self._concerned, key=lambda message: -len(self._concerned[message]))
        return self._completions({}, order, budget, None)

    def codes_near(self, code: Code, budget: Budget, rng: random.Random) -> Iterator[Code]:
        """Those that differ from `code` in the rows of a few random messages."""
        rows = dict(enumerate(code_rows(code, self._problem.messages), 1))
        free = rng.sample(list(rows), min(rng.randint(1, 8), len(rows)))
        return self._completions({m: rows[m] for m in rows if m not in free}, free, budget, rng)

    def _completions(
        self, fixed: dict[int, int], free: Sequence[int], budget: Budget, rng: random.Random | None
    ) -> Iterator[Code]:
        seen = [_Seen(unknown=1, harmless=1)] * self._receivers
        for message, row in fixed.items():
            seen = self._after(seen, message, row, budget)
        # An explicit stack: there can be more messages than Python allows nested calls.
        stack = [(fixed, seen, gf2.independent(fixed.values()))]
        while stack and budget.left:
            rows, seen, basis = stack.pop()
            done = len(rows) - len(fixed)
            if done == len(free):
                budget.spend(10 + self._length * len(rows) / 4)
                yield tidy_code(
                    packed(m for m, row in rows.items() if row >> bit & 1)
                    for bit in range(self._length)
                )
                continue
            message = free[done]
            banned = 0
            for index, wanted in self._concerned[message]:
                # A wanted row must be new; any other must not mimic a change in what is wanted.
                banned |= seen[index].unknown & ~(0 if wanted else seen[index].harmless)
            short = self._length - len(basis)
            choices = gf2.span(basis).tolist() if short < len(free) - done else []
            choices = [row for row in choices if not banned >> row & 1]
            budget.spend(10 + len(self._concerned[message]) / 4 + 2 ** len(basis) / 10)
            if rng:
                choices = rng.sample(choices, min(len(choices), 4))
            for row in choices:
                stack.append(
                    ({**rows, message: row}, self._after(seen, message, row, budget), basis)
                )
            if short:
                row = gf2.independent((1 << bit for bit in range(self._length)), basis)[0]
                after = self._after(seen, message, row, budget)
                stack.append(({**rows, message: row}, after, [*basis, row]))

    def _after(self, seen: list[_Seen], message: int, row: int, budget: Budget) -> list[_Seen]:
        seen = seen.copy()
        for index, wanted in self._concerned[message]:
            unknown, harmless = seen[index]
            seen[index] = _Seen(_widened(unknown, row), _widened(harmless, 0 if wanted else row))
        budget.spend(2 + len(self._concerned[message]) * (1 + 2**self._length / 100))
        return seen


@lru_cache(maxsize=1 << 14)
def _widened(subspace: int, vector: int) -> int:
    if subspace >> vector & 1:
        return subspace
    return subspace | sum(1 << (member ^ vector) for member in members(subspace))
