"""Numbers and lists in sentences."""

from collections.abc import Iterable, Sequence


def counted(count: int, noun: str) -> str:
    """`1 frame`, `2 frames`."""
    return f"{count} {noun}{'s' * (count != 1)}"


def each_of(count: int, noun: str) -> str:
    """`the one frame`, `each of the 2 frames`."""
    return f"the one {noun}" if count == 1 else f"each of the {counted(count, noun)}"


def listed(items: Iterable[str], most: int = 8) -> str:
    """`a, b, c`, cut short if there are many."""
    items = list(items)
    return ", ".join(items[:most]) + f" and {len(items) - most} more" * (len(items) > most)


def first_few(items: Sequence[str], most: int = 8) -> str:
    """`a, b, ...`"""
    return ", ".join([*items[:most], "..."] if len(items) > most else items)
