"""Pictures of the part of a signal set that each receiver sees."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...metrics.distances import Distances
from ...model.code import View
from ...model.design import Design, check_design, view_of
from ...model.parts import Part
from ...model.receiver import Receiver
from ...model.selection import chosen_receivers
from ...model.split_view import term_views
from ...support.errors import InputError
from ...support.words import counted
from ..figures import COLOURS, new_figure, plain, signal_title
from .signals import reach_of

_MAX_SETS = 8
_MAX_ROWS = 16
_MARKERS = "os"


class _Row(NamedTuple):
    """One wanted message, or in a split design one of its terms."""

    heading: str
    note: str
    symbol: Design | Part
    view: View
    bit: int


def plot_effective_sets(design: Design, receivers: Iterable[str | int] | None = None) -> Any:
    """A figure with a row for each receiver's wanted message, and a panel for each effective set.

    Colour and shape give the wanted bit, with the known messages at one value that leads to that
    set, and shading gives the decision. A row shows at most eight sets. In a split design, a
    message has a row for each symbol that it is read from.

    >>> figure = ic.plot_effective_sets(ic.design(ic.example(1)), ["R2"])
    >>> figure.savefig("sets.svg")
    >>> figure.axes[0].texts[0].get_text()
    'R2 wants x2'
    """
    check_planar(design)
    rows = [row for each in chosen_receivers(design, receivers) for row in _rows(design, each)]
    if len(rows) > _MAX_ROWS and len({row.heading for row in rows}) > 1:
        raise InputError(
            f"{len(rows)} rows are too many to draw: choose receivers that make at most {_MAX_ROWS}"
        )
    columns = min(max(len(row.view.cosets) for row in rows), _MAX_SETS)
    figure = new_figure(max(2.0 + 1.3 * columns, 5.5), 0.7 + 1.3 * len(rows))
    grid = figure.subplots(
        len(rows), columns + 1, squeeze=False, width_ratios=[1.5] + [1] * columns
    )
    distances = {symbol: Distances(symbol) for symbol in {row.symbol for row in rows}}
    for (heading, note, symbol, view, bit), (caption, *panels) in zip(rows, grid, strict=True):
        for axes in (caption, *panels):
            axes.set_axis_off()
        for axes, words in zip(panels, view.cosets, strict=False):
            draw_effective_set(axes, symbol, words, view.wanted_bits[bit])
        count = len(view.cosets)
        sets = f"{columns} of {count} sets" if count > columns else counted(count, "set")
        caption.text(0, 0.7, heading, weight="bold", va="bottom", clip_on=True)
        # As in the report, at an energy of 1 for each coded bit of the whole design.
        scale = design.bits_per_symbol / view.length
        details = f"{note}{sets} of {1 << view.rank} points\n"
        details += f"least distance² {scale * distances[symbol].least(view, 'dmin2'):.3g}\n"
        details += f"inter-set distance² {scale * distances[symbol].least(view, 'interset2'):.3g}"
        caption.text(0, 0.65, details, va="top", fontsize=9)
    figure.suptitle(f"Effective signal sets, {signal_title(design)}")
    add_bit_legend(figure)
    return figure


def _rows(design: Design, receiver: Receiver) -> list[_Row]:
    headings = [f"{plain(receiver.name)} wants x{message}" for message in receiver.wants]
    if not design.is_split:
        view = view_of(design, receiver.name)
        return [_Row(heading, "", design, view, at) for at, heading in enumerate(headings)]
    rows = []
    for heading, terms in zip(headings, term_views(design, receiver), strict=True):
        for number, (part, _, view) in enumerate(terms, 1):
            which = f"term {number} of {len(terms)}, " if len(terms) > 1 else ""
            rows.append(
                _Row(heading, f"{which}in symbol {part + 1}\n", design.parts[part], view, 0)
            )
    return rows


def check_planar(design: Design) -> None:
    check_design(design)
    if design.symbols_per_codeword > 1 and not design.is_split:
        raise InputError(
            f"the effective sets of {design} lie in {design.length} dimensions, "
            "so only PSK and QAM can be drawn"
        )


def add_bit_legend(figure: Any) -> None:
    from matplotlib.lines import Line2D

    styles = [
        (COLOURS[0], _MARKERS[0], "wanted bit is 0"),
        (COLOURS[1], _MARKERS[1], "wanted bit is 1"),
        ("0.65", ".", "ruled out"),
    ]
    handles = [Line2D([], [], color=c, marker=m, linestyle="", label=text) for c, m, text in styles]
    # The layout makes room for a label, but before Matplotlib 3.7 not for a figure's legend.
    figure.supxlabel(" ", fontsize=16)
    figure.legend(handles=handles, loc="lower center", ncols=3, frameon=False, handletextpad=0)


def draw_effective_set(
    axes: Any,
    design: Design | Part,
    words: NDArray[np.intp],
    bits: NDArray[np.intp],
    margin: float = 1.3,
) -> None:
    """One effective set over its decision regions, with the other points in grey."""
    from matplotlib.colors import to_rgb

    points, reach = design.points[words], reach_of(design.points) * margin
    line = np.linspace(-reach, reach, 400, dtype=np.float32)
    # [bit, row, column]: the squared distance from a pixel to the nearest point with that bit.
    nearest = np.full((2, len(line), len(line)), np.inf, np.float32)
    for point, bit in zip(points.tolist(), bits.tolist(), strict=True):
        squared = (line[:, None] - point.imag) ** 2 + (line - point.real) ** 2
        np.minimum(nearest[bit], squared, out=nearest[bit])
    tints = 0.86 + 0.14 * np.array([to_rgb(colour) for colour in COLOURS[:2]])
    # Matplotlib resamples bytes far faster than floats.
    image = np.rint(255 * tints).astype(np.uint8).take(nearest[1] < nearest[0], axis=0)
    axes.imshow(image, origin="lower", extent=(-reach, reach) * 2)
    size = min(22.0, 150 / math.sqrt(len(design.points)), 700 / len(words))
    axes.scatter(design.points.real, design.points.imag, s=size / 3, color="0.6", linewidths=0)
    for bit in (0, 1):
        part = points[bits == bit]
        axes.scatter(
            part.real, part.imag, s=size, color=COLOURS[bit], marker=_MARKERS[bit], linewidths=0
        )
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach))
    axes.set_axis_off()
