"""What a plan is expected to deliver, beside what the other ways to broadcast could."""

import math
from functools import partial
from operator import mul
from typing import Any

from ..metrics.ideal_rates import time_sharing, time_sharing_bound, unicast
from ..metrics.in_turn import hardest, sharing, steps_at, threshold_in_turn
from ..metrics.link_model import link_threshold, planned_goodput
from ..model.design import Design
from ..model.plan import Plan
from ..model.problem import Problem
from ..model.receiver import wanted_by


def plan_figures(design: Design, plan: Plan) -> dict[str, Any]:
    """Rates are in bits of the largest message for each symbol. What cannot be known is None."""
    sizes = design.provenance.sizes or (1.0,) * design.messages
    rates = [float(rate) for rate in plan.code_rates]
    wanted = {message for message in wanted_by(design.receivers) if sizes[message - 1]}

    pace = min((rates[m - 1] / sizes[m - 1] for m in wanted), default=0) / len(design.parts)
    figures: dict[str, Any] = {
        "code_rates": [str(rate) for rate in plan.code_rates],
        "margin_db": plan.margin_db,
        "goodput": planned_goodput(design, sizes),
        **dict.fromkeys(("limit", "sending_in_turn", "time_sharing", "time_sharing_bound")),
        "time_sharing_exact": None,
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
    served = [receiver for receiver in design.receivers if receiver.name in plan.snr_db]
    if pace and wanted <= wanted_by(served):
        problem, snr_db = Problem(served, design.messages), [plan.snr_db[r.name] for r in served]
        groups = [(messages, partial(mul, 1 / r)) for r, messages in sharing(rates).items()]
        steps = (steps_at(design, r, plan.snr_db[r.name], groups) for r in served)
        figures["limit"] = pace * max(min(map(hardest, steps)), 0)
        figures["sending_in_turn"] = unicast(problem, snr_db, sizes)
        shared = time_sharing(problem, design.code, snr_db, sizes)
        figures["time_sharing"], figures["time_sharing_exact"] = shared
        figures["time_sharing_bound"] = time_sharing_bound(problem, snr_db, sizes)
    return figures


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
