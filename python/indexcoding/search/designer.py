"""Turns a problem into a design."""

from contextlib import nullcontext
from dataclasses import replace
from typing import Any

from ..formats.problem_file import as_problem
from ..metrics.proofs import sealed
from ..model.code import Code, View
from ..model.design import Design
from ..model.geometry import Geometry, searchable_geometry
from ..model.problem import Problem
from ..model.provenance import Provenance
from ..model.receiver import Receiver
from ..model.signal_sets import CUSTOM, MAX_LENGTH, MODULATIONS, checked_points
from ..support.errors import InputError, check_choice
from ..support.numbers import checked_snr_db
from ..support.words import counted
from .arguments import (
    Numbers,
    Priority,
    checked_bits_per_symbol,
    checked_effort,
    checked_length,
    checked_weights,
    favoured_receivers,
)
from .budget import Budget, Progress
from .job import LABELLING_UNITS, Job
from .labellings import LABELLINGS
from .planning.goal import Goal, goal_of
from .shortest.columns import lengthened
from .shortest.minrank import MINRANK_UNITS, Minrank, shortest_code

MODULATION_CHOICES = (*MODULATIONS, "auto")


def design(
    problem: Problem,
    modulation: str = "psk",
    labelling: str | None = None,
    priority: Priority = None,
    length: int | None = None,
    choose_code: bool = False,
    *,
    points: Any = None,
    bits_per_symbol: int | None = None,
    snr_db: Numbers | float = None,
    margin_db: float | None = None,
    sizes: Numbers = None,
    effort: float = 1,
    esn0_db: float | None = None,
    weights: Numbers = None,
    worst_receiver: bool = False,
    progress: Progress | None = None,
    catch_interrupt: bool = False,
) -> Design:
    """Finds a code if the problem has none, and labels signal sets with its codewords.

    modulation: psk, qam, bpsk, or auto for whichever of psk and qam serves the objective better.
        BPSK sends the coded bits as they are, whatever the labelling.
    labelling: algorithm1, greedy, interset, min-error, natural or gray. By default algorithm1,
        or for a plan, whatever labels are fastest.
    priority: receivers, by name or number, to favour in this order. The rest follow by rising
        rank, or in file order with `choose_code`.
    length: the bits in a codeword, from the minrank to the number of messages. The problem's own
        code is lengthened if it is shorter, and set aside if it is longer.
    choose_code: search the codes of that length for the one that serves the objective best.
    points: 2^B distinct complex numbers at any scale, or a gr-digital constellation, in place of
        a modulation. The code is lengthened to a multiple of B bits, and every symbol takes them.
        The labelling "natural" sends the word k as the point k, counting from 0.
    bits_per_symbol: split the code over symbols of at most this many bits. By default a code of
        up to 10 bits takes one symbol, and a longer one has 4 bits in each.
    snr_db, margin_db: plan the split, the labels and the code rates for the highest goodput at
        these values of Es/N0, with this much to spare. `snr_db` maps receivers to dB, or lists
        them, or is one number for all. It adds to the problem's own, and "none" ignores those.
    sizes: for a plan, each message's size in any unit, so that each gets a code rate to suit.
        `weights` does the same by receiver.
    effort: multiplies the budgets of the searches, which count work and not time.
    esn0_db, weights, worst_receiver: min-error lowers the weighted mean of the receivers' error
        rates, or the worst weighted rate, at this Es/N0 (by default 4 dB and 3 for each bit of a
        symbol). `weights` maps receivers to numbers; those left out have 1.
    progress: called now and then with the stage and the fraction of the budget spent.
    catch_interrupt: on Ctrl-C, return the best design so far, with `provenance.interrupted` set.

    >>> ic.design(ic.example(1), "qam")
    <Design: 7 messages on 16-QAM>
    >>> print(ic.design(ic.example(1), bits_per_symbol=2))
    2 x 4-PSK
    >>> print(ic.design(ic.example(1), points=[-3, -1, 1, 3]))
    2 x 4 points
    >>> ic.design(ic.example("5a"), snr_db=20).plan.code_rates[0]
    Fraction(9, 10)
    """
    problem = as_problem(problem)
    custom = _custom(points, modulation, bits_per_symbol)
    goal = goal_of(problem, snr_db, margin_db, sizes, weights)
    if labelling is None and not goal:
        labelling = "algorithm1"
    notes = _settings(problem, labelling, goal, esn0_db, weights, worst_receiver)
    favoured = favoured_receivers(priority, problem)
    if favoured and labelling is None:
        raise InputError("a plan serves every receiver, so a priority needs a labelling named too")
    length = None if length is None else checked_length(length, problem)
    most_bits, effort = checked_bits_per_symbol(bits_per_symbol), checked_effort(effort)
    most_bits = 1 if modulation == "bpsk" else most_bits

    modulations = ("psk", "qam") if modulation == "auto" else (modulation,)
    if custom:
        modulations, most_bits = (CUSTOM,), custom.length
    given = problem.code if problem.code and len(problem.code) <= (length or 1 << 30) else None
    budget = Budget((MINRANK_UNITS + LABELLING_UNITS) * effort, progress)
    with budget.ending_on_interrupt() if catch_interrupt else nullcontext():
        if not given:
            found = shortest_code(problem, budget.extra(MINRANK_UNITS * effort), length)
            _check_short_enough(found, length)
            notes = replace(notes, minrank=(found.lower, found.upper))
        code = given or found.code
        if custom:
            length = _whole_symbols(length, len(code), custom, problem.messages)
        if choose_code and (length or len(code)) > MAX_LENGTH:
            raise InputError(
                f"codes can be chosen up to a length of {MAX_LENGTH}, not {length or len(code)}"
            )
        if goal and labelling is None:
            favoured = [receiver for receiver, _ in goal.weakest_first]
        ranked = _in_priority_order(problem, favoured, None if choose_code else code)
        code = lengthened(code, length or len(code), ranked, problem.messages)
        ranked = _in_priority_order(problem, favoured, None if choose_code else code)
        job = Job(
            problem, code, ranked, modulations, bool(choose_code), notes, effort, budget, custom
        )
        made = job.planned(goal, most_bits) if goal else job.labelled(most_bits)
    notes = replace(made.provenance, interrupted=budget.interrupted)
    return sealed(replace(made, provenance=notes))


def _custom(points: Any, modulation: str, bits_per_symbol: int | None) -> Geometry | None:
    if points is None:
        check_choice("modulation", modulation, MODULATION_CHOICES)
        return None
    # "psk" is only the default.
    if modulation not in ("psk", CUSTOM):
        raise InputError(f"give points or the modulation {modulation}, not both")
    custom = searchable_geometry(checked_points(points))
    if bits_per_symbol not in (None, custom.length):
        raise InputError(f"{custom.size} points carry {custom.length} bits, not {bits_per_symbol}")
    return custom


def _whole_symbols(asked: int | None, shortest: int, custom: Geometry, messages: int) -> int:
    """The length of a code that fills symbols of these points."""
    bits = custom.length
    length = asked or -(-shortest // bits) * bits
    if length % bits:
        raise InputError(f"{custom.size} points need a length that is a multiple of {bits}")
    if length > messages:
        raise InputError(
            f"{custom.size} points need a code of {length} bits, but the problem has only "
            f"{counted(messages, 'message')}: give 2^B points with B a factor of {shortest}, "
            "the length of its code"
        )
    return length


def _settings(
    problem: Problem,
    labelling: str | None,
    goal: Goal | None,
    esn0_db: float | None,
    weights: Numbers,
    worst_receiver: bool,
) -> Provenance:
    notes = Provenance(labelling, sizes=goal.sizes if goal and min(goal.sizes) < 1 else ())
    if labelling is not None:
        check_choice("labelling", labelling, LABELLINGS)
        if LABELLINGS[labelling].objective == "error":
            if esn0_db is not None:
                notes = replace(notes, esn0_db=checked_snr_db("Es/N0 in dB", esn0_db))
            weights = checked_weights(weights, problem)
            return replace(notes, weights=weights, worst_receiver=bool(worst_receiver))
    if esn0_db is not None or worst_receiver or (weights is not None and not goal):
        raise InputError(
            "Es/N0, weights and the worst receiver are settings of min-error, "
            f"not of {labelling or 'a plan'}"
        )
    return notes


def _check_short_enough(found: Minrank, length: int | None) -> None:
    if length is None or found.upper <= length:
        return
    if found.lower > length:
        minrank = found.upper if found.proved else f"at least {found.lower}"
        raise InputError(f"length {length} is too short: the minrank is {minrank}")
    raise InputError(
        f"no code of at most {length} bits was found: the minrank is from "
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
