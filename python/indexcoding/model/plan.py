"""The FEC rates that were chosen for the receivers' SNRs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational

from ..support.errors import InputError
from ..support.numbers import checked_number
from .problem import Problem

LOWEST_RATE, HIGHEST_RATE = Fraction(1, 5), Fraction(9, 10)
MAX_SNR_DB = 150.0


@dataclass(frozen=True, init=False)
class Plan:
    """A code rate for each message, and the Es/N0 by receiver and the margin that led to them."""

    code_rates: tuple[Fraction, ...]
    snr_db: Mapping[str, float]
    margin_db: float

    def __init__(
        self, code_rates: Iterable[Fraction], snr_db: Mapping[str, float], margin_db: float = 0.0
    ) -> None:
        rates = tuple(_checked_rate(rate, message) for message, rate in enumerate(code_rates, 1))
        snrs = {name: _decibels(f"the SNR of {name!r}", snr) for name, snr in snr_db.items()}
        object.__setattr__(self, "code_rates", rates)
        object.__setattr__(self, "snr_db", snrs)
        object.__setattr__(self, "margin_db", _decibels("the margin", margin_db))

    def check_fits(self, problem: Problem) -> None:
        if len(self.code_rates) != problem.messages:
            raise InputError(
                f"plan: there are {len(self.code_rates)} code rates for {problem.messages} messages"
            )
        if strangers := self.snr_db.keys() - {receiver.name for receiver in problem.receivers}:
            raise InputError(f"plan: there is no receiver {min(map(repr, strangers))}")

    def __hash__(self) -> int:
        return hash((self.code_rates, frozenset(self.snr_db.items()), self.margin_db))


def _checked_rate(rate: object, message: int) -> Fraction:
    if not isinstance(rate, Rational) or not LOWEST_RATE <= Fraction(rate) <= HIGHEST_RATE:
        raise InputError(
            f"plan: the code rate of x{message} must be a fraction "
            f"from {LOWEST_RATE} to {HIGHEST_RATE}, not {rate}"
        )
    return Fraction(rate)


def _decibels(what: str, value: object) -> float:
    return checked_number(f"plan: {what} in dB", value, -MAX_SNR_DB, MAX_SNR_DB)
