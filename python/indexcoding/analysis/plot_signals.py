"""Pictures of a labelled signal set, and of the part of it that each receiver sees."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..metrics.distances import Distances
from ..model.code import format_column
from ..model.design import Design, view_of
from ..model.receiver import Receiver
from ..model.selection import chosen_receivers
from ..model.signal_sets import Points
from ..support.errors import InputError
from .figures import COLOURS, new_figure, plain

_MAX_SETS = 8
_MAX_ROWS = 16
_MARKERS = "os"


def plot_constellation(design: Design) -> Any:
    """A Matplotlib figure of the points, each labelled with its codeword y1 ... yN."""
    side = max(5.0, len(design.points) ** 0.5 * (0.5 if design.modulation == "qam" else 0.7))
    figure = new_figure(side, side + 0.3)
    draw_constellation(figure.subplots(), design)
    columns = ", ".join(f"y{j} = {format_column(c)}" for j, c in enumerate(design.code, 1))
    if len(columns) <= 15 * side:
        figure.supxlabel(columns, fontsize=9)
    return figure


def plot_effective_sets(design: Design, receivers: Iterable[str | int] | None = None) -> Any:
    """A figure with a row for each receiver's wanted message, and a panel for each effective set.

    Colour and shape give the wanted bit, with the known messages at one value that leads to that
    set, and shading gives the decision. A row shows at most eight sets.
    """
    check_planar(design)
    rows = [(r, at) for r in chosen_receivers(design, receivers) for at in range(len(r.wants))]
    if len(rows) > _MAX_ROWS:
        raise InputError(f"{len(rows)} rows are too many to draw: choose at most {_MAX_ROWS}")
    views = [view_of(design, receiver.name) for receiver, _ in rows]
    columns = min(max(len(view.cosets) for view in views), _MAX_SETS)
    figure = new_figure(max(2.0 + 1.3 * columns, 5.5), 0.7 + 1.3 * len(rows))
    grid = figure.subplots(
        len(rows), columns + 1, squeeze=False, width_ratios=[1.5] + [1] * columns
    )
    distances = Distances(design)
    for (receiver, at), view, (caption, *panels) in zip(rows, views, grid, strict=True):
        for axes in (caption, *panels):
            axes.set_axis_off()
        for axes, words in zip(panels, view.cosets, strict=False):
            draw_effective_set(axes, design, words, view.wanted_bits[at])
        count = len(view.cosets)
        sets = (
            f"{columns} of {count} sets" if count > columns else f"{count} set{'s' * (count > 1)}"
        )
        caption.text(0, 0.6, wants_text(receiver, at), weight="bold", va="bottom", clip_on=True)
        details = f"{sets} of {1 << view.rank} points\n"
        details += f"least distance² {distances.least(view, 'dmin2'):.3g}\n"
        details += f"inter-set distance² {distances.least(view, 'interset2'):.3g}"
        caption.text(0, 0.55, details, va="top", fontsize=9)
    figure.suptitle(f"Effective signal sets on {design}")
    add_bit_legend(figure)
    return figure


def check_planar(design: Design) -> None:
    if design.symbols_per_codeword > 1:
        raise InputError(
            f"the effective sets of {design} lie in {design.length} dimensions, "
            "so only PSK and QAM can be drawn"
        )


def wants_text(receiver: Receiver, at: int) -> str:
    return f"{plain(receiver.name)} wants x{receiver.wants[at]}"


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


def draw_constellation(axes: Any, design: Design, shown: Iterable[int] | None = None) -> None:
    """Labels the codewords in `shown`, or all of them."""
    points = design.points
    count, on_circle = len(points), design.modulation != "qam" or len(points) <= 4
    words = list(range(count) if shown is None else shown)
    size = min(36.0, (2500 if on_circle else 9000) / count)
    axes.scatter(points.real, points.imag, s=size / 3, color="0.65", zorder=2)
    axes.scatter(points[words].real, points[words].imag, s=size, color=COLOURS[0], zorder=3)
    for word in words:
        point, turn = points[word], np.angle(points[word], deg=True)
        place: dict[str, Any] = {"xytext": (0, 5), "ha": "center", "va": "bottom"}
        if on_circle:
            left = abs(turn) > 90.01
            place = {"xytext": (7 * point.real, 7 * point.imag), "va": "center"}
            place |= {"rotation": turn + 180 * left, "ha": "right" if left else "left"}
        axes.annotate(
            f"{word:0{count.bit_length() - 1}b}",
            (point.real, point.imag),
            textcoords="offset points",
            rotation_mode="anchor",
            family="monospace",
            fontsize=9 if count <= 64 else 7 if count <= 256 else 4.5,
            annotation_clip=False,
            **place,
        ).set_in_layout(False)
    if on_circle:
        circle = np.exp(2j * np.pi * np.linspace(0, 1, 361))
        axes.plot(circle.real, circle.imag, color="0.85", linewidth=0.8, zorder=1)
    reach = _reach(points) * (1.5 if on_circle and count <= 64 else 1.2)
    axes.plot([-1, 1, np.nan, 0, 0], [0, 0, np.nan, -1, 1], color="0.85", linewidth=0.8, zorder=1)
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", title=str(design))
    axes.set_axis_off()


def draw_effective_set(
    axes: Any, design: Design, words: NDArray[np.intp], bits: NDArray[np.intp], margin: float = 1.3
) -> None:
    """One effective set over its decision regions, with the other points in grey."""
    from matplotlib.colors import to_rgb
    from scipy.spatial import KDTree

    points, reach = design.points[words], _reach(design.points) * margin
    line = np.linspace(-reach, reach, 400)
    pixels = np.stack(np.meshgrid(line, line), axis=-1)
    nearest = KDTree(np.column_stack([points.real, points.imag])).query(pixels)[1]
    tints = 0.86 + 0.14 * np.array([to_rgb(colour) for colour in COLOURS[:2]])
    axes.imshow(tints[bits[nearest]], origin="lower", extent=(-reach, reach) * 2)
    size = min(22.0, 150 / math.sqrt(len(design.points)), 700 / len(words))
    axes.scatter(design.points.real, design.points.imag, s=size / 3, color="0.6", linewidths=0)
    for bit in (0, 1):
        part = points[bits == bit]
        axes.scatter(
            part.real, part.imag, s=size, color=COLOURS[bit], marker=_MARKERS[bit], linewidths=0
        )
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach))
    axes.set_axis_off()


def _reach(points: Points) -> float:
    return float(max(np.abs(points.real).max(), np.abs(points.imag).max(), 1))
