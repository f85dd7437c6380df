"""Aligned text tables."""

import unicodedata
from collections.abc import Iterable, Sequence

# Of the text that a report puts round its tables.
TEXT_WIDTH = 88


def format_table(headers: Sequence[str], rows: Iterable[Sequence[object]], left: int = 1) -> str:
    """The first `left` columns are aligned to the left, and the rest to the right."""
    lines = [[str(cell) for cell in row] for row in (headers, *rows)]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]

    def padded(column: int, cell: str) -> str:
        padding = " " * (widths[column] - _width(cell))
        return cell + padding if column < left else padding + cell

    return "\n".join(
        "  ".join(padded(column, cell) for column, cell in enumerate(line)).rstrip()
        for line in lines
    )


def _width(text: str) -> int:
    """Terminal cells: accents take none, and East Asian characters two."""
    letters = [letter for letter in text if not unicodedata.combining(letter)]
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in letters)
