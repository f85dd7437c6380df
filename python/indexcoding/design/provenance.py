"""How a design was made and what the search proved. No block depends on any of it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Provenance:
    labelling: str | None = None
    priority: tuple[str, ...] = ()
