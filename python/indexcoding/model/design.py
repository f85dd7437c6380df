"""A design: a problem, its index code and a labelled signal set."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..support.files import FilePath
from .code import Code, View, checked_code
from .problem import Problem
from .provenance import Provenance
from .receiver import Receiver
from .signal_sets import Points, check_points, signal_set_name


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """What the transmitter and every receiver must share.

    `points[codeword]` is the symbol sent. BPSK sends y1 to yN in turn, each as `points[bit]`.
    """

    problem: Problem
    code: Code
    modulation: str
    points: Points
    provenance: Provenance = field(default_factory=Provenance)

    def __post_init__(self) -> None:
        object.__setattr__(self, "code", checked_code(self.code, self.receivers, self.messages))
        points = np.array(self.points, dtype=np.complex128)
        check_points(points, self.modulation, self.length)
        points.flags.writeable = False
        object.__setattr__(self, "points", points)

    @property
    def messages(self) -> int:
        return self.problem.messages

    @property
    def receivers(self) -> tuple[Receiver, ...]:
        return self.problem.receivers

    @property
    def length(self) -> int:
        """N, the bits in a codeword."""
        return len(self.code)

    @property
    def symbols_per_codeword(self) -> int:
        return self.length if self.modulation == "bpsk" else 1

    @property
    def bits_per_symbol(self) -> int:
        """Es/Eb, which also scales squared distances to the paper's symbol energy."""
        return self.length // self.symbols_per_codeword

    @cached_property
    def signals(self) -> Points:
        """[codeword, i]: the i-th symbol sent for each codeword."""
        if self.modulation != "bpsk":
            return self.points[:, None]
        return self.points[np.arange(1 << self.length)[:, None] >> np.arange(self.length)[::-1] & 1]

    def receiver(self, which: str | int) -> Receiver:
        """Finds a receiver by its name, or by its number counting from 1."""
        return self.problem.receiver(which)

    def save(self, path: FilePath) -> None:
        """Writes the design file atomically."""
        from ..formats.design_file import save_design

        save_design(self, path)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Design) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __str__(self) -> str:
        return signal_set_name(self.modulation, self.length)

    def __repr__(self) -> str:
        return f"<Design: {self.messages} messages on {self}>"

    def _identity(self) -> tuple[object, ...]:
        return self.messages, self.receivers, self.code, self.modulation, *self.points.tolist()


def view_of(design: Design, which: str | int) -> View:
    return View.of(design.receiver(which), design.code, design.messages)
