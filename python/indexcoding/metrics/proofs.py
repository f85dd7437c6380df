"""Ties what the designer proved to the design that it was proved for."""

import hashlib
from dataclasses import replace

from ..model.design import Design, view_of
from ..model.provenance import Provenance, proof_digest
from .distances import Distances


def sealed(design: Design) -> Design:
    """Vouches for the design's provenance as it is now."""
    return replace(design, provenance=replace(design.provenance, seal=_seal(design)))


def standing(design: Design) -> Provenance:
    """The provenance, less its claims about the code if the design was edited since."""
    notes = design.provenance
    holds = notes.seal == _seal(design) if notes.seal else _digest_holds(design)
    return notes if holds else replace(notes, minrank=(), code_proved=None)


def _seal(design: Design) -> str:
    notes = design.provenance
    numbers = {receiver.name: number for number, receiver in enumerate(design.receivers)}
    facts = (
        design.messages,
        [(receiver.wants, receiver.knows) for receiver in design.receivers],
        design.code,
        [(part.modulation, part.bits) for part in design.parts],
        # Whole numbers, so that a tool which writes fewer digits breaks nothing.
        [(round(point.real * 4000), round(point.imag * 4000)) for point in design.points.tolist()],
        notes.labelling,
        [numbers.get(name) for name in notes.priority],
        [int(end) for end in notes.minrank],
        None if notes.code_proved is None else bool(notes.code_proved),
    )
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


def _digest_holds(design: Design) -> bool:
    """Files of release 1.0 have no seal, but the digest of their bounds covers the problem too."""
    notes = design.provenance
    if not notes.digest or design.is_split:
        return False
    distances = Distances(design)
    levels = [distances.level(view_of(design, r.name), notes.measure) for r in design.receivers]
    digest = proof_digest(design.problem, design.code, design.modulation, notes, levels)
    return notes.digest == digest
