"""The squared distances that each receiver sees, at symbol energy N."""

from collections.abc import Iterable

import numpy as np

from ..model import gf2
from ..model.code import Code, View
from ..model.design import Design
from ..model.geometry import Geometry, Integers, custom_geometry, geometry
from ..model.parts import Part
from ..model.receiver import Receiver
from ..model.signal_sets import CUSTOM
from ..model.split_view import SplitView


def known_bits(receiver: Receiver, code: Code) -> list[int]:
    """The paper's S_i: the numbers j of the coded bits y_j made of known messages alone."""
    known = set(receiver.knows)
    return [j for j, column in enumerate(code, 1) if known.issuperset(column)]


def eta(receiver: Receiver, code: Code, messages: int) -> int:
    """The paper's count of the bits left to a receiver: an upper bound on its rank."""
    return min(messages - len(receiver.knows), len(code) - len(known_bits(receiver, code)))


def differences(view: View, measure: str) -> Integers:
    """The differences between codewords over which "dmin2" or "interset2" is the least."""
    return view.members[1:] if measure == "dmin2" else view.harmful_members


def least_levels(
    geometry: Geometry, places: Integers, views: Iterable[View], measure: str
) -> tuple[int, ...]:
    """Each view's "dmin2" or "interset2" as a level, when codeword c is point places[c]."""
    least = geometry.by_difference(places).min(axis=1)
    return tuple(int(least[differences(view, measure)].min()) for view in views)


def needed_views(design: Design, receiver: Receiver) -> dict[int, View]:
    """The parts that it reads, each with the sums that it takes from there as the wanted bits."""
    seen = SplitView.of(design, receiver)
    masks: dict[int, list[int]] = {}
    spaces = [gf2.Subspace() for _ in design.parts]
    for part, mask in sorted(term for terms in seen.terms for term in terms):
        odd = (i for i, row in enumerate(seen.unknown_rows[part]) if (row & mask).bit_count() % 2)
        if spaces[part].add(gf2.packed(odd)):
            masks[part] = [*masks.get(part, ()), mask]
    return {part: seen.view(part, each) for part, each in masks.items()}


class Distances:
    """Measures a design that is not split from its points, or one part as if it were the whole."""

    def __init__(self, design: Design | Part) -> None:
        if isinstance(design, Part):
            length, signals = design.bits, design.points[:, None]
        else:
            length, signals = design.length, design.signals
        words = np.arange(1 << length)
        if design.modulation == CUSTOM:
            self.geometry = custom_geometry(design.points)
            self._levels = self.geometry.by_difference(words)
        else:
            self.geometry = geometry(design.modulation, length)
            squared = sum(np.abs(s - s[words[:, None] ^ words]) ** 2 for s in signals.T)
            self._levels = self.geometry.nearest_level(length / signals.shape[1] * squared)
        self._least = self._levels.min(axis=1)

    def level(self, view: View, measure: str) -> int:
        return int(self._least[differences(view, measure)].min())

    def least(self, view: View, measure: str) -> float:
        """The receiver's "dmin2" or "interset2", over every value of its side information."""
        return float(self.geometry.squared[self.level(view, measure)])

    def distribution(self, view: View) -> list[tuple[float, float]]:
        """Each squared distance, rising, with its mean count of pairs in an effective set."""
        ordered_pairs = np.bincount(self._levels[differences(view, "dmin2")].ravel())
        pairs = ordered_pairs / 2 ** (1 + view.length - view.rank)
        return [(float(self.geometry.squared[at]), float(pairs[at])) for at in pairs.nonzero()[0]]
