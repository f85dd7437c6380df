"""Turns a problem into a design."""

from collections.abc import Iterable

from .budget import MILLION, Budget
from .code import View
from .errors import check_choice
from .geometry import geometry
from .labellings import LABELLINGS
from .labellings.task import Task
from .model import Design
from .problem import Problem
from .provenance import Provenance
from .signal_sets import signal_set


def design(
    problem: Problem,
    modulation: str = "psk",
    labelling: str = "algorithm1",
    priority: Iterable[str | int] | None = None,
) -> Design:
    """Labels a signal set for the problem's code."""
    check_choice("labelling", labelling, LABELLINGS)
    code = problem.code or tuple(
        (m,) for m in sorted({m for receiver in problem.receivers for m in receiver.wants})
    )
    points = signal_set(modulation, len(code))
    views = {r.name: View.of(r, code, problem.messages) for r in problem.receivers}
    first = [problem.receiver(which).name for which in priority or ()]
    order = first + sorted((n for n in views if n not in first), key=lambda n: views[n].rank)
    if modulation != "bpsk":
        ordered = tuple(views[name] for name in order)
        task = Task(geometry(modulation, len(code)), ordered, Budget(10 * MILLION))
        points = points[LABELLINGS[labelling](task).places]
    return Design(problem, code, modulation, points, Provenance(labelling, tuple(order)))
