"""FECs and LDPC code rates as users give them."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from numbers import Real

from ..support.errors import InputError
from .design import Design
from .plan import HIGHEST_RATE, LOWEST_RATE

FECS = ("cc", "none", "ldpc")
SIMULATED_FECS = ("none", "ldpc")


def code_rates(design: Design, given: object) -> list[float]:
    """Each message's rate, from one rate or one for each; or with None, the plan's or else 1/2."""
    if given is None:
        given = design.plan.code_rates if design.plan else Fraction(1, 2)
    rates = [_rate(item) for item in _listed(given)]
    if len(rates) not in (1, design.messages):
        each = f", or one for each of the {design.messages} messages" * (design.messages > 1)
        raise InputError(f"give one code rate{each}, not {len(rates)}")
    return rates * (design.messages // len(rates))


def simulated_rates(design: Design, given: object) -> list[float]:
    """The same, but a schedule's mode keeps its plan's rates, which have a wider range."""
    if given is None and design.plan:
        return [float(rate) for rate in design.plan.code_rates]
    return code_rates(design, given)


def _listed(code_rate: object) -> list[object]:
    if isinstance(code_rate, str):
        return list(code_rate.split(","))
    if isinstance(code_rate, Iterable) and not isinstance(code_rate, Mapping | set | bytes):
        return list(code_rate)
    return [code_rate]


def _rate(value: object) -> float:
    try:
        if isinstance(value, str):
            top, slash, bottom = value.partition("/")
            rate = float(top) / float(bottom if slash else 1)
        else:
            rate = float(value) if isinstance(value, Real) else 0
    except (ValueError, ArithmeticError):
        rate = 0
    if not float(LOWEST_RATE) <= rate <= float(HIGHEST_RATE):
        raise InputError(
            f"a code rate must be from {LOWEST_RATE} to {HIGHEST_RATE}, such as 2/3 or 0.4, "
            f"not {value!r}"
        )
    return rate
