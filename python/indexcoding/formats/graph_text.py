"""Graphs in text: matrices, edge lists, DIMACS, graph6 and the files that NetworkX reads."""

import io
import re
from collections.abc import Iterator
from itertools import count

import numpy as np

from ..model.problem import Problem
from ..support.errors import InputError
from ..support.text_input import located, shown
from .graphs import check_vertex_count, problem_from_edges, problem_from_networkx
from .matrices import problem_from_matrix
from .notation import plain, without_comments

EDGE_LIST_SUFFIXES = (".edges", ".edgelist", ".el")
GRAPH6_SUFFIXES = (".g6", ".s6", ".d6", ".graph6")

_BIT = re.compile(r"(?:0|1)(?:[.,]0*)?(?:e[-+]?0+)?|true|false", re.IGNORECASE)
_WHOLE = re.compile(r"([0-9]{1,9})\.0+|[0-9](?:\.[0-9]{1,20})?e\+0?[0-9]", re.IGNORECASE)
_DIMACS_HEADER = re.compile(r"^p +\w+ +([0-9]{1,9}) +([0-9]{1,9}) *$", re.MULTILINE)
_EDGE_TITLES = (["source", "target"], ["from", "to"], ["src", "dst"])
_EDGE_ATTRIBUTES = {"id", "label", "weight", "note", "notes", "comment"}
_TITLES_WITHIN = 10

# A line's number and its cells.
Row = tuple[int, list[str]]


def read_graph(text: str, suffix: str, meaning: str | None) -> Problem | None:
    """None if the text is in no form of graph."""
    if text.lstrip().startswith("<") and re.search("<graphml|<gexf", text[:4096]):
        return _through_networkx(text, "GraphML" if "<graphml" in text[:4096] else "GEXF", meaning)
    if re.search(r"^graph\s*\[", text[:4096], re.MULTILINE):
        return _through_networkx(text, "GML", meaning)
    if _DIMACS_HEADER.search(text):
        return _dimacs(text, meaning)
    rows = list(_rows(text))
    if (edges := _under_edge_titles(rows)) is not None:
        return _edge_list(edges, meaning)
    if suffix not in EDGE_LIST_SUFFIXES and (matrix := _matrix([cells for _, cells in rows])):
        return problem_from_matrix(matrix, meaning)
    numbers = any(len(cells) > 1 for _, cells in rows) and all(
        len(cells) <= 2 and all(map(str.isdecimal, cells)) for _, cells in rows
    )
    bracketed = without_comments(text).lstrip().startswith(("[", "{"))
    if suffix in EDGE_LIST_SUFFIXES or (numbers and not bracketed):
        return _edge_list(rows, meaning)
    return None


def is_graph6(text: str, suffix: str) -> bool:
    return suffix in GRAPH6_SUFFIXES or bool(re.match(">>(di)?graph6<<|>>sparse6<<", text))


def read_graph6(line: str, meaning: str | None) -> Problem:
    """One line of graph6, sparse6 or digraph6."""
    line = re.sub(r"^>>\w+<<", "", line.strip())
    digits = [ord(letter) - 63 for letter in line.lstrip("&:")]
    if not digits or not all(0 <= digit < 64 for digit in digits):
        raise InputError(f"{shown(line)} is not graph6, sparse6 or digraph6")
    size, *data = digits
    if size == 63:
        size, data = sum(d << 6 * (2 - i) for i, d in enumerate(data[:3])), data[3:]
    check_vertex_count(size)
    if not line.startswith("&"):
        return _through_networkx(line, "sparse6" if line[0] == ":" else "graph6", meaning)
    # NetworkX has no reader for digraph6, which is the matrix row by row, six bits to a letter.
    if len(data) != -(-size * size // 6):
        raise InputError(f"{shown(line)} has the wrong length for {size} vertices")
    bits = np.unpackbits(np.array(data, np.uint8)[:, None], axis=1)[:, 2:]
    return problem_from_matrix(bits.ravel()[: size * size].reshape(size, size), meaning)


def _rows(text: str) -> Iterator[Row]:
    text = without_comments(text)
    if brackets := re.fullmatch(r"\s*(?:\w+\s*=\s*)?\[([^{}]*)\];?\s*", text):
        text = re.sub(r"[][;]", "\n", brackets[1])
    for number, line in enumerate(text.split("\n"), 1):
        # NetworkX writes an edge's attributes after it.
        line = plain(line).removesuffix("{}").replace('"', " ")
        delimiter = "[\\s;]+" if ";" in line else "[\\s,]+"
        if cells := [cell for cell in re.split(delimiter, line) if cell]:
            yield number, [_as_whole(cell) for cell in cells]


def _as_whole(cell: str) -> str:
    """NumPy and spreadsheets write vertex 2 as 2.0 or 2E+00."""
    found = _WHOLE.fullmatch(cell)
    return str(int(float(cell))) if found and float(cell).is_integer() else cell


def _under_edge_titles(rows: list[Row]) -> list[Row] | None:
    """The two ends of each edge, if columns are titled as those. Other columns are passed over."""
    for place, (_, cells) in enumerate(rows[:_TITLES_WITHIN]):
        titles = [cell.lower() for cell in cells]
        for ends in filter({*titles}.issuperset, _EDGE_TITLES):
            if len(titles) > 2 and {*titles} - {*ends} - _EDGE_ATTRIBUTES:
                continue
            edges = rows[place + 1 :]
            if len(titles) == 2:
                return [(line, row if titles == ends else row[::-1]) for line, row in edges]
            for line, row in edges:
                if len(row) != len(titles):
                    raise InputError(
                        f"line {line}: expected a value under each of {len(titles)} titles"
                    )
            return [(line, [row[titles.index(end)] for end in ends]) for line, row in edges]
    return None


def _matrix(rows: list[list[str]]) -> list[list[bool]] | None:
    """A square of zeros and ones, with or without titles above and to the left."""
    size = len(rows) - 1
    titled = size > 1 and len(rows[0]) in (size, size + 1) and len({*rows[0]}) == len(rows[0])
    if titled and (not _are_bits(rows[0]) or len(rows[1]) > len(rows[0])):
        titles, rows = rows[0][-size:], rows[1:]
        if all(len(row) == size + 1 for row in rows):
            names, rows = [row[0] for row in rows], [row[1:] for row in rows]
            if names != titles and sorted(names) == sorted(titles):
                raise InputError("the matrix has its rows and columns in different orders")
    if len(rows) < 2 or not all(len(row) > 1 and _are_bits(row) for row in rows):
        square = len(rows) > 2 and all(len(row) == len(rows) for row in rows)
        if square and "0" in rows[0] and all(cell.isdecimal() for row in rows for cell in row):
            raise InputError("an adjacency matrix must hold only zeros and ones")
        return None
    if len(rows[0]) == 2 and len(rows) > 2:
        return None
    return [[cell[0] in "1tT" for cell in row] for row in rows]


def _are_bits(cells: list[str]) -> bool:
    return all(map(_BIT.fullmatch, {*cells}))


def _edge_list(rows: list[Row], meaning: str | None) -> Problem:
    for line, cells in rows:
        if len(cells) > 2:
            raise InputError(f"line {line}: an edge is two vertices, not {shown(' '.join(cells))}")
    vertices = dict.fromkeys(cell for _, cells in rows for cell in cells)
    if vertices and all(re.fullmatch("[0-9]{1,9}", vertex) for vertex in vertices):
        numbers = {int(vertex) for vertex in vertices}
        if len(numbers) < len(vertices):
            raise InputError("one vertex is spelt in two ways, with and without a leading zero")
        if (absent := next(n for n in count(1) if n not in numbers)) < max(numbers):
            raise InputError(
                f"vertex {absent} is in no edge: if it is a receiver, give it a line of its own; "
                "if not, number the vertices without gaps"
            )
    edges = [(cells[0], cells[1]) for _, cells in rows if len(cells) == 2]
    if meaning is None and {*edges} != {(head, tail) for tail, head in edges}:
        raise InputError(
            "an edge list does not say which way its edges point. For the edge `a b`, give "
            "--edges knows if a knows b's message, known-by if b knows a's, or both "
            "(in Python, edges=)"
        )
    return problem_from_edges(vertices, edges, meaning or "both")


def _dimacs(text: str, meaning: str | None) -> Problem:
    """`e` lines are undirected edges, and `a` lines are arcs."""
    header = _DIMACS_HEADER.search(text)
    assert header
    size, kinds, edges = int(header[1]), set(), []
    check_vertex_count(size)
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip() or line[0] in "cn" or line == header[0]:
            continue
        with located(f"line {number}"):
            if not (edge := re.match(r"([ea])\s+([0-9]{1,9})\s+([0-9]{1,9})(?:\s|$)", line)):
                raise InputError(f"expected an edge like `e 1 2`, not {shown(line)}")
            if not all(1 <= int(end) <= size for end in edge.group(2, 3)):
                raise InputError(f"the vertices are 1 to {size}")
        kinds.add(edge[1])
        edges.append((int(edge[2]), int(edge[3])))
    if len(kinds) > 1:
        raise InputError("it has both edges and arcs: use `e` lines or `a` lines")
    # Some published files count each undirected edge once in each direction.
    if int(header[2]) not in (len(edges), 2 * len(edges), len(edges) / 2):
        raise InputError(f"it announces {header[2]} edges, but holds {len(edges)}")
    default = "knows" if "a" in kinds else "both"
    return problem_from_edges(range(1, size + 1), edges, meaning or default)


def _through_networkx(text: str, form: str, meaning: str | None) -> Problem:
    import networkx

    readers = {
        "GraphML": lambda: networkx.parse_graphml(text),
        "GEXF": lambda: networkx.read_gexf(io.StringIO(text)),
        "GML": lambda: networkx.parse_gml(text, label="label" if "label" in text else "id"),
        "graph6": lambda: networkx.from_graph6_bytes(text.encode()),
        "sparse6": lambda: networkx.from_sparse6_bytes(text.encode()),
    }
    try:
        graph = readers[form]()
    # These readers let through whatever their parsers raise.
    except Exception as error:
        raise InputError(f"not valid {form}: {shown(str(error))}") from None
    return problem_from_networkx(graph, meaning)
