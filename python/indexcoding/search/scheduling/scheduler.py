"""Turns a problem and its receivers' SNRs into a schedule."""

import random
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace

from ...formats.problem_file import as_problem
from ...formats.problem_names import with_files
from ...metrics.link_model import scheduled_goodput
from ...model.problem import Problem
from ...model.schedule import Schedule
from ...support.errors import InputError
from ...support.files import FilePath
from ..arguments import Numbers, checked_bits_per_symbol, checked_effort
from ..budget import MILLION, Budget, Progress
from ..planning.goal import Goal, goal_of
from ..planning.planner import MOST_PLANNED_BITS, planning_units
from .axes import HOT, WARM, Axis, AxisSearch, column_of
from .designs import design_columns
from .program import Column, Program, Solution
from .thinning import Thinning
from .time_sharing import GAIN, TimeSharing

# The microseconds of one annealing. Many short ones found more than a few long ones.
_RUN = 10_000
# After this many rounds that each gain under a share of 1 in 2000, the search is over.
_IDLE_ROUNDS, _LEAST_GAIN = 8, 5e-4
# An axis in lib/planning holds 64 streams, and a large clique's can have more. Past this many,
# the search starts afresh, so a start always has room to grow.
_MOST_START_STREAMS = 48
# The share of other searches that start afresh. On the benchmark's problems, goodput is flat up to
# this share, and 1% lower if all do.
_FRESH_STARTS = 0.35


def plan(
    problem: Problem | str,
    snr_db: Numbers | float = None,
    *,
    sizes: Numbers = None,
    files: Sequence[FilePath] | None = None,
    margin_db: float | None = None,
    bits_per_symbol: int | None = None,
    effort: float = 1,
    progress: Progress | None = None,
    catch_interrupt: bool = False,
) -> Schedule:
    """The schedule that gives every receiver its messages in the least air time that it can find.

    snr_db: each receiver's Es/N0 in dB, as a mapping, a list, or one number for all. It adds to the
        problem's own.
    sizes: each message's size in bytes. If none is over 100, they are only proportions.
    files: the paths that will be sent, for their sizes. By default, those that the problem names.
    margin_db: the dB that each receiver must have to spare; 0.25 by default.
    bits_per_symbol: the most bits in a symbol, up to 10; 8 by default.
    effort: multiplies the budget of the search, which counts work and not time.
    progress: called now and then with the stage and the fraction of the budget spent.
    catch_interrupt: on Ctrl-C, return the best schedule so far, with `interrupted` set.

    >>> schedule = ic.plan("(1|2),(2|1)", snr_db=[22, 6], sizes=[3, 1], effort=0.2)
    >>> ic.report(schedule)["goodput"] > 5
    True
    """
    problem = as_problem(problem)
    if files is not None:
        if sizes is not None:
            raise InputError("give the messages' sizes or their files, not both")
        problem = with_files(problem, list(files))
    if snr_db is None and not problem.snr_db:
        raise InputError("a schedule needs each receiver's Es/N0, as in --snr R1=6,rest=15")
    goal = goal_of(problem, snr_db, margin_db, sizes, None, sizes_in_bytes=True)
    if goal is None:
        raise InputError("a schedule needs each receiver's Es/N0, so the SNRs cannot be none")
    most_bits = checked_bits_per_symbol(bits_per_symbol) or MOST_PLANNED_BITS
    search = _Search(goal, most_bits, checked_effort(effort), progress)
    with search.budget.ending_on_interrupt() if catch_interrupt else nullcontext():
        return search.run()


def replanned(schedule: Schedule, shift_db: float, effort: float) -> Schedule | None:
    """With every Es/N0 so much higher, unless that puts a receiver out of reach."""
    snr_db = {name: db + shift_db for name, db in schedule.snr_db.items()}
    try:
        goal = goal_of(schedule.problem, snr_db, schedule.margin_db, schedule.sizes, None)
    except InputError:
        return None
    assert goal
    goal = replace(goal, lengths=schedule.lengths)
    return _Search(goal, schedule.bits_per_symbol, checked_effort(effort), None).run()


def quick_goodput(goal: Goal, most_bits: int) -> float:
    """What `plan` would reach at the least."""
    return scheduled_goodput(_Search(goal, most_bits, 0.03, None).run(with_designs=False))


class _Search:
    def __init__(
        self, goal: Goal, most_bits: int, effort: float, progress: Progress | None
    ) -> None:
        self._goal, self._most_bits, self._effort = goal, most_bits, effort
        messages, receivers = goal.problem.messages, len(goal.problem.receivers)
        # Sized for under 30 s with 8 receivers, 2 minutes with 64, and 5 with 200.
        self._sharing_units = (1 + messages / 8) * MILLION * max(effort, 0.1)
        self._annealing_units = (2 + min(messages, receivers) ** 0.8) * MILLION * effort
        self._design_units = 2 * planning_units(min(messages, 6 + messages // 4)) * effort
        total = self._sharing_units + self._annealing_units + self._design_units
        self.budget = Budget(total, progress)
        self._program = Program(goal)
        self._random = random.Random(0)

    def run(self, with_designs: bool = True) -> Schedule:
        program, budget = self._program, self.budget
        self._sharing = sharing = TimeSharing(program, self._most_bits)
        unicast = self._best(program.columns)
        sharing.solve(budget.extra(self._sharing_units, "time-sharing"))
        shared = self._best(program.columns)
        rivals = {"unicast": scheduled_goodput(unicast)}
        if not budget.interrupted:
            rivals["time_sharing"] = max(scheduled_goodput(shared), rivals["unicast"])
        candidates = [unicast, shared]
        solution = self._anneal(budget.extra(0.6 * self._annealing_units, "searching modes"))
        if with_designs:
            part = budget.extra(self._design_units, "planning designs")
            needed = {m for m, size in enumerate(self._goal.wanted_sizes, 1) if size}
            for column in design_columns(self._goal, solution, self._most_bits, self._effort, part):
                program.columns.append(column)
                if needed <= column.yields.keys():
                    candidates.append(self._best([column]))
        # From here on, no mode comes to depend on a code that is then left out.
        program.columns = program.without_idle_codes(program.columns, program.solve())
        self._anneal(budget.extra(0.4 * self._annealing_units, "refining modes"))
        candidates.append(self._best(program.columns))
        best = max(candidates, key=scheduled_goodput)
        return replace(
            best, bits_per_symbol=self._most_bits, rivals=rivals, interrupted=budget.interrupted
        )

    def _anneal(self, budget: Budget) -> Solution:
        program, rng, axes = self._program, self._random, self._sharing.axes
        search = AxisSearch(self._sharing.snr_db, program.flows)
        live = {flow for column in program.columns for flow in column.yields}
        idle, solution = 0, program.solve()
        while idle < _IDLE_ROUNDS and budget.left:
            prices = [price * (flow in live) for flow, price in enumerate(solution.prices, 1)]
            used = [axis for column in solution.times for axis in axes.get(column, ())]
            # Enough searches for each solving of the program that they take most of the time.
            for _ in range(8 + len(used) // 4):
                if not budget.spend(_RUN + 700):
                    break
                start = rng.choice(used or [Axis.blank(1)])
                most, heat = self._sharing.axis_bits[0], rng.choice((HOT, WARM))
                if len(start.streams) > _MOST_START_STREAMS or rng.random() < _FRESH_STARTS:
                    bits = rng.choice((start.bits, start.bits + 1, rng.randint(1, most)))
                    start, heat = Axis.blank(min(bits, most)), HOT
                axis, worth = search.anneal(start, prices, _RUN, heat, rng.getrandbits(32))
                if worth:
                    self._offer(axis, used, solution)
            before, solution = solution.time, program.solve()
            budget.spend(3000 + len(program.columns) * len(program.flows) / 3)
            idle = idle + 1 if solution.time > before * (1 - _LEAST_GAIN) else 0
        return solution

    def _offer(self, axis: Axis, used: Sequence[Axis], solution: Solution) -> None:
        """I and Q get the same, unless that would be one bit too many."""
        limits, axes = self._sharing.axis_bits, [axis]
        if len(limits) > 1:
            partners = [each for each in used if each.bits <= limits[1]]
            if axis.bits > limits[1] and not partners:
                return
            axes.append(axis if axis.bits <= limits[1] else self._random.choice(partners))
        column = column_of(axes)
        if column.worth(solution.prices) > 1 + GAIN:
            self._program.columns.append(column)
            self._sharing.axes[column] = axes

    def _best(self, columns: Sequence[Column]) -> Schedule:
        solutions = Thinning(self._program, self._sharing.axes, self.budget).solutions(columns)
        schedules = (self._program.schedule(each) for each in solutions)
        return max(schedules, key=scheduled_goodput)
