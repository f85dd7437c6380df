"""What a plan is expected to deliver, beside what the other ways to broadcast could."""

import math
from functools import partial
from operator import mul
from typing import Any

from ..metrics.in_turn import hardest, sharing, steps_at, threshold_in_turn
from ..metrics.link_model import goodputs, link_threshold
from ..metrics.time_sharing import sending_in_turn, time_sharing, time_sharing_bound
from ..model.design import Design
from ..model.plan import Plan


def plan_figures(design: Design, plan: Plan) -> dict[str, Any]:
    """Rates are in bits of the largest message for each symbol. What cannot be known is None."""
    sizes = design.provenance.sizes or (1.0,) * design.messages
    rates = [float(rate) for rate in plan.code_rates]
    wanted = {message - 1 for receiver in design.receivers for message in receiver.wants}

    def slowest(speeds: list[float]) -> float:
        return min((speeds[m] / sizes[m] for m in wanted if sizes[m]), default=0)

    pace = slowest(rates) / len(design.parts)
    figures: dict[str, Any] = {
        "code_rates": [str(rate) for rate in plan.code_rates],
        "margin_db": plan.margin_db,
        "goodput": slowest(goodputs(rates, len(design.parts))),
        **dict.fromkeys(("limit", "sending_in_turn", "time_sharing", "time_sharing_bound")),
        "receivers": [
            {
                "name": receiver.name,
                "snr_db": plan.snr_db.get(receiver.name),
                "threshold_db": _finite(link_threshold(design, receiver, rates)),
                "limit_db": _finite(threshold_in_turn(design, receiver, rates)),
            }
            for receiver in design.receivers
        ],
    }
    if len(plan.snr_db) == len(design.receivers) and pace:
        problem, snr_db = design.problem, [plan.snr_db[r.name] for r in design.receivers]
        groups = [(messages, partial(mul, 1 / r)) for r, messages in sharing(rates).items()]
        steps = (steps_at(design, r, plan.snr_db[r.name], groups) for r in design.receivers)
        figures["limit"] = pace * max(min(map(hardest, steps)), 0)
        figures["sending_in_turn"] = sending_in_turn(problem, snr_db, sizes)
        figures["time_sharing"] = time_sharing(problem, design.code, snr_db, sizes)
        figures["time_sharing_bound"] = time_sharing_bound(problem, snr_db, sizes)
    return figures


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
