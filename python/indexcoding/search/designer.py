"""Turns a problem into a design."""

from contextlib import nullcontext
from dataclasses import replace

from ..model.code import Code, View
from ..model.design import Design
from ..model.problem import Problem
from ..model.provenance import Provenance, proof_digest
from ..model.receiver import Receiver
from ..model.signal_sets import MAX_LENGTH, MODULATIONS, check_length
from ..support.errors import InputError, check_choice
from ..support.numbers import checked_number
from .arguments import (
    Priority,
    Weights,
    check_problem,
    checked_effort,
    checked_length,
    checked_weights,
    favoured_receivers,
)
from .budget import MILLION, Budget, Progress
from .code_choice import with_best_code
from .labellings import LABELLINGS
from .labellings.task import ErrorGoal
from .shortest.columns import lengthened
from .shortest.minrank import MINRANK_UNITS, Minrank, shortest_code
from .trials import Brief, Candidate

MODULATION_CHOICES = (*MODULATIONS, "auto")
LABELLING_UNITS = 9 * MILLION


def design(
    problem: Problem,
    modulation: str = "psk",
    labelling: str = "algorithm1",
    priority: Priority = None,
    length: int | None = None,
    choose_code: bool = False,
    *,
    effort: float = 1,
    esn0_db: float | None = None,
    weights: Weights = None,
    worst_receiver: bool = False,
    progress: Progress | None = None,
    catch_interrupt: bool = False,
) -> Design:
    """Finds a code if the problem has none, and labels a signal set with its codewords.

    modulation: psk, qam, bpsk, or auto for whichever of psk and qam serves the labelling's
        objective better. BPSK sends the coded bits as they are, whatever the labelling.
    labelling: algorithm1, greedy, interset, min-error, natural or gray.
    priority: receivers, by name or number, to favour in this order. The rest follow by rising
        rank, or in file order with `choose_code`.
    length: the bits in a codeword, from the minrank to the number of messages. The problem's own
        code is lengthened if it is shorter, and set aside if it is longer.
    choose_code: search the codes of that length for the one that serves the objective best.
    effort: multiplies the budgets of the searches, which count work and not time.
    esn0_db, weights, worst_receiver: min-error lessens the weighted mean of the receivers' error
        rates, or the worst weighted rate, at this Es/N0 (by default 4 + 3N dB). `weights` maps
        receivers to numbers; those left out have 1.
    progress: called now and then with the stage and the fraction of the budget spent.
    catch_interrupt: on Ctrl-C, return the best design so far, with `provenance.interrupted` set.
    """
    check_problem(problem)
    check_choice("modulation", modulation, MODULATION_CHOICES)
    check_choice("labelling", labelling, LABELLINGS)
    favoured = favoured_receivers(priority, problem)
    length = None if length is None else checked_length(length, problem)
    method, effort = LABELLINGS[labelling], checked_effort(effort)
    notes = Provenance(labelling)
    if method.objective == "error":
        if esn0_db is not None:
            esn0_db = checked_number("Es/N0 in dB", esn0_db, -50, 150)
        weights = checked_weights(weights, problem)
        notes = replace(notes, weights=weights, worst_receiver=bool(worst_receiver))
    elif esn0_db is not None or weights is not None or worst_receiver:
        raise InputError(
            f"Es/N0, weights and the worst receiver are settings of min-error, not of {labelling}"
        )

    modulations = ("psk", "qam") if modulation == "auto" else (modulation,)
    given = problem.code if problem.code and len(problem.code) <= (length or 1 << 30) else None
    code_units = 0 if given else int(MINRANK_UNITS * effort)
    units = int(LABELLING_UNITS * effort) * method.budgets
    budget = Budget(code_units + units * len(modulations) * (2 if choose_code else 1), progress)
    with budget.ending_on_interrupt() if catch_interrupt else nullcontext():
        if not given:
            found = shortest_code(problem, budget.extra(code_units), length or MAX_LENGTH)
            _check_short_enough(found, length)
            notes = replace(notes, minrank=(found.lower, found.upper))
        code = given or found.code
        check_length(len(code))
        ranked = _in_priority_order(problem, favoured, None if choose_code else code)
        code = lengthened(code, length or len(code), ranked, problem.messages)
        ranked = _in_priority_order(problem, favoured, None if choose_code else code)
        if notes.weights:
            notes = replace(notes, esn0_db=4.0 + 3 * len(code) if esn0_db is None else esn0_db)
        finalists = []
        for name in modulations:
            brief = Brief(problem, ranked, name, method, _error_goal(notes, problem, ranked))
            best = brief.candidate(code, budget.extra(units))
            finalists.append(with_best_code(best, budget.extra(units)) if choose_code else best)
        best = max(finalists, key=lambda c: c.score) if len(finalists) > 1 else finalists[0]
    return _finished(best, replace(notes, interrupted=budget.interrupted))


def _check_short_enough(found: Minrank, length: int | None) -> None:
    if found.upper <= (length or MAX_LENGTH):
        return
    limit = f"length {length} is too short" if length else "the code is too long for one symbol"
    if not length:
        limit += f", which carries at most {MAX_LENGTH} bits"
    if found.proved:
        raise InputError(f"{limit}: the minrank is {found.upper}")
    if found.lower > (length or MAX_LENGTH):
        raise InputError(f"{limit}: the minrank is at least {found.lower}")
    raise InputError(
        f"no code of at most {length or MAX_LENGTH} bits was found: the minrank is from "
        f"{found.lower} to {found.upper}, and more effort may settle it"
    )


def _in_priority_order(
    problem: Problem, favoured: list[Receiver], code: Code | None
) -> list[Receiver]:
    names = {receiver.name for receiver in favoured}
    rest = [receiver for receiver in problem.receivers if receiver.name not in names]
    if code:
        rest.sort(key=lambda receiver: View.of(receiver, code, problem.messages).rank)
    return favoured + rest


def _error_goal(notes: Provenance, problem: Problem, ranked: list[Receiver]) -> ErrorGoal | None:
    if notes.esn0_db is None:
        return None
    weight = dict(zip(problem.receivers, notes.weights, strict=True))
    return ErrorGoal(notes.esn0_db, tuple(weight[r] for r in ranked), notes.worst_receiver)


def _finished(best: Candidate, notes: Provenance) -> Design:
    problem, ranked = best.brief.problem, best.brief.receivers
    notes = replace(notes, priority=tuple(r.name for r in ranked), code_proved=best.code_proved)
    if best.labelled.bounds:
        place = {receiver.name: index for index, receiver in enumerate(ranked)}
        in_file_order = [place[receiver.name] for receiver in problem.receivers]
        bounds = [float(best.geometry.squared[best.labelled.bounds[i]]) for i in in_file_order]
        notes = replace(notes, bounds=tuple(bounds))
        levels = [best.levels[i] for i in in_file_order]
        digest = proof_digest(problem, best.code, best.brief.modulation, notes, levels)
        notes = replace(notes, digest=digest)
    return replace(best.design, provenance=notes)
