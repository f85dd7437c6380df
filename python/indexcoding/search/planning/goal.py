"""What a plan is for, and the rates that a labelled design allows."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ...metrics.in_turn import Group, hardest, sharing, steps_at
from ...metrics.link_model import LEAST_ESN0_DB, SYNCHRONISATION_LOSS_DB, rate_for
from ...model.design import Design
from ...model.plan import HIGHEST_RATE, LOWEST_RATE, Plan
from ...model.problem import Problem
from ...model.receiver import Receiver
from ...support.errors import InputError
from ...support.numbers import checked_number
from ..arguments import Numbers, checked_sizes, checked_snrs

DEFAULT_MARGIN_DB = 0.25
_RATE_STEPS = 200
LOWEST, HIGHEST = float(LOWEST_RATE), float(HIGHEST_RATE)


@dataclass(frozen=True)
class Goal:
    """The highest pace: the code rate of the largest message, if the others keep up with it."""

    problem: Problem
    # For each receiver.
    snr_db: tuple[float, ...]
    margin_db: float
    # For each message, the largest 1.
    sizes: tuple[float, ...]

    @property
    def weakest_first(self) -> list[tuple[Receiver, float]]:
        """Each receiver, with the Es/N0 that its decoder can count on."""
        loss = self.margin_db + SYNCHRONISATION_LOSS_DB
        heard = zip(self.problem.receivers, (snr - loss for snr in self.snr_db), strict=True)
        return sorted(heard, key=lambda pair: pair[1])

    @property
    def least_shares(self) -> tuple[float, ...]:
        """The least rate of each message, over the pace. Tiny ones all have the lowest rate."""
        return tuple(max(size, LOWEST / HIGHEST) for size in self.sizes)

    def pace(self, design: Design, shares: Sequence[float]) -> float:
        groups = groups_for(shares)
        steps = (steps_at(design, receiver, db, groups) for receiver, db in self.weakest_first)
        return min(HIGHEST, *map(hardest, steps))

    def planned(self, design: Design, shares: Sequence[float], pace: float) -> Design:
        rates = (Fraction(math.floor(pace * s * _RATE_STEPS + 1e-9), _RATE_STEPS) for s in shares)
        snr_db = dict(zip((r.name for r in design.receivers), self.snr_db, strict=True))
        plan = Plan((max(rate, LOWEST_RATE) for rate in rates), snr_db, self.margin_db)
        return replace(design, plan=plan)


def goal_of(
    problem: Problem,
    snr_db: Numbers | float,
    margin_db: float | None,
    sizes: Numbers,
    weights: Numbers,
) -> Goal | None:
    """Checks the arguments of `design`. There is no goal unless they or the problem give SNRs."""
    if (snr_db is None and not problem.snr_db) or (isinstance(snr_db, str) and snr_db == "none"):
        if margin_db is not None or sizes is not None:
            raise InputError("a margin and sizes are settings of a plan: give the receivers' SNRs")
        return None
    margin_db = DEFAULT_MARGIN_DB if margin_db is None else margin_db
    goal = Goal(
        problem,
        checked_snrs(snr_db, problem),
        checked_number("the margin in dB", margin_db, 0, 50),
        checked_sizes(sizes, weights, problem),
    )
    snr, name = min(zip(goal.snr_db, (r.name for r in problem.receivers), strict=True))
    if snr - goal.margin_db < LEAST_ESN0_DB:
        raise InputError(
            f"no plan reaches {name} at {snr:g} dB: the link needs {LEAST_ESN0_DB:g} dB to find "
            f"its frames, and the margin of {goal.margin_db:g} dB on top"
        )
    return goal


def groups_for(shares: Sequence[float]) -> list[Group]:
    """A sum's ease is the pace that it allows, which is under the lowest rate if it allows none."""

    def pace(share: float) -> Callable[[float], float]:
        return lambda bits: rate / share if (rate := rate_for(bits)) >= LOWEST else rate

    return [(messages, pace(share)) for share, messages in sharing(shares).items()]
