"""A picture of who knows what."""

from typing import Any

import numpy as np

from ...model.design import Design
from ...model.problem import Problem
from ...support.errors import InputError
from ..figures import COLOURS, new_figure, plain

_MAX_NODES = 64
_RADIUS_POINTS = 15


def plot_graph(problem: Problem | Design) -> Any:
    """A Matplotlib figure of the side-information graph.

    If each message has a receiver of its own, an arrow from i to j says that the receiver of x_i
    knows x_j. Otherwise receivers and messages stand in two rows.

    >>> figure = ic.plot_graph(ic.example(1))
    >>> figure.savefig("graph.svg")
    >>> figure.axes[0].get_title()
    'Side-information graph'
    """
    if isinstance(problem, Design):
        problem = problem.problem
    nodes = max(problem.messages, len(problem.receivers))
    if nodes > _MAX_NODES:
        raise InputError(f"a graph is drawn for at most {_MAX_NODES} messages and receivers")
    wants = sorted(receiver.wants for receiver in problem.receivers)
    if wants == [(message,) for message in range(1, problem.messages + 1)]:
        side = max(5.0, 0.25 * nodes)
        figure, draw = new_figure(side, side + 0.4), _draw_ring
    else:
        figure, draw = new_figure(max(5.0, 0.7 * nodes), 4), _draw_rows
    draw(figure.subplots(), problem)
    return figure


def _draw_ring(axes: Any, problem: Problem) -> None:
    places = 1j * np.exp(-2j * np.pi * np.arange(problem.messages) / problem.messages)
    edges = {(r.wants[0], known) for r in problem.receivers for known in r.knows}
    for start, end in sorted(edges):
        if (end, start) not in edges:
            _arrow(axes, places[start - 1], places[end - 1], "-|>", COLOURS[0])
        elif start < end:
            _arrow(axes, places[start - 1], places[end - 1], "<|-|>", COLOURS[1])
    for receiver in problem.receivers:
        place = places[receiver.wants[0] - 1]
        _node(axes, place, f"x{receiver.wants[0]}")
        _name(axes, place, receiver.name, place)
    axes.set(xlim=(-1.4, 1.4), ylim=(-1.35, 1.35), aspect="equal")
    _finish(axes, ["knows the message pointed at", "each knows the other's"])


def _draw_rows(axes: Any, problem: Problem) -> None:
    messages = (np.arange(problem.messages) + 0.5) / problem.messages + 0j
    for at, receiver in enumerate(problem.receivers):
        place = (at + 0.5) / len(problem.receivers) + 1j
        for numbers, colour in zip((receiver.knows, receiver.wants), COLOURS, strict=False):
            for message in numbers:
                _arrow(axes, place, messages[message - 1], "-|>", colour)
        _node(axes, place, str(at + 1), "s")
        _name(axes, place, receiver.name, 1j)
    for message, place in enumerate(messages, 1):
        _node(axes, place, f"x{message}")
    axes.set(xlim=(0, 1), ylim=(-0.15, 1.3))
    _finish(axes, ["knows", "wants"])


def _node(axes: Any, place: complex, text: str, marker: str = "o") -> None:
    size = 2 * _RADIUS_POINTS * (1 if marker == "o" else 0.8)
    axes.plot(place.real, place.imag, marker, ms=size, mfc="0.95", mec="0.3", zorder=4)
    axes.text(place.real, place.imag, text, ha="center", va="center", zorder=5)


def _name(axes: Any, place: complex, name: str, outward: complex) -> None:
    side = "center" if abs(outward.real) < 0.3 else "left" if outward.real > 0 else "right"
    axes.annotate(
        plain(name),
        (place.real, place.imag),
        (20 * outward.real, 25 * outward.imag),
        textcoords="offset points",
        ha=side,
        va="center",
        weight="bold",
    )


def _arrow(axes: Any, start: complex, end: complex, style: str, colour: str) -> None:
    gap = _RADIUS_POINTS + 1
    arrow = {"arrowstyle": style, "color": colour, "shrinkA": gap, "shrinkB": gap}
    axes.annotate("", (end.real, end.imag), (start.real, start.imag), arrowprops=arrow)


def _finish(axes: Any, meanings: list[str]) -> None:
    for meaning, colour in zip(meanings, COLOURS, strict=False):
        axes.plot([], [], color=colour, label=meaning)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False, fontsize=9)
    axes.set_title("Side-information graph")
    axes.set_axis_off()
