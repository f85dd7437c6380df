"""Side-information graphs as problems: each vertex is a receiver, and the message that it wants."""

import re
from collections.abc import Hashable, Iterable
from typing import Any

from ..model.problem import Problem
from ..model.receiver import MAX_MESSAGES, Receiver
from ..support.errors import InputError, check_choice
from ..support.text_input import shown

# What an edge from a to b says: a knows b's message, a's is known by b, or both.
EDGE_MEANINGS = ("knows", "known-by", "both")


def is_networkx(value: object) -> bool:
    return all(hasattr(value, name) for name in ("nodes", "edges", "is_directed"))


def problem_from_networkx(graph: Any, meaning: str | None = None) -> Problem:
    both = not graph.is_directed()
    if both and meaning not in (None, "both"):
        raise InputError(f"the graph is undirected, so its edges cannot mean {meaning}")
    return problem_from_edges(graph.nodes, graph.edges(), "both" if both else meaning or "knows")


def problem_from_edges(
    vertices: Iterable[Hashable], edges: Iterable[tuple[Any, Any]], meaning: str
) -> Problem:
    """Numbered vertices become R1, R2, ... in rising order. Named ones keep name and order."""
    check_choice("meaning of edges", meaning, EDGE_MEANINGS)
    order = list(vertices)
    check_vertex_count(len(order))
    names = [str(vertex) for vertex in order]
    if all(re.fullmatch("[0-9]{1,9}", name) for name in names):
        order.sort(key=lambda vertex: int(str(vertex)))
        names = [str(vertex) for vertex in order]
        if names and [*map(int, names)] in ([*range(len(names))], [*range(1, len(names) + 1)]):
            names = [f"R{number}" for number in range(1, len(names) + 1)]
    numbers = {vertex: number for number, vertex in enumerate(order, 1)}
    knows: dict[Hashable, set[int]] = {vertex: set() for vertex in order}
    for tail, head in edges:
        if tail == head:
            raise InputError(f"vertex {shown(tail)} has a loop, so it would know what it wants")
        if meaning != "known-by":
            knows[tail].add(numbers[head])
        if meaning != "knows":
            knows[head].add(numbers[tail])
    return Problem(Receiver(n, numbers[v], knows[v]) for n, v in zip(names, order, strict=True))


def check_vertex_count(count: int) -> None:
    if count > MAX_MESSAGES:
        raise InputError(f"{count} vertices are past the limit of {MAX_MESSAGES} messages")
