"""Simulated annealing on the labels, the basis, the grouping and the messages' shares."""

import math
import random
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...metrics.in_turn import Step, easiest_first, hardest
from ...metrics.sum_information import RankedSums
from ...metrics.sums import every_sum
from ...model import gf2
from ...model.gf2 import members, packed
from ..budget import Budget
from .goal import Goal, groups_for
from .layout import Labels, Layout

# The search lowers a sum of paces to this negative power: nearly the slowest alone, but smooth.
_SHARPNESS = 40
# At first it will often give up this share of the pace. From 0.006 to 0.015 does about as well.
_FIRST_HEAT = 0.01
# With more distinct SNRs than this, the search rounds them to half decibels to share its work.
_MOST_SNRS = 16
# Past this pace, even the highest code rate has plenty to spare.
_AMPLE = 0.97
# The search's quick integration may leave it this far short of a bound that it has reached.
_NEARLY = 0.995


class _Listener(NamedTuple):
    knows: int
    wants: int
    esn0_db: float


class _Outcome(NamedTuple):
    penalty: float
    pace: float
    steps: list[Step]


class Annealing:
    """One search, which can be taken up again. `best` is the layout of the highest `pace` yet."""

    def __init__(self, goal: Goal, keep_labels: bool = False) -> None:
        heard = goal.weakest_first
        if len({db for _, db in heard}) > _MOST_SNRS:
            heard = [(receiver, round(2 * db) / 2) for receiver, db in heard]
        listeners = (_Listener(packed(r.knows), packed(r.wants), db) for r, db in heard)
        self._listeners = list(dict.fromkeys(listeners))
        self._least_shares, self._keep_labels = goal.least_shares, keep_labels
        self._enough = min(_AMPLE, _NEARLY * goal.highest_pace)
        self._rng = random.Random(0)
        self.pace = 0.0
        self.best: Layout
        self._best_outcomes: list[_Outcome] = []

    def begin(self, layouts: Iterable[Layout], least_pace: float, budget: Budget) -> bool:
        """Starts from the best of these, if any is faster than `least_pace`."""
        for layout in layouts:
            outcomes = []
            for listener in self._listeners:
                outcomes.append(self._outcome(layout, listener, budget))
                if outcomes[-1].pace <= max(self.pace, least_pace):
                    break
            else:
                self._record(layout, outcomes)
        return self.pace > 0

    @property
    def finished(self) -> bool:
        return self.pace >= self._enough

    def run(self, budget: Budget) -> None:
        layout, outcomes, units = self.best, self._best_outcomes, budget.left
        if len(set(self._least_shares)) == 1 and (
            self._keep_labels or len(layout.symbols[0]) == len(layout.symbols) == 1
        ):
            return
        while not self.finished and budget.spend(40 + len(outcomes)):
            moved, changed = self._move(layout, outcomes)
            affected = [
                who
                for who, outcome in enumerate(outcomes)
                if any(step.symbol in changed for step in outcome.steps)
            ]
            affected.sort(key=lambda who: -outcomes[who].penalty)
            heat = _SHARPNESS * _FIRST_HEAT * budget.left / units
            allowed = sum(outcomes[who].penalty for who in affected)
            allowed *= math.exp(heat * self._rng.expovariate(1))
            trial = outcomes.copy()
            for who in affected:
                trial[who] = self._outcome(moved, self._listeners[who], budget)
                if (allowed := allowed - trial[who].penalty) < 0:
                    break
            else:
                layout, outcomes = moved, trial
                self._record(layout, outcomes)

    def _record(self, layout: Layout, outcomes: list[_Outcome]) -> None:
        if (pace := min(outcome.pace for outcome in outcomes)) >= self.pace:
            self.pace, self.best, self._best_outcomes = pace, layout, outcomes

    def _outcome(self, layout: Layout, listener: _Listener, budget: Budget) -> _Outcome:
        def information(symbol: int, known: tuple[int, ...]) -> RankedSums:
            budget.spend(12 + len(layout.labels[symbol].points) / 6)
            return layout.labels[symbol].information(known, listener.esn0_db, budget)

        groups = groups_for(layout.shares)
        steps = easiest_first(layout.symbols, listener.knows, listener.wants, information, groups)
        budget.spend(10 + len(layout.symbols) * (1 + len(steps) / 3) + len(groups))
        if (pace := hardest(steps)) < 1e-6:
            return _Outcome(math.inf, 0, steps)
        # The other steps count a little, or one who needs many would show no gain from most moves.
        others = sum(step.ease**-_SHARPNESS for step in steps) / 8
        return _Outcome(pace**-_SHARPNESS + others, pace, steps)

    def _move(self, layout: Layout, outcomes: list[_Outcome]) -> tuple[Layout, set[int]]:
        """A change to something that holds a slow receiver back, and the symbols touched."""
        rng = self._rng
        (outcome,) = rng.choices(outcomes, [outcome.penalty**0.25 for outcome in outcomes])
        step = min(outcome.steps) if rng.random() < 0.7 else rng.choice(outcome.steps)
        if len(set(self._least_shares)) > 1 and (self._keep_labels or rng.random() < 0.15):
            return self._with_other_shares(layout, step)
        here, symbols, labels = step.symbol, layout.symbols.copy(), layout.labels.copy()
        ours = symbols[here] = symbols[here].copy()
        changed, mine = {here}, rng.randrange(len(ours))
        if len(symbols) > 1 and (len(ours) == 1 or rng.random() < 0.35):
            there = (here + rng.randrange(1, len(symbols))) % len(symbols)
            theirs = symbols[there] = symbols[there].copy()
            changed.add(there)
            other, kind = rng.randrange(len(theirs)), rng.random()
            if kind < 0.6:
                ours[mine], theirs[other] = theirs[other], ours[mine]
            elif kind < 0.8:
                ours[mine] ^= theirs[other]
            else:
                theirs[other] ^= ours[mine]
        elif len(ours) == 1:
            pass
        elif len(ours) == 2 or rng.random() < 0.1 * len(ours) - 0.15:
            # Every labelling of four points is a change of basis.
            other = (mine + rng.randrange(1, len(ours))) % len(ours)
            if rng.random() < 0.3:
                ours[mine], ours[other] = ours[other], ours[mine]
            else:
                ours[mine] ^= ours[other]
        else:
            labels[here] = self._exchanged(labels[here])
        return Layout(symbols, labels, layout.shares), changed

    def _exchanged(self, labels: Labels) -> Labels:
        """Two labels exchange their points, or two cosets of labels."""
        rng, points = self._rng, labels.points
        size = len(points)
        first = rng.randrange(size)
        nearest_first = np.argsort(abs(points - points[first]).round(6), kind="stable")
        second = nearest_first[1 + int((size - 1) * rng.random() ** 2)]
        dimension = 0 if rng.random() < 0.5 else rng.randrange(1, size.bit_length() - 2)
        # The label of the farthest point is often the one that a weak receiver's bit leads to.
        shifts = [first ^ int(nearest_first[-1])] * (rng.random() < 0.5)
        shifts += [rng.randrange(size) for _ in range(dimension)]
        coset = np.array(every_sum(gf2.independent(shifts[:dimension])))
        moved = points.copy()
        moved[first ^ coset], moved[second ^ coset] = points[second ^ coset], points[first ^ coset]
        return Labels(labels.modulation, moved)

    def _with_other_shares(self, layout: Layout, step: Step) -> tuple[Layout, set[int]]:
        """Some messages of one sum take their own least share, or that of a neighbour."""
        rng, shares = self._rng, list(layout.shares)
        bits = layout.symbols[step.symbol]
        messages = list(members(step.terms if rng.random() < 0.5 else rng.choice(bits)))
        if rng.random() < 0.5:
            messages = [rng.choice(messages)]
        neighbour = rng.choice(list(members(rng.choice(bits))))
        least = max(self._least_shares[message - 1] for message in messages)
        share = least if rng.random() < 0.5 else max(least, shares[neighbour - 1])
        for message in messages:
            shares[message - 1] = share
        touched = packed(messages)
        changed = {s for s, each in enumerate(layout.symbols) if any(b & touched for b in each)}
        return layout._replace(shares=tuple(shares)), changed
