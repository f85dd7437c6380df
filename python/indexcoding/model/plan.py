"""The FEC rates that were chosen for the receivers' SNRs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational
from typing import ClassVar

from ..support.errors import InputError
from ..support.numbers import MAX_SNR_DB, checked_number, whole_number
from .problem import Problem

LOWEST_RATE, HIGHEST_RATE = Fraction(1, 5), Fraction(9, 10)
# The mean power in dBFS of all that is planned, so that one measurement serves any constellation.
# With points of up to this magnitude, no sequence of pulses then passes 0.9.
LEVEL_DB, PEAK_MAGNITUDE = -11.5, 2.0


@dataclass(frozen=True, init=False)
class Plan:
    """A code rate for each message, and the Es/N0 by receiver and the margin that led to them."""

    code_rates: tuple[Fraction, ...]
    snr_db: Mapping[str, float]
    margin_db: float
    # The mean power in dBFS. Without it, the signal is as strong as its peaks allow.
    level_db: float | None

    RATES: ClassVar = LOWEST_RATE, HIGHEST_RATE

    def __init__(
        self,
        code_rates: Iterable[Fraction],
        snr_db: Mapping[str, float],
        margin_db: float = 0.0,
        level_db: float | None = None,
    ) -> None:
        rates = tuple(self._checked_rate(*each) for each in enumerate(code_rates, 1))
        snrs = {name: _decibels(f"the SNR of {name!r}", snr) for name, snr in snr_db.items()}
        level = None if level_db is None else checked_level(level_db)
        object.__setattr__(self, "code_rates", rates)
        object.__setattr__(self, "snr_db", snrs)
        object.__setattr__(self, "margin_db", _decibels("the margin", margin_db))
        object.__setattr__(self, "level_db", level)

    def check_fits(self, problem: Problem) -> None:
        if len(self.code_rates) != problem.messages:
            raise InputError(
                f"plan: there are {len(self.code_rates)} code rates for {problem.messages} messages"
            )
        if strangers := self.snr_db.keys() - {receiver.name for receiver in problem.receivers}:
            raise InputError(f"plan: there is no receiver {min(map(repr, strangers))}")

    def __hash__(self) -> int:
        return hash((self.code_rates, frozenset(self.snr_db.items()), self.margin_db))

    def _checked_rate(self, message: int, rate: object) -> Fraction:
        lowest, highest = self.RATES
        if not isinstance(rate, Rational) or not lowest <= Fraction(rate) <= highest:
            raise InputError(
                f"plan: the code rate of x{message} must be a fraction "
                f"from {lowest} to {highest}, not {rate}"
            )
        return Fraction(rate)


class ModePlan(Plan):
    """That of a schedule's mode, whose frames allow more rates."""

    RATES: ClassVar = Fraction(1, 10), Fraction(15, 16)


def checked_level(level_db: object) -> float:
    return checked_number("the level in dBFS", level_db, -60, 0)


def checked_lengths(lengths: Iterable[object]) -> tuple[int, ...]:
    return tuple(whole_number("a length in bytes", length, 0, 2**48 - 1) for length in lengths)


def _decibels(what: str, value: object) -> float:
    return checked_number(f"plan: {what} in dB", value, -MAX_SNR_DB, MAX_SNR_DB)
