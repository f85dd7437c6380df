"""Each receiver's distances and gains, computed from the design's points."""

import math
from typing import Any

from ..metrics.bounds import level_bound, split_bits
from ..metrics.distances import Distances, eta, known_bits
from ..model.code import View
from ..model.design import Design
from ..model.provenance import proof_digest

BPSK_DMIN2 = 4.0


def report(design: Design) -> dict[str, Any]:
    """The design's figures as plain data, with the receivers in file order.

    Squared distances are at symbol energy N. `measure` names the figure, dmin2 or interset2, that
    each receiver's `upper_bound` and `proved` speak of: no labelling of this code and signal set
    gives it more than the bound while the receivers before it in `priority` keep their figures.
    """
    provenance, distances = design.provenance, Distances(design)
    views = [View.of(receiver, design.code, design.messages) for receiver in design.receivers]
    bounds = _upper_bounds(design, views, distances)
    rows = []
    for receiver, view, bound in zip(design.receivers, views, bounds, strict=True):
        dmin2 = distances.least(view, "dmin2")
        rows.append(
            {
                "name": receiver.name,
                "known_bits": known_bits(receiver, design.code),
                "eta": eta(receiver, design.code, design.messages),
                "rank": view.rank,
                "dmin2": dmin2,
                "interset2": distances.least(view, "interset2"),
                "sicg_db": 10 * math.log10(dmin2 / distances.geometry.squared[1]),
                "acg_db": 10 * math.log10(dmin2 / BPSK_DMIN2),
                "bandwidth_gain": 1.0 if design.modulation == "bpsk" else design.length / 2,
                "proved": distances.level(view, provenance.measure) >= bound,
                "upper_bound": float(distances.geometry.squared[bound]),
                "distribution": [
                    {"distance2": distance2, "pairs": pairs}
                    for distance2, pairs in distances.distribution(view)
                ],
            }
        )
    return {
        "messages": design.messages,
        "length": design.length,
        "modulation": design.modulation,
        "code": [list(column) for column in design.code],
        "labelling": provenance.labelling,
        "priority": list(provenance.priority),
        "measure": provenance.measure,
        "receivers": rows,
    }


def _upper_bounds(design: Design, views: list[View], distances: Distances) -> list[int]:
    provenance, geometry = design.provenance, distances.geometry
    levels = [distances.level(view, provenance.measure) for view in views]
    if design.modulation == "bpsk":
        # The coded bits go out as they are, so there is no other labelling.
        return levels
    digest = proof_digest(design.problem, design.code, design.modulation, provenance, levels)
    if provenance.bounds and provenance.digest == digest:
        return [int(geometry.nearest_level(bound)) for bound in provenance.bounds]
    return [level_bound(geometry, v.rank, split_bits(v, provenance.measure)) for v in views]
