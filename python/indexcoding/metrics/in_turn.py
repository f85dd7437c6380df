"""Multistage decoding: a receiver decodes the easiest sum of coded bits, takes it off, and goes on.

A sum of one symbol's bits is a codeword when, with all that is known taken off, its messages share
a code rate. Knowing more never makes a sum harder, so easiest first is the best order there is.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cache, lru_cache, partial, reduce
from operator import add, or_
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..model.channel_model import Channel
from ..model.design import Design
from ..model.gf2 import members, packed
from ..model.receiver import Receiver
from ..support.numbers import MAX_SNR_DB
from .fading import fading_nodes
from .sum_information import RankedSums, ranked, sum_information
from .sums import Symbols, every_sum, linked, symbols_of, telling

# Given a symbol's number and its known sums.
Information = Callable[[int, tuple[int, ...]], RankedSums]
# Messages that share a code, and how easy a sum of them is, rising with its information.
Group = tuple[int, Callable[[float], float]]
Key = TypeVar("Key", bound=Hashable)

EVERY_MESSAGE = -1


class Step(NamedTuple):
    ease: float
    symbol: int
    # The messages in the sum, less what was known.
    terms: int


def sharing(keys: Iterable[Key]) -> dict[Key, int]:
    """The messages that have each key, given the keys of x1, x2 and so on."""
    groups: dict[Key, int] = {}
    for message, key in enumerate(keys, 1):
        groups[key] = groups.get(key, 0) | 1 << message
    return groups


def easiest_first(
    symbols: Symbols, knows: int, wants: int, information: Information, groups: Sequence[Group]
) -> list[Step]:
    """The steps that give the wanted messages, or none if the rates put one out of reach."""
    of_use = telling if len(groups) == 1 and len(symbols) > 2 else linked
    left = {s: [bit & ~knows for bit in symbols[s]] for s in of_use(symbols, knows, wants)}
    missing = [1 << message for message in members(wants)]
    offers = {s: _easiest(s, bits, information, groups) for s, bits in left.items()}
    steps = []
    while missing:
        step = max(offers.values())
        if not step.terms:
            return []
        steps.append(step)
        terms, pivot = step.terms, step.terms & -step.terms
        missing = [rest for m in missing if (rest := m ^ terms if m & pivot else m)]
        for symbol, bits in left.items() if missing else ():
            if reduce(or_, bits) & pivot:
                bits[:] = [bit ^ terms if bit & pivot else bit for bit in bits]
                offers[symbol] = _easiest(symbol, bits, information, groups)
    return steps


def hardest(steps: Iterable[Step]) -> float:
    return min((step.ease for step in steps), default=-math.inf)


def rate_in_turn(
    design: Design,
    receiver: Receiver,
    esn0_db: float,
    wants: Iterable[int] | None = None,
    channel: Channel | None = None,
) -> float:
    """The highest code rate, shared by all messages, at which ideal codes give it its `wants`."""
    groups = [(EVERY_MESSAGE, float)]
    return hardest(steps_at(design, receiver, esn0_db, groups, wants, channel))


def threshold_in_turn(design: Design, receiver: Receiver, needs: Sequence[float]) -> float:
    """The Es/N0 in dB at which it decodes, if a sum with x_m takes needs[m - 1] bits a symbol.

    An ideal code needs its rate. Infinite if the rates leave a wanted message out of reach.
    """
    groups = surplus_groups(needs)

    @cache
    def surplus(quarters: int) -> float:
        return hardest(steps_at(design, receiver, quarters / 4, groups))

    # Quarters of a decibel, so that receivers share what is computed, and then interpolation.
    low, high = -128, 384
    if surplus(high) <= 0:
        return math.inf
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if surplus(middle) >= 0 else (middle, high)
    return (low + surplus(low) / (surplus(low) - surplus(high))) / 4


def steps_at(
    design: Design,
    receiver: Receiver,
    esn0_db: float,
    groups: Sequence[Group],
    wants: Iterable[int] | None = None,
    channel: Channel | None = None,
) -> list[Step]:
    def information(symbol: int, known: tuple[int, ...]) -> RankedSums:
        return _ranked(design.parts[symbol].points.tobytes(), known, esn0_db, channel or Channel())

    wanted = packed(receiver.wants if wants is None else wants)
    return easiest_first(symbols_of(design), packed(receiver.knows), wanted, information, groups)


def surplus_groups(needs: Sequence[float]) -> list[Group]:
    """A sum's ease is what it tells beyond the need of its messages."""
    return [(messages, partial(add, -need)) for need, messages in sharing(needs).items()]


@lru_cache(maxsize=1024)
def _ranked(points: bytes, known: tuple[int, ...], esn0_db: float, channel: Channel) -> RankedSums:
    nodes = fading_nodes(channel, esn0_db)
    return ranked(np.sum([share * _on_awgn(points, known, db) for db, share in nodes], axis=0))


@lru_cache(maxsize=2048)
def _on_awgn(points: bytes, known: tuple[int, ...], esn0_db: float) -> NDArray[np.float64]:
    return sum_information(np.frombuffer(points, complex), known, min(esn0_db, MAX_SNR_DB))


def _easiest(
    symbol: int, bits: Sequence[int], information: Information, groups: Sequence[Group]
) -> Step:
    best = Step(-math.inf, symbol, 0)
    if unknown := reduce(or_, bits):
        sums = every_sum(bits)
        choices = information(symbol, tuple(mask for mask, terms in enumerate(sums) if not terms))
        for messages, ease in groups:
            for bits_told, mask in choices if messages & unknown else ():
                if sums[mask] and not sums[mask] & ~messages:
                    best = max(best, Step(ease(bits_told), symbol, sums[mask]))
                    break
    return best
