"""How a design was made and what the search proved. No block depends on any of it."""

import hashlib
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

from ..support.errors import InputError
from .problem import Problem


@dataclass(frozen=True)
class Provenance:
    labelling: str | None = None
    # The receivers' names, the most favoured first.
    priority: tuple[str, ...] = ()
    # For each receiver in file order: no labelling gives it more than this, by the labelling's
    # measure, while the receivers before it in the priority order keep their figures.
    bounds: tuple[float, ...] = ()
    # Only read, from older files, whose seal does not cover the bounds.
    digest: str | None = None
    # Ties the bounds, the minrank and the choice of code to the design; see metrics/proofs.py.
    seal: str | None = None
    # The lower and upper bound on the minrank, if the designer found the code.
    minrank: tuple[int, ...] = ()
    # If the code was chosen with the labelling: whether no other code of its length does better.
    code_proved: bool | None = None
    # The objective of min-error, with the weights in file order.
    esn0_db: float | None = None
    weights: tuple[float, ...] = ()
    worst_receiver: bool = False
    interrupted: bool = False
    # If a plan was made for messages of unequal sizes: each one's size over the largest.
    sizes: tuple[float, ...] = ()

    @property
    def measure(self) -> str:
        """The figure that `bounds` limits."""
        return "interset2" if self.labelling == "interset" else "dmin2"

    def to_json(self) -> dict[str, Any]:
        """Leaves out what is at its default."""
        defaults = asdict(Provenance())
        return {
            key: list(value) if isinstance(value, tuple) else value
            for key, value in asdict(self).items()
            if value != defaults[key]
        }

    @classmethod
    def from_json(cls, data: object, problem: Problem) -> "Provenance":
        """Checks every key that it knows, and passes over those of later releases."""
        if not isinstance(data, dict):
            raise InputError("provenance must be a mapping")
        fields: dict[str, Any] = {}
        for key, (valid, expected) in _checks(problem).items():
            if key not in data:
                continue
            if not valid(value := data[key]):
                raise InputError(f"provenance: {key} must be {expected}")
            fields[key] = tuple(value) if isinstance(value, list) else value
        return cls(**fields)


def _checks(problem: Problem) -> dict[str, tuple[Callable[[Any], bool], str]]:
    names = sorted(receiver.name for receiver in problem.receivers)

    def text(value: Any) -> bool:
        return isinstance(value, str) and value.isprintable()

    def number(value: Any) -> bool:
        return type(value) in (int, float) and -1e300 < value < 1e300

    def list_of(valid: Callable[[Any], bool], count: int, value: Any) -> bool:
        return isinstance(value, list) and len(value) == count and all(map(valid, value))

    def amounts(value: Any, count: int = len(names)) -> bool:
        return list_of(number, count, value) and min(value) >= 0

    def order(value: Any) -> bool:
        return list_of(text, len(names), value) and sorted(value) == names

    def interval(value: Any) -> bool:
        whole = list_of(lambda end: type(end) is int, 2, value)
        return whole and 1 <= value[0] <= value[1] <= problem.messages

    flag = (lambda value: isinstance(value, bool), "true or false")
    per_receiver = (amounts, "a number, 0 or more, for each receiver")
    return {
        "labelling": (text, "text"),
        "priority": (order, "a list that names each receiver once"),
        "bounds": per_receiver,
        "digest": (text, "text"),
        "seal": (text, "text"),
        "minrank": (interval, "a lower and an upper bound, from 1 to the number of messages"),
        "code_proved": flag,
        "esn0_db": (number, "a number"),
        "weights": per_receiver,
        "worst_receiver": flag,
        "interrupted": flag,
        "sizes": (
            lambda value: amounts(value, problem.messages),
            "a number, 0 or more, for each message",
        ),
    }


def digest_of(*facts: object) -> str:
    """Stored beside a claim, so that an edit to the facts behind it shows."""
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]
