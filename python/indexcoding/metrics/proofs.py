"""Ties what the designer proved to the design that it was proved for."""

from dataclasses import replace

from ..model.design import Design, view_of
from ..model.provenance import Provenance, digest_of
from .distances import Distances


def sealed(design: Design) -> Design:
    """Vouches for the design's provenance as it is now."""
    return replace(design, provenance=replace(design.provenance, seal=_seal(design)))


def standing(design: Design) -> Provenance:
    """The provenance, less the claims that an edit to the design has made void."""
    notes = design.provenance
    is_sealed = notes.seal == _seal(design)
    bounds_hold = _digest_holds(design) if notes.digest else is_sealed
    if not (is_sealed if notes.seal else bounds_hold):
        notes = replace(notes, minrank=(), code_proved=None)
    return notes if bounds_hold else replace(notes, bounds=())


def _seal(design: Design) -> str:
    notes = design.provenance
    roles, order, bounds = _shared_facts(design)
    return digest_of(
        design.messages,
        roles,
        design.code,
        [(part.modulation, part.bits) for part in design.parts],
        # Whole numbers, so that a tool which writes fewer digits breaks nothing.
        [(round(point.real * 4000), round(point.imag * 4000)) for point in design.points.tolist()],
        notes.labelling,
        order,
        [int(end) for end in notes.minrank],
        None if notes.code_proved is None else bool(notes.code_proved),
        *(() if notes.digest else bounds),
    )


def _digest_holds(design: Design) -> bool:
    """Releases 1.0 and 1.1 gave the bounds a hash of their own, and 1.0 has no seal."""
    if design.is_split:
        return False
    notes, distances = design.provenance, Distances(design)
    levels = [distances.level(view_of(design, r.name), notes.measure) for r in design.receivers]
    roles, order, bounds = _shared_facts(design)
    facts = roles, design.code, design.modulation, notes.measure, order, bounds, levels
    return notes.digest == digest_of(*facts)


def _shared_facts(design: Design) -> tuple[object, object, list[str]]:
    """Receivers go by their places, so that renaming one breaks nothing."""
    places = {receiver.name: place for place, receiver in enumerate(design.receivers)}
    return (
        [(receiver.wants, receiver.knows) for receiver in design.receivers],
        [places.get(name) for name in design.provenance.priority],
        [f"{bound:.6g}" for bound in design.provenance.bounds],
    )
