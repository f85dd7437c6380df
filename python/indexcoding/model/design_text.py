"""The text of a design file, which formats/design_file.py and lib/model/design_file.cc read."""

import json
from typing import Any

from .code import Code
from .parts import Part
from .plan import Plan
from .problem import Problem
from .provenance import Provenance

FORMAT = "gr-indexcoding-design"


def design_text(
    version: int,
    problem: Problem,
    code: Code,
    parts: tuple[Part, ...],
    plan: Plan | None,
    provenance: Provenance,
) -> str:
    """JSON with one receiver or point to a line."""
    fields: dict[str, Any] = {
        "format": FORMAT,
        "version": version,
        "messages": problem.messages,
        "receivers": [
            {"name": receiver.name, "wants": receiver.wants, "knows": receiver.knows}
            for receiver in problem.receivers
        ],
        "code": code,
    }
    fields |= _symbol(parts[0]) if version == 1 else {"parts": [_symbol(part) for part in parts]}
    if plan:
        fields["plan"] = {
            "code_rates": [str(rate) for rate in plan.code_rates],
            "snr_db": dict(plan.snr_db),
            "margin_db": plan.margin_db,
        }
    if provenance != Provenance():
        fields["provenance"] = provenance.to_json()
    return _laid_out(fields, "") + "\n"


def _symbol(part: Part) -> dict[str, Any]:
    points = [[point.real, point.imag] for point in part.points.tolist()]
    return {"modulation": part.modulation, "points": points}


def _laid_out(value: Any, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, dict) and value and not isinstance(value.get("wants"), tuple):
        lines = [f"{_line(key)}: {_laid_out(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(inner + line for line in lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], list | dict):
        return "[\n" + ",\n".join(inner + _laid_out(item, inner) for item in value) + f"\n{indent}]"
    return _line(value)


def _line(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)
