"""Checks the arguments of `design` and `minrank`."""

import re
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

from ..model.problem import Problem
from ..model.receiver import Receiver
from ..model.signal_sets import check_length
from ..support.errors import InputError
from ..support.numbers import checked_number

Priority = str | int | Iterable[str | int] | None
Weights = str | Mapping[Any, float] | Iterable[float] | None


def check_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(
            f"expected a problem, from load_problem() or example(), not {type(problem).__name__}"
        )


def checked_effort(effort: float) -> float:
    return checked_number("effort", effort, 0.001, 1e6)


def checked_length(length: int, problem: Problem) -> int:
    if isinstance(length, bool) or not isinstance(length, Integral) or length < 1:
        raise InputError(f"length must be a whole number, 1 or more, not {length!r}")
    if length > problem.messages:
        raise InputError(
            f"length {length} is too long: a code has at most one bit for each of the "
            f"{problem.messages} messages"
        )
    check_length(length)
    return int(length)


def favoured_receivers(priority: Priority, problem: Problem) -> list[Receiver]:
    """Reads a list of names or numbers, or text such as "R2,R1"."""
    if priority is None or (isinstance(priority, str) and not priority.strip()):
        return []
    if isinstance(priority, str):
        return _distinct("priority", _split_at_commas(priority, problem), problem)
    return _distinct(
        "priority", priority if isinstance(priority, Iterable) else [priority], problem
    )


def checked_weights(weights: Weights, problem: Problem) -> tuple[float, ...]:
    """One weight for each receiver in file order. Those left out of a mapping or "R1=2" have 1."""
    if weights is None or isinstance(weights, str):
        weights = _weights_in_text(weights or "", problem)
    if isinstance(weights, Mapping):
        given = dict(zip(_distinct("weights", weights, problem), weights.values(), strict=True))
        values = [given.get(receiver, 1) for receiver in problem.receivers]
    else:
        values = list(weights) if isinstance(weights, Iterable) else []
    if len(values) != len(problem.receivers):
        raise InputError(
            f"weights must map receivers to numbers, or list {len(problem.receivers)} numbers"
        )
    checked = tuple(
        checked_number(f"the weight of {receiver.name}", value, 0, 1e100)
        for receiver, value in zip(problem.receivers, values, strict=True)
    )
    if not any(checked):
        raise InputError("weights: at least one must be above 0")
    return checked


def _weights_in_text(text: str, problem: Problem) -> dict[str, float]:
    pairs, rest = [], text.strip()
    while rest:
        if not (
            match := re.match(
                r"(.+?)=\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(?:,|$)", rest
            )
        ):
            raise InputError(f"weights: expected NAME=NUMBER, as in R1=10,R7=0, not {rest!r}")
        pairs.append((match[1].strip(), float(match[2])))
        rest = rest[match.end() :]
    _distinct("weights", (name for name, _ in pairs), problem)
    return dict(pairs)


def _split_at_commas(text: str, problem: Problem) -> list[str]:
    """Keeps together a name that has commas of its own."""
    names = {receiver.name for receiver in problem.receivers}
    pieces, items = text.split(","), []
    while pieces:
        longest = min(len(pieces), 1 + max(name.count(",") for name in names))
        joined = {count: ",".join(pieces[:count]).strip() for count in range(longest, 0, -1)}
        count = next((count for count, item in joined.items() if item in names), 1)
        items.append(joined[count])
        del pieces[:count]
    return items


def _distinct(what: str, items: Iterable[str | int], problem: Problem) -> list[Receiver]:
    receivers: dict[str, Receiver] = {}
    for item in items:
        try:
            receiver = problem.receiver(item)
        except InputError as error:
            raise InputError(f"{what}: {error}") from None
        if receiver.name in receivers:
            raise InputError(f"{what}: receiver {receiver.name} is listed twice")
        receivers[receiver.name] = receiver
    return list(receivers.values())
