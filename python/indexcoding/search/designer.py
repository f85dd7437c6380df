"""Turns a problem into a design."""

from contextlib import nullcontext
from dataclasses import dataclass, replace

from ..formats.problem_file import as_problem
from ..metrics.proofs import sealed
from ..model.code import Code, View
from ..model.design import Design
from ..model.gf2 import packed
from ..model.problem import Problem
from ..model.provenance import Provenance, proof_digest
from ..model.receiver import Receiver
from ..model.signal_sets import MAX_LENGTH, MODULATIONS
from ..support.errors import InputError, check_choice
from ..support.numbers import checked_number
from .arguments import (
    Numbers,
    Priority,
    checked_bits_per_symbol,
    checked_effort,
    checked_length,
    checked_weights,
    favoured_receivers,
)
from .budget import MILLION, Budget, Progress
from .code_choice import promising_codes, with_best_code
from .labellings import LABELLINGS
from .labellings.task import ErrorGoal
from .planning.goal import Goal, goal_of
from .planning.planner import MOST_PLANNED_BITS, best_plan, best_rates, planning_units
from .planning.starts import symbol_counts
from .shortest.columns import lengthened
from .shortest.minrank import MINRANK_UNITS, Minrank, shortest_code
from .splitting.grouping import best_grouping, even_sizes
from .splitting.labels import labelled_split
from .trials import Brief, Candidate

MODULATION_CHOICES = (*MODULATIONS, "auto")
LABELLING_UNITS = 9 * MILLION
# For a code that no one symbol can carry: 16 points suit any radio, and their labels are proved.
DEFAULT_SPLIT_BITS = 4


def design(
    problem: Problem,
    modulation: str = "psk",
    labelling: str | None = None,
    priority: Priority = None,
    length: int | None = None,
    choose_code: bool = False,
    *,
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
    >>> ic.design(ic.example("5a"), snr_db=20).plan.code_rates[0]
    Fraction(9, 10)
    """
    problem = as_problem(problem)
    check_choice("modulation", modulation, MODULATION_CHOICES)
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
    given = problem.code if problem.code and len(problem.code) <= (length or 1 << 30) else None
    budget = Budget((MINRANK_UNITS + LABELLING_UNITS) * effort, progress)
    with budget.ending_on_interrupt() if catch_interrupt else nullcontext():
        if not given:
            found = shortest_code(problem, budget.extra(MINRANK_UNITS * effort), length)
            _check_short_enough(found, length)
            notes = replace(notes, minrank=(found.lower, found.upper))
        code = given or found.code
        if choose_code and (length or len(code)) > MAX_LENGTH:
            raise InputError(
                f"codes can be chosen up to a length of {MAX_LENGTH}, not {length or len(code)}"
            )
        if goal and labelling is None:
            favoured = [receiver for receiver, _ in goal.weakest_first]
        ranked = _in_priority_order(problem, favoured, None if choose_code else code)
        code = lengthened(code, length or len(code), ranked, problem.messages)
        ranked = _in_priority_order(problem, favoured, None if choose_code else code)
        job = _Job(problem, code, ranked, modulations, bool(choose_code), notes, effort, budget)
        made = job.planned(goal, most_bits) if goal else job.labelled(most_bits)
    notes = replace(made.provenance, interrupted=budget.interrupted)
    return sealed(replace(made, provenance=notes))


@dataclass(frozen=True)
class _Job:
    """What is left to do once there is a code."""

    problem: Problem
    code: Code
    ranked: list[Receiver]
    modulations: tuple[str, ...]
    choose_code: bool
    notes: Provenance
    effort: float
    budget: Budget

    def labelled(self, most_bits: int | None) -> Design:
        length = len(self.code)
        most_bits = most_bits or (length if length <= MAX_LENGTH else DEFAULT_SPLIT_BITS)
        self.budget.expect(self._labelling_units * len(self.modulations) * (1 + self.choose_code))
        return self._on_symbols(-(-length // most_bits), self._labelling_units)

    def planned(self, goal: Goal, most_bits: int | None) -> Design:
        units = planning_units(len(self.code)) * self.effort
        if self.notes.labelling is None:
            self.budget.expect(units * (1 + 2 * self.choose_code))
            codes = self._codes(self.budget.extra(units / 2))
            budget = self.budget.extra(units * (1 + 1.5 * self.choose_code), "planning")
            made = best_plan(goal, codes, self.modulations, most_bits or MOST_PLANNED_BITS, budget)
            return replace(made, provenance=self.notes)
        counts = symbol_counts(len(self.code), most_bits or MOST_PLANNED_BITS)
        self.budget.expect(self._labelling_units * len(self.modulations) + units)
        designs = [
            replace(self, modulations=(name,))._on_symbols(
                count, self._labelling_units / len(counts)
            )
            for count in counts
            for name in self.modulations
        ]
        return best_rates(goal, designs, self.budget.extra(units, "planning"))

    @property
    def _labelling_units(self) -> int:
        return int(LABELLING_UNITS * self.effort) * LABELLINGS[str(self.notes.labelling)].budgets

    def _codes(self, budget: Budget) -> list[Code]:
        if not self.choose_code:
            return [self.code]
        return promising_codes(self.problem, self.code, self.ranked, budget)

    def _on_symbols(self, count: int, units: float) -> Design:
        sizes, budget = even_sizes(len(self.code), count), self.budget
        notes = replace(self.notes, priority=tuple(receiver.name for receiver in self.ranked))
        goal = None
        if notes.weights:
            esn0_db = 4.0 + 3 * sizes[0] if notes.esn0_db is None else notes.esn0_db
            if self.modulations == ("bpsk",) and notes.esn0_db is None:
                esn0_db = 4.0 + 3 * min(len(self.code), MAX_LENGTH)
            weight = dict(zip(self.problem.receivers, notes.weights, strict=True))
            goal = ErrorGoal(esn0_db, tuple(weight[r] for r in self.ranked), notes.worst_receiver)
            notes = replace(notes, esn0_db=esn0_db)
        method = LABELLINGS[str(notes.labelling)]
        briefs = [Brief(self.problem, self.ranked, name, method, goal) for name in self.modulations]
        if count > 1 and (self.modulations != ("bpsk",) or len(self.code) > MAX_LENGTH):
            codes = self._codes(budget.extra(units / 4))
            groupings = (
                best_grouping(
                    [packed(column) for column in code],
                    sizes,
                    self.ranked,
                    budget.extra(units / 2 / len(codes), "splitting the code"),
                )
                for code in codes
            )
            symbols = min(groupings).symbols
            made = labelled_split(briefs, symbols, budget.extra(units / 2 * len(briefs)))
            return replace(made, provenance=notes)
        finalists = []
        for brief in briefs:
            best = brief.candidate(self.code, budget.extra(units))
            finalists.append(
                with_best_code(best, budget.extra(units)) if self.choose_code else best
            )
        # A score takes time to compute, so a lone finalist is not asked for one.
        winner = max(finalists, key=lambda c: c.score) if briefs[1:] else finalists[0]
        return _finished(winner, notes)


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
                notes = replace(notes, esn0_db=checked_number("Es/N0 in dB", esn0_db, -50, 150))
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


def _finished(best: Candidate, notes: Provenance) -> Design:
    problem, ranked = best.brief.problem, best.brief.receivers
    notes = replace(notes, code_proved=best.code_proved)
    if best.labelled.bounds:
        place = {receiver.name: index for index, receiver in enumerate(ranked)}
        in_file_order = [place[receiver.name] for receiver in problem.receivers]
        bounds = [float(best.geometry.squared[best.labelled.bounds[i]]) for i in in_file_order]
        notes = replace(notes, bounds=tuple(bounds))
        levels = [best.levels[i] for i in in_file_order]
        digest = proof_digest(problem, best.code, best.brief.modulation, notes, levels)
        notes = replace(notes, digest=digest)
    return replace(best.design, provenance=notes)
