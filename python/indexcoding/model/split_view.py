"""How a receiver reads a code that is split over symbols. lib/model/split_view.cc does the same."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from . import gf2
from .code import View
from .design import Design
from .receiver import Receiver

# A part, and a mask on its word. The term is the parity of the masked bits.
Term = tuple[int, int]


@dataclass(frozen=True)
class SplitView:
    """Once the known messages are taken off, wanted message j is the XOR of `terms[j]`."""

    terms: tuple[tuple[Term, ...], ...]
    # For each part: its bits, the words of the known messages, and a basis for the other words.
    bits: tuple[int, ...]
    known_rows: tuple[tuple[int, ...], ...]
    unknown_rows: tuple[tuple[int, ...], ...]
    # Side information ties no symbol of `terms` to another, so reading them apart loses nothing.
    exact: bool

    @classmethod
    def of(cls, design: Design, which: Receiver | str | int) -> "SplitView":
        receiver = which if isinstance(which, Receiver) else design.receiver(which)
        known, length = set(receiver.knows), design.length
        columns = [gf2.packed(set(column) - known) for column in design.code]
        spaces = [gf2.Subspace(columns[p.first : p.first + p.bits]) for p in design.parts]
        shifts = [length - part.first - part.bits for part in design.parts]
        masks = [(1 << p.bits) - 1 << shift for p, shift in zip(design.parts, shifts, strict=True)]

        # Below each sum of unknown messages stand the coded bits that add up to it.
        sums = gf2.Subspace(c << length | 1 << length - 1 - j for j, c in enumerate(columns))
        checks = [vector for vector in sums.basis if not vector >> length]
        terms = []
        for wanted in receiver.wants:
            # Symbols with many points are given up first, and one that is enough alone last.
            order = sorted(
                range(len(masks)), key=lambda p: (1 << wanted in spaces[p], -spaces[p].rank, -p)
            )
            chosen = _avoiding(sums.remainder(1 << wanted + length), checks, masks, order)
            used = (p for p, mask in enumerate(masks) if chosen & mask)
            terms.append(tuple((p, (chosen & masks[p]) >> shifts[p]) for p in used))

        rows = [part.rows(design.code, design.messages) for part in design.parts]
        unknown = [m for m in range(1, design.messages + 1) if m not in known]
        return cls(
            terms=tuple(terms),
            bits=tuple(part.bits for part in design.parts),
            known_rows=tuple(tuple(words[m - 1] for m in receiver.knows) for words in rows),
            unknown_rows=tuple(
                tuple(gf2.independent(words[m - 1] for m in unknown)) for words in rows
            ),
            exact=all(
                gf2.Subspace(check & masks[p] for check in checks).rank
                == design.parts[p].bits - spaces[p].rank
                for p in {p for each in terms for p, _ in each}
            ),
        )

    @property
    def ranks(self) -> tuple[int, ...]:
        """The receiver sees 2^ranks[p] points in part p."""
        return tuple(len(rows) for rows in self.unknown_rows)

    def view(self, part: int, masks: Sequence[int]) -> View:
        """One symbol on its own, with these independent terms as its wanted bits."""
        wanted: list[int] = []
        rest = list(self.unknown_rows[part])
        for mask in masks:
            pivot = next(row for row in rest if (row & mask).bit_count() % 2)
            rest.remove(pivot)
            wanted, rest = (
                [row ^ pivot * ((row & mask).bit_count() % 2) for row in rows]
                for rows in (wanted, rest)
            )
            wanted.append(pivot)
        return View(self.bits[part], self.known_rows[part], tuple(wanted), tuple(rest))


class TermView(NamedTuple):
    """One term of a wanted message, as the only wanted bit of its symbol."""

    part: int
    mask: int
    view: View


@lru_cache(maxsize=256)
def term_views(design: Design, receiver: Receiver) -> tuple[tuple[TermView, ...], ...]:
    """For each wanted message, views whose wanted bits add up to it.

    A known message flips at most one of them, so that any doubt about it is counted once.
    """
    seen = SplitView.of(design, receiver)
    found = []
    for terms in seen.terms:
        flips = [[(row & mask).bit_count() % 2 for row in seen.known_rows[p]] for p, mask in terms]
        for known, column in enumerate(zip(*flips, strict=True)):
            if sum(column) % 2:
                flips[column.index(1)][known] = 0
        views = []
        for (part, mask), undone in zip(terms, flips, strict=True):
            view = seen.view(part, [mask])
            pairs = zip(view.known_rows, undone, strict=True)
            rows = tuple(row ^ view.wanted_rows[0] * undo for row, undo in pairs)
            views.append(TermView(part, mask, replace(view, known_rows=rows)))
        found.append(tuple(views))
    return tuple(found)


def _avoiding(chosen: int, checks: list[int], masks: list[int], order: Iterable[int]) -> int:
    """Adds checks to a sum of coded bits, so as to clear each part in turn where that can be done.

    A check is a sum of coded bits that the receiver knows. Of the sums left, this gives the least.
    """
    for mask in (masks[part] for part in order):
        cleared, others = _lowered(chosen, checks, mask)
        if not cleared & mask:
            chosen, checks = cleared, others
    return _lowered(chosen, checks, sum(masks))[0]


def _lowered(chosen: int, checks: list[int], mask: int) -> tuple[int, list[int]]:
    """The sum that is least under `mask`, and a basis for the checks that are zero there."""
    pivots: list[int] = []
    others: list[int] = []

    def lowest(vector: int) -> int:
        for pivot in pivots:
            if (vector ^ pivot) & mask < vector & mask:
                vector ^= pivot
        return vector

    for check in map(lowest, checks):
        (pivots if check & mask else others).append(check)
    return lowest(chosen), others
