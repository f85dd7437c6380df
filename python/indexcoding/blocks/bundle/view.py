"""Shows receivers side by side in Qt: the points that each must tell apart, or its picture."""

import os
from collections.abc import Iterable
from typing import Any

from gnuradio import blocks, gr

from ...model.design import Design, check_design
from ...model.receiver import Receiver
from ...search.arguments import favoured_receivers
from ...support.errors import InputError, check_choice
from ...support.files import FilePath
from ...support.numbers import whole_number
from .modem import bundle_demapper
from .source import bundle_source
from .watcher import Watcher
from .wiring import signature

MAX_PANELS = 8

Receivers = str | int | Iterable[str | int] | None


def picture_source(design: Design, pictures: Iterable[FilePath]) -> Any:
    """A `bundle_source` that sends a picture as each message, over and over.

    The files may be of any kind that Qt reads. With fewer than messages, they are used in turn.

    >>> import matplotlib.image
    >>> matplotlib.image.imsave("ramp.png", np.arange(12).reshape(3, 4))
    >>> ic.picture_source(ic.design(ic.example(1)), ["ramp.png"]).problems()
    []
    """
    from .panels import read_picture

    check_design(design)
    pixels = [read_picture(path) for path in checked_pictures(pictures)[: design.messages]]
    messages = [pixels[index % len(pixels)] for index in range(design.messages)]
    return bundle_source(design, messages, repeat=True)


class receivers_view(gr.hier_block2):
    """Takes symbols and the bundle that was sent, and demaps them as each of `receivers` would.

    `widget()` has a panel for each, with its error rate over the last `window` codewords. `show`
    is "points", or "pictures" behind a `picture_source`. With no `receivers` it takes them all,
    or eight that range from the best informed to the worst.

    >>> ic.receivers_view(ic.design(ic.example(1)), "R1,R7").rates()
    {'R1': 0.0, 'R7': 0.0}
    """

    def __init__(
        self,
        design: Design,
        receivers: Receivers = None,
        show: str = "points",
        window: int = 500_000,
    ) -> None:
        check_design(design)
        check_choice("view", show, ("points", "pictures"))
        shown = shown_receivers(design, receivers)
        watcher = Watcher(design, shown, whole_number("window", window, 1))
        sample = gr.sizeof_gr_complex
        super().__init__(
            "indexcoding_receivers_view", signature(sample, design.messages), signature()
        )
        self._watcher, self._show = watcher, show
        self._widget: Any = None
        self.connect(self, blocks.stream_to_vector(sample, design.symbols_per_codeword), watcher)
        self.connect((self, 1), (watcher, 1))
        for port, receiver in enumerate(shown, 2):
            demap = bundle_demapper(design, receiver.name)
            self.connect(self, demap, (watcher, port))
            self.connect((self, 1), (demap, 1))

    def widget(self) -> Any:
        """The QWidget. It needs a QApplication."""
        from .panels import Panels

        self._widget = self._widget or Panels(self._watcher, self._show)
        return self._widget

    def rates(self) -> dict[str, float]:
        """The error rate that each panel shows, by the receiver's name."""
        counts = {watch.receiver.name: watch.count() for watch in self._watcher.watches}
        return {name: errors / max(bits, 1) for name, (errors, bits) in counts.items()}


def checked_pictures(pictures: Any) -> list[FilePath]:
    paths = [pictures] if isinstance(pictures, str | os.PathLike) else pictures
    paths = list(paths) if isinstance(paths, Iterable) else []
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError('give a list of picture files, such as ["cat.png", "dog.jpg"]')
    return paths


def shown_receivers(design: Design, receivers: Receivers) -> list[Receiver]:
    if receivers is not None and receivers != "":
        return favoured_receivers(receivers, design.problem)
    everyone = list(design.receivers)
    if len(everyone) <= MAX_PANELS:
        return everyone
    everyone.sort(key=lambda receiver: -len(receiver.knows))
    return [everyone[i * (len(everyone) - 1) // (MAX_PANELS - 1)] for i in range(MAX_PANELS)]
