"""Gathers what the panels of `receivers_view` draw. It knows nothing of Qt."""

from collections import deque
from typing import Any

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from ...model import gf2
from ...model.design import Design
from ...model.receiver import Receiver
from ...model.split_view import SplitView
from ..lifetime import KeptAlive

# Rows, columns and the colours red, green and blue, with a byte for each.
PICTURE_SHAPE = (120, 160, 3)
_PICTURE_BITS = 8 * int(np.prod(PICTURE_SHAPE))

_DOTS = 1200
# Only so many codewords of each call are searched for dots, which bounds the cost.
_SEARCHED = 2048


class Watch:
    """One receiver's latest errors, samples and picture.

    Its side information leaves it one of several sets of points for each symbol. Drawn together
    these would be the whole constellation again, so only the samples of one set are kept.
    """

    def __init__(self, design: Design, receiver: Receiver, window: int) -> None:
        self.receiver, self._window = receiver, window
        view = SplitView.of(design, receiver.name)
        needed = sorted({part for terms in view.terms for part, _ in terms})
        self.symbol = max(needed, key=lambda part: view.ranks[part])
        self.part = design.parts[self.symbol]
        self._rows = np.array(self.part.rows(design.code, design.messages), np.uint16)
        unknown = np.delete(self._rows, [m - 1 for m in receiver.knows])
        self.candidates = gf2.span(tuple(gf2.independent(unknown.tolist())))

        # The drawing thread reads these, so each is replaced whole or tolerates a torn read.
        self.dots = np.empty(0, [("sample", np.complex64), ("wrong", bool)])
        self._picture = np.zeros(_PICTURE_BITS, np.uint8)
        self._marks = deque([(0, 0)])
        self._count = (0, 0)

    def count(self) -> tuple[int, int]:
        """The wrong bits in the window, and all its bits."""
        return self._count

    def picture(self) -> bytes:
        """The first wanted message, as pixels."""
        return np.packbits(self._picture).tobytes()

    def take(self, position: int, symbols: Any, sent: Any, decided: Any) -> None:
        wrong = (decided ^ sent[:, [m - 1 for m in self.receiver.wants]]) & 1
        self._tally(wrong)
        words = np.bitwise_xor.reduce((sent[:_SEARCHED] & 1) * self._rows, axis=1)
        kept = np.flatnonzero(np.isin(words, self.candidates))
        dots = np.empty(len(kept), self.dots.dtype)
        dots["sample"], dots["wrong"] = symbols[kept, self.symbol], wrong[kept].any(axis=1)
        self.dots = np.concatenate([self.dots, dots])[-_DOTS:]
        start = position % _PICTURE_BITS
        first, rest = np.split(decided[:_PICTURE_BITS, 0], [_PICTURE_BITS - start])
        self._picture[start : start + len(first)], self._picture[: len(rest)] = first, rest

    def _tally(self, wrong: NDArray[np.uint8]) -> None:
        errors, bits = self._marks[-1]
        errors, bits = errors + int(np.count_nonzero(wrong)), bits + wrong.size
        self._marks.append((errors, bits))
        while bits - self._marks[1][1] >= self._window * wrong.shape[1]:
            self._marks.popleft()
        self._count = errors - self._marks[0][0], bits - self._marks[0][1]


class Watcher(KeptAlive, gr.sync_block):
    """Takes each codeword's symbols, the bundle sent, and each receiver's decisions."""

    def __init__(self, design: Design, receivers: list[Receiver], window: int) -> None:
        self.design = design
        self.watches = [Watch(design, receiver, window) for receiver in receivers]
        inputs = [(np.complex64, (design.symbols_per_codeword,)), (np.uint8, (design.messages,))]
        inputs += [(np.uint8, (len(receiver.wants),)) for receiver in receivers]
        super().__init__("receivers_view", inputs, None)

    def work(self, inputs: list[Any], _outputs: list[Any]) -> int:
        symbols, sent, *decisions = inputs
        for watch, decided in zip(self.watches, decisions, strict=True):
            watch.take(self.nitems_read(0), symbols, sent, decided)
        return len(sent)
