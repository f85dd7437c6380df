"""Sums of messages, each an integer in which bit m stands for x_m, and who can read which."""

from collections.abc import Iterable, Sequence
from functools import reduce
from operator import or_, xor

from ..model import gf2
from ..model.design import Design
from ..model.gf2 import members, packed
from ..model.receiver import Receiver

# [symbol][i]: the sum that is bit i of its label, the lowest bit first.
Symbols = Sequence[Sequence[int]]


def symbols_of(design: Design) -> list[list[int]]:
    return [
        [packed(column) for column in reversed(design.code[part.first : part.first + part.bits])]
        for part in design.parts
    ]


def every_sum(bits: Iterable[int]) -> list[int]:
    """Entry k adds up those of `bits` that k selects."""
    sums = [0]
    for bit in bits:
        sums += [terms ^ bit for terms in sums]
    return sums


def added(bits: Sequence[int], selection: int) -> int:
    return reduce(xor, (bits[place] for place in members(selection)), 0)


def tied_groups(sums: Iterable[int]) -> list[int]:
    """The messages in the smallest groups such that each sum lies within one."""
    groups: list[int] = []
    for terms in sums:
        joined = reduce(or_, (group for group in groups if group & terms), terms)
        groups = [*(group for group in groups if not group & terms), joined]
    return groups


def linked(symbols: Symbols, knows: int, wants: int) -> list[int]:
    """The symbols that unknown messages tie to the wanted ones. No other can be of use."""
    rest = {symbol: reduce(or_, bits) & ~knows for symbol, bits in enumerate(symbols)}
    found, reached = [], wants
    while more := [symbol for symbol, unknown in rest.items() if unknown & reached]:
        found += more
        reached = reduce(or_, map(rest.pop, more))
    return found


class Reader:
    """Coded bits, as seen by one who knows some messages. A selection has bit j for bits[j]."""

    def __init__(self, bits: Sequence[int], knows: int = 0) -> None:
        self._count = count = len(bits)
        self._sums = gf2.Subspace((bit & ~knows) << count | 1 << j for j, bit in enumerate(bits))

    def selection_for(self, terms: int) -> int:
        """Bits that add up to these unknown messages, as early ones as can be; or 0 if none do."""
        rest = self._sums.remainder(terms << self._count)
        return 0 if rest >> self._count else rest

    @property
    def known(self) -> list[int]:
        """A basis for the selections that add up to known messages alone."""
        return [vector for vector in self._sums.basis if not vector >> self._count]


def telling(symbols: Symbols, knows: int, wants: int) -> list[int]:
    """The symbols that hold the wanted messages, and those that known sums tie to them.

    If all messages share a code, no sum of any other symbol makes one of theirs easier.
    """
    bits = [bit for each in symbols for bit in each]
    owners = [symbol for symbol, each in enumerate(symbols) for _ in each]
    reader = Reader(bits, knows)

    def symbols_in(selection: int) -> set[int]:
        return {owners[bit] for bit in members(selection)}

    found = set().union(*(symbols_in(reader.selection_for(1 << m)) for m in members(wants)))
    ties = [symbols_in(selection) for selection in reader.known]
    while more := [tie for tie in ties if tie & found and tie - found]:
        found.update(*more)
    return sorted(found)


def basis_for(bits: Sequence[int], receivers: Iterable[Receiver], thrifty: bool) -> list[int]:
    """The same code, in coded bits that give the receivers their messages, first come first.

    Each wanted message gets a bit to itself while there is one to give. If `thrifty`, it gets none
    when a sum of earlier bits will do.
    """
    basis: list[int] = []
    space = gf2.Subspace()
    for receiver in receivers:
        knows = packed(receiver.knows)
        reader = Reader(bits, knows)
        for wanted in (1 << message for message in receiver.wants):
            if any(bit & ~knows == wanted for bit in basis):
                continue
            if thrifty and Reader(basis, knows).selection_for(wanted):
                continue
            if space.add(bit := added(bits, reader.selection_for(wanted))):
                basis.append(bit)
    return basis + gf2.independent(bits, basis)
