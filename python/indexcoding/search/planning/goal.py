"""What a plan is for, and the rates that a labelled design allows."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from operator import itemgetter

import numpy as np

from ...metrics.in_turn import Group, hardest, sharing, steps_at, surplus_groups
from ...metrics.link_model import LEAST_ESN0_DB, needs_of, planned_goodput, rate_for, usable_esn0_db
from ...metrics.sum_information import sum_information
from ...model.design import Design
from ...model.plan import HIGHEST_RATE, LEVEL_DB, LOWEST_RATE, PEAK_MAGNITUDE, Plan, checked_lengths
from ...model.problem import Problem
from ...model.receiver import Receiver, wanted_by
from ...model.signal_sets import signal_set
from ...support.errors import InputError
from ...support.numbers import checked_number
from ..arguments import Numbers, checked_sizes, checked_snrs, checked_weights, sizes_by_message

# Covers the error of the predictions on AWGN.
DEFAULT_MARGIN_DB = 0.25
# Sizes up to this, such as 3 and 1 or percentages, are not taken for bytes.
LARGEST_PROPORTION = 100
# Rates are multiples of one over this, which puts them about 0.06 dB apart.
_RATE_STEPS = 200
_LOWEST_STEP = int(LOWEST_RATE * _RATE_STEPS)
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
    # Their bytes, if those are known.
    lengths: tuple[int, ...] = ()
    # The receivers of weight 0, or who want only what is empty.
    unserved: frozenset[str] = frozenset()

    @property
    def usable_snr_db(self) -> list[float]:
        """For each receiver, the Es/N0 that its decoder can count on."""
        return [usable_esn0_db(max(snr - self.margin_db, LEAST_ESN0_DB)) for snr in self.snr_db]

    @property
    def weakest_first(self) -> list[tuple[Receiver, float]]:
        """Each receiver that is to be served, with its usable Es/N0."""
        heard = zip(self.problem.receivers, self.usable_snr_db, strict=True)
        return sorted(
            ((r, db) for r, db in heard if r.name not in self.unserved), key=itemgetter(1)
        )

    @property
    def snr_by_name(self) -> dict[str, float]:
        return dict(zip((r.name for r in self.problem.receivers), self.snr_db, strict=True))

    @property
    def wanted_sizes(self) -> tuple[float, ...]:
        """With 0 for a message that nobody wants."""
        wanted = wanted_by(self.problem.receivers)
        return tuple(size * (m in wanted) for m, size in enumerate(self.sizes, 1))

    def restricted(self, messages: Iterable[int]) -> "Goal":
        """As if nobody wanted the others."""
        kept, problem = set(messages), self.problem
        heard = {
            Receiver(receiver.name, wants, receiver.knows): snr
            for receiver, snr in zip(problem.receivers, self.snr_db, strict=True)
            if (wants := kept.intersection(receiver.wants))
        }
        code = problem.code if tuple(heard) == problem.receivers else None
        smaller = Problem(heard, problem.messages, code)
        return Goal(smaller, tuple(heard.values()), self.margin_db, self.sizes)

    @property
    def least_shares(self) -> tuple[float, ...]:
        """The least rate of each message, over the pace. Tiny ones all have the lowest rate."""
        return tuple(max(size, LOWEST / HIGHEST) for size in self.sizes)

    @cached_property
    def highest_pace(self) -> float:
        """No sum of bits tells a receiver more than a BPSK symbol of its own would."""
        bpsk, shares = signal_set("bpsk", 1), self.least_shares
        return min(
            rate_for(sum_information(bpsk, (0,), db)[1]) / max(shares[m - 1] for m in r.wants)
            for r, db in self.weakest_first
        )

    def planned(self, design: Design, shares: Sequence[float]) -> Design | None:
        """At the highest rates that reach every receiver, if any do."""
        # Points that would clip at the usual level go out weaker, and are heard so.
        peak = max(np.abs(design.points).max() / PEAK_MAGNITUDE, 1)
        back_off_db = math.ceil(2000 * math.log10(peak)) / 100
        weaker = replace(self, snr_db=tuple(db - back_off_db for db in self.snr_db))
        return weaker._rated(design, shares, LEVEL_DB - back_off_db)

    def _rated(self, design: Design, shares: Sequence[float], level_db: float) -> Design | None:
        # Long blocks allow this pace. Those that the rates lead to may be shorter and need more.
        pace = min(HIGHEST, *self._eases(design, groups_for(shares)))
        for step in range(math.floor(pace * _RATE_STEPS + 1e-9), _LOWEST_STEP - 1, -1):
            steps = (max(math.floor(step * share + 1e-9), _LOWEST_STEP) for share in shares)
            rates = [Fraction(count, _RATE_STEPS) for count in steps]
            needs = needs_of(design, [float(rate) for rate in rates])
            if all(surplus >= 0 for surplus in self._eases(design, surplus_groups(needs))):
                snr_db = {k: db for k, db in self.snr_by_name.items() if k not in self.unserved}
                return replace(design, plan=Plan(rates, snr_db, self.margin_db, level_db))
        return None

    def goodput(self, design: Design) -> float:
        """Of the largest message, while every other keeps up."""
        return planned_goodput(design, self.sizes)

    def out_of_reach(self, cause: str) -> InputError:
        snr, name = min((db, k) for k, db in self.snr_by_name.items() if k not in self.unserved)
        return InputError(
            f"no plan reaches {name} at {snr:g} dB with a margin of {self.margin_db:g} dB: {cause}"
        )

    def _eases(self, design: Design, groups: Sequence[Group]) -> Iterator[float]:
        return (hardest(steps_at(design, r, db, groups)) for r, db in self.weakest_first)


def goal_of(
    problem: Problem,
    snr_db: Numbers | float,
    margin_db: float | None,
    sizes: Numbers,
    weights: Numbers,
    sizes_in_bytes: bool = False,
) -> Goal | None:
    """Checks the arguments of `design`. There is no goal unless they or the problem give SNRs."""
    if (snr_db is None and not problem.snr_db) or (isinstance(snr_db, str) and snr_db == "none"):
        if margin_db is not None or sizes is not None:
            raise InputError("a margin and sizes are settings of a plan: give the receivers' SNRs")
        return None
    margin_db = DEFAULT_MARGIN_DB if margin_db is None else margin_db
    lengths: tuple[int, ...] = ()
    if sizes is None and weights is None and problem.sizes:
        sizes = lengths = problem.sizes
    elif sizes is not None and sizes_in_bytes:
        given = sizes_by_message(sizes, problem)
        if max(given) > LARGEST_PROPORTION:
            lengths = checked_lengths(math.ceil(size) for size in given)
        sizes = given
    shares = checked_sizes(sizes, weights, problem)
    unserved = frozenset(
        receiver.name
        for receiver, weight in zip(
            problem.receivers, checked_weights(weights, problem), strict=True
        )
        if not weight or not any(shares[message - 1] for message in receiver.wants)
    )
    margin_db = checked_number("the margin in dB", margin_db, 0, 50)
    goal = Goal(problem, checked_snrs(snr_db, problem), margin_db, shares, lengths, unserved)
    if any(
        db - margin_db < LEAST_ESN0_DB for k, db in goal.snr_by_name.items() if k not in unserved
    ):
        raise goal.out_of_reach(f"the link needs {LEAST_ESN0_DB:g} dB to find its frames")
    return goal


def groups_for(shares: Sequence[float]) -> list[Group]:
    """A sum's ease is the pace that it allows, which is under the lowest rate if it allows none."""

    def pace(share: float) -> Callable[[float], float]:
        return lambda bits: rate / share if (rate := rate_for(bits)) >= LOWEST else rate

    return [(messages, pace(share)) for share, messages in sharing(shares).items()]
