"""Checks of the numbers that users give."""

from numbers import Real
from typing import Any

from .errors import InputError

MAX_SNR_DB = 150.0


def checked_number(what: str, value: Any, lowest: float, highest: float) -> float:
    if not _within(value, lowest, highest):
        raise InputError(f"{what} must be a number from {lowest:g} to {highest:g}, not {value!r}")
    return float(value)


def checked_snr_db(what: str, value: Any) -> float:
    """One to design or plan for."""
    return checked_number(what, value, -50, MAX_SNR_DB)


def whole_number(what: str, value: Any, lowest: int = 0, highest: int | None = 2**32 - 1) -> int:
    """Accepts 1e6 as well as 1000000. With no `highest`, all that fits in 63 bits will do."""
    if not _within(value, lowest, 2**63 - 1 if highest is None else highest) or value % 1:
        span = f", {lowest} or more" if highest is None else f" from {lowest} to {highest}"
        raise InputError(f"{what} must be a whole number{span}, not {value!r}")
    return int(value)


def _within(value: Any, lowest: float, highest: float) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and lowest <= value <= highest  # type: ignore[operator]
