"""Checks the arguments of `design` and `minrank`."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ..model.problem import Problem
from ..model.receiver import Receiver, wanted_by
from ..model.signal_sets import MAX_LENGTH
from ..support.errors import InputError
from ..support.numbers import checked_number, checked_snr_db, whole_number
from ..support.text_input import located
from ..support.words import first_few

Priority = str | int | Iterable[str | int] | None
# One for each receiver or message: by name or number, in order, or as text such as "R1=2,R2=0".
Numbers = str | Mapping[Any, float] | Iterable[float] | None

_NUMBER = r"\s*[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?\s*"
# Stands for all that are not named.
_REST = "rest"


def checked_effort(effort: float) -> float:
    return checked_number("effort", effort, 0.001, 1e6)


def checked_length(length: int, problem: Problem) -> int:
    length = whole_number("length", length, 1, None)
    if length > problem.messages:
        raise InputError(
            f"length {length} is too long: a code has at most one bit for each of the "
            f"{problem.messages} messages"
        )
    return length


def checked_bits_per_symbol(bits: int | None) -> int | None:
    return None if bits is None else whole_number("bits per symbol", bits, 1, MAX_LENGTH)


def favoured_receivers(priority: Priority, problem: Problem) -> list[Receiver]:
    """Reads a list of names or numbers, or text such as "R2,R1"."""
    if priority is None or (isinstance(priority, str) and not priority.strip()):
        return []
    if isinstance(priority, str):
        priority = _split_at_commas(priority, problem)
    receivers: dict[str, Receiver] = {}
    with located("priority"):
        for item in priority if isinstance(priority, Iterable) else [priority]:
            if (receiver := problem.receiver(item)).name in receivers:
                raise InputError(f"receiver {receiver.name} is listed twice")
            receivers[receiver.name] = receiver
    return list(receivers.values())


def checked_weights(weights: Numbers, problem: Problem) -> tuple[float, ...]:
    """One weight for each receiver in file order. Those left out of a mapping or "R1=2" have 1."""
    given = _by_receiver("weights", weights, problem, "R1=10,R7=0")
    checked = tuple(
        checked_number(f"the weight of {receiver.name}", given.get(receiver.name, 1), 0, 1e100)
        for receiver in problem.receivers
    )
    if not any(checked):
        raise InputError("weights: at least one must be above 0")
    return checked


def checked_snrs(snr_db: Numbers | float, problem: Problem) -> tuple[float, ...]:
    """One Es/N0 for each receiver in file order, from the problem where `snr_db` has none."""
    given = {**problem.snr_db, **_by_receiver("snr", snr_db, problem, "R1=0,R2=4")}
    if missing := [receiver.name for receiver in problem.receivers if receiver.name not in given]:
        raise InputError(
            f"snr: none is given for {first_few(missing)}; {_REST}=DB gives them all one"
        )
    return tuple(
        checked_snr_db(f"the SNR of {receiver.name} in dB", given[receiver.name])
        for receiver in problem.receivers
    )


def checked_sizes(sizes: Numbers, weights: Numbers, problem: Problem) -> tuple[float, ...]:
    """For each message, its size over the largest, or the weight of those who want it."""
    if sizes is not None and weights is not None:
        raise InputError("give the messages' sizes or the receivers' weights, not both")
    wanted = dict.fromkeys(wanted_by(problem.receivers), 0.0)
    if sizes is None:
        for receiver, weight in zip(
            problem.receivers, checked_weights(weights, problem), strict=True
        ):
            wanted.update({message: max(wanted[message], weight) for message in receiver.wants})
    else:
        given = sizes_by_message(sizes, problem)
        wanted = {message: given[message - 1] for message in wanted}
    if not (largest := max(wanted.values())):
        raise InputError("sizes: at least one wanted message must be larger than 0")
    # A message that nobody wants must not force a rate of its own on the sums that it is in.
    unwanted = largest if len(set(wanted.values())) == 1 else 0
    return tuple(wanted.get(m, unwanted) / largest for m in range(1, problem.messages + 1))


def sizes_by_message(sizes: Numbers, problem: Problem) -> list[float]:
    """As given, by number or by a file's name, with 0 for a message that nobody wants."""
    wanted = wanted_by(problem.receivers)
    names = [problem.name_of(message) for message in range(1, problem.messages + 1)]
    given = _by_name("sizes", sizes, names, _message_name(names), "x1=2e3,x2=50e3")
    if missing := [names[m - 1] for m in sorted(wanted) if given.get(names[m - 1]) is None]:
        raise InputError(f"sizes: none is given for {missing[0]}; {_REST}=SIZE covers it")
    return [
        checked_number(f"the size of {name}", given[name], 0, 1e100) if message in wanted else 0
        for message, name in enumerate(names, 1)
    ]


def _message_name(names: list[str]) -> Callable[[Any], str]:
    by_key = {f"{x}{m}": name for m, name in enumerate(names, 1) for x in ("", "x")}
    by_key |= {name: name for name in names}

    def name_of(key: Any) -> str:
        if str(key) not in by_key:
            raise InputError(f"there is no message {key!r}: give one from x1 to x{len(names)}")
        return by_key[str(key)]

    return name_of


def _by_receiver(what: str, values: Any, problem: Problem, example: str) -> dict[str, Any]:
    names = [receiver.name for receiver in problem.receivers]
    return _by_name(what, values, names, lambda key: problem.receiver(key).name, example)


def _by_name(
    what: str, values: Any, names: list[str], name_of: Callable[[Any], str], example: str
) -> dict[str, Any]:
    """Reads a mapping, a list, one number for all, or the text of any of these."""
    pairs: list[tuple[Any, Any]] = []
    if isinstance(values, str) and re.fullmatch(rf"{_NUMBER}(,{_NUMBER})*", values):
        numbers = [float(number) for number in values.split(",")]
        values = numbers if len(numbers) > 1 else numbers[0]
    if isinstance(values, Mapping):
        pairs = list(values.items())
    elif isinstance(values, str):
        pairs = _pairs_in_text(what, values, example)
    elif isinstance(values, Iterable):
        if len(listed := list(values)) != len(names):
            raise InputError(
                f"{what} must map names to numbers, or list {len(names)} numbers, not {len(listed)}"
            )
        return dict(zip(names, listed, strict=True))
    elif values is not None:
        return dict.fromkeys(names, values)
    given: dict[str, Any] = {}
    with located(what):
        for key, value in pairs:
            if (name := key if key == _REST else name_of(key)) in given:
                raise InputError(f"{name} is listed twice")
            given[name] = value
    rest = dict.fromkeys(names, given.pop(_REST)) if _REST in given and _REST not in names else {}
    return rest | given


def _pairs_in_text(what: str, text: str, example: str) -> list[tuple[str, float]]:
    pairs, rest = [], text.strip()
    while rest:
        if not (match := re.match(rf"(.+?)=({_NUMBER})(?:,|$)", rest)):
            raise InputError(f"{what}: expected NAME=NUMBER, as in {example}, not {rest!r}")
        pairs.append((match[1].strip(), float(match[2])))
        rest = rest[match.end() :]
    return pairs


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
