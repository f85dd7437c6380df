"""Colours, lines and markers that keep any number of curves apart, and their legend."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...model.receiver import Receiver
from ..figures import plain

LINES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 4)))
MARKERS = "os^Dvx"


class Look(NamedTuple):
    # The place of its curve among those given.
    curve: int
    colour: Any
    # Which line and marker it has, where those do not stand for a design.
    variant: int


def looks(weakness: Sequence[float], palette: Sequence[str]) -> list[Look]:
    """In the legend's order. Past the palette, that and the colours run from strong to weak."""
    if len(weakness) <= len(palette):
        return [Look(at, palette[at], 0) for at in range(len(weakness))]
    from matplotlib.cm import turbo

    # Darkened, since its yellows are faint on white.
    colours = 0.88 * turbo(np.linspace(0.03, 0.97, len(weakness)))[:, :3]
    order = np.argsort(weakness, kind="stable").tolist()
    return [Look(at, tuple(colours[place]), place % 3) for place, at in enumerate(order)]


def line_and_marker(look: Look, design: int, designs: int) -> tuple[Any, str]:
    number = (design if designs > 1 else look.variant) % len(LINES)
    return LINES[number], MARKERS[number]


def curve_label(receiver: Receiver, message: int) -> str:
    return receiver.name + (f" (x{message})" if len(receiver.wants) > 1 else "")


def add_entry(axes: Any, labels: Sequence[str], look: Look, designs: int) -> None:
    """One line of the legend, for curves that coincide."""
    shown = len(labels)
    while shown > 1 and len(", ".join(labels[:shown])) > 32:
        shown -= 1
    more = f" and {len(labels) - shown} more" if shown < len(labels) else ""
    line, _ = line_and_marker(look, 0, designs)
    text = plain(", ".join(labels[:shown])) + more
    axes.plot([], [], color=look.colour, linestyle=line, linewidth=2.2, label=text)


def add_design_entries(axes: Any, names: Sequence[str], marked: bool) -> None:
    for number, name in enumerate(names):
        style = {"linestyle": LINES[number % len(LINES)], "mfc": "none"}
        marker = MARKERS[number % len(MARKERS)] if marked else ""
        axes.plot([], [], color="0.3", lw=1.3, ms=5, label=plain(name), marker=marker, **style)


def add_legend(axes: Any) -> None:
    """Beside the axes. The figure widens for each further column."""
    columns = -(-len(axes.get_legend_handles_labels()[0]) // 22)
    place = {"loc": "upper left", "bbox_to_anchor": (1.01, 1), "ncols": columns}
    legend = axes.legend(frameon=False, fontsize=9, handlelength=2.6, labelspacing=0.4, **place)
    if columns > 1:
        figure = axes.figure
        width = legend.get_window_extent().width / figure.dpi
        figure.set_figwidth(figure.get_figwidth() + width * (columns - 1) / columns)
