"""A schedule: several designs that share the air time."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from ..support.errors import InputError
from ..support.files import FilePath, write_text
from ..support.numbers import checked_number
from ..support.text_input import located
from ..support.words import counted
from .code import Code
from .design import Design
from .design_text import json_text, opening_fields, symbol_fields
from .flows import Flow, OuterCode, flows_of, stream_problem
from .plan import LEVEL_DB, ModePlan, checked_lengths, checked_level
from .problem import Problem
from .provenance import digest_of
from .receiver import Receiver, wanted_by
from .signal_sets import MAX_LENGTH

SCHEDULE_VERSION = 3
MAX_MODES = 2047


class ModeSpec(NamedTuple):
    """A mode as it is stored. Who wants and knows its streams follows from their flows."""

    share: float
    flows: Sequence[int]
    code_rates: Sequence[Fraction]
    code: Code
    parts: Iterable[tuple[str, ArrayLike]]


@dataclass(frozen=True, repr=False)
class Schedule:
    """Shares the air time among `modes`. `plan` makes one, and the link's blocks take it.

    A mode is a `Design` whose messages are streams, each with a code rate of its own. Stream s of
    mode j carries bytes of flow `flows[j][s - 1]`: message m if that is m, and past the last
    message, a sum of one of `codes`. The mode gets `shares[j]` of the payload symbols; with a share
    of 0, only packets use it. The fields that follow say what it was planned for: `snr_db` and
    `margin_db` in dB, `level_db` in dBFS, `sizes` as fractions of the largest message, and
    `lengths` in bytes. `rivals` has the goodputs of unicast and time-sharing, in bits a symbol.

    >>> schedule = ic.plan("(1|2),(2|1)", snr_db=9, effort=0.1)
    >>> schedule.shares, [receiver.name for receiver in schedule.modes[0].receivers]
    ((1.0,), ['R1', 'R2'])
    """

    problem: Problem
    modes: tuple[Design, ...]
    shares: tuple[float, ...]
    flows: tuple[tuple[int, ...], ...]
    codes: tuple[OuterCode, ...]
    snr_db: Mapping[str, float] = field(hash=False)
    margin_db: float
    level_db: float
    sizes: tuple[float, ...]
    # Only if it was planned for given files.
    lengths: tuple[int, ...] = ()
    # The most that its modes were allowed.
    bits_per_symbol: int = MAX_LENGTH
    # The goodputs that `plan` predicted for "unicast" and "time_sharing" on the same link.
    rivals: Mapping[str, float] = field(default_factory=dict, compare=False)
    interrupted: bool = field(default=False, compare=False)

    @classmethod
    def of(
        cls,
        problem: Problem,
        modes: Iterable[ModeSpec],
        snr_db: Mapping[str, float],
        codes: Iterable[OuterCode] = (),
        *,
        margin_db: float = 0.0,
        level_db: float = LEVEL_DB,
        sizes: Sequence[float] | None = None,
        lengths: Sequence[int] = (),
    ) -> "Schedule":
        """Checks that these modes give every receiver what it wants."""
        specs, codes, level_db = list(modes), tuple(codes), checked_level(level_db)
        if not 1 <= len(specs) <= MAX_MODES:
            raise InputError(f"a schedule has 1 to {MAX_MODES} modes, not {len(specs)}")
        whole = ModePlan([Fraction(1, 2)] * problem.messages, snr_db, margin_db, level_db)
        whole.check_fits(problem)
        if len(lengths) not in (0, problem.messages):
            raise InputError(f"there are {len(lengths)} lengths for {problem.messages} messages")
        if missing := [r.name for r in problem.receivers if r.name not in snr_db]:
            raise InputError(f"snr_db: none is given for {missing[0]}")
        for number, code in enumerate(codes, 1):
            with located(f"code {number}"):
                code.check_fits(problem)
        flows, designs, shares = flows_of(problem, codes), [], []
        for number, spec in enumerate(specs, 1):
            with located(f"mode {number}"):
                shares.append(checked_number("its share", spec.share, 0, 1))
                streams = stream_problem(problem, flows, spec.flows)
                heard = {r.name: whole.snr_db[r.name] for r in streams.receivers}
                plan = ModePlan(spec.code_rates, heard, margin_db, level_db)
                designs.append(Design.from_parts(streams, spec.code, spec.parts, plan=plan))
        if not math.isclose(sum(shares), 1, abs_tol=1e-6):
            raise InputError(f"the modes' shares add up to {sum(shares):g}, not 1")
        carried = tuple(tuple(spec.flows) for spec in specs)
        settings = whole.snr_db, whole.margin_db, level_db, _checked_sizes(sizes, problem)
        # A file keeps neither of these.
        problem = problem.replace(code=None, snr_db=None)
        made = cls(problem, tuple(designs), tuple(shares), carried, codes, *settings)
        made._check_delivers()
        return replace(made, lengths=checked_lengths(lengths))

    @property
    def messages(self) -> int:
        return self.problem.messages

    @property
    def receivers(self) -> tuple[Receiver, ...]:
        return self.problem.receivers

    @cached_property
    def all_flows(self) -> list[Flow]:
        """Entry f - 1 is flow f."""
        return flows_of(self.problem, self.codes)

    def receiver(self, which: str | int) -> Receiver:
        """Finds a receiver by its name, or by its number counting from 1."""
        return self.problem.receiver(which)

    def save(self, path: FilePath) -> None:
        """Writes a design file of version 3, atomically."""
        write_text(path, schedule_text(self))

    def __str__(self) -> str:
        return counted(sum(share > 0 for share in self.shares), "mode")

    def __repr__(self) -> str:
        return f"<Schedule: {counted(self.messages, 'message')} in {self}>"

    def _check_delivers(self) -> None:
        anywhere = {flow for flows in self.flows for flow in flows}
        sent = {
            f for flows, share in zip(self.flows, self.shares, strict=True) if share for f in flows
        }
        coded = {message for code in self.codes for message in code.messages}
        for number, flow in enumerate(self.all_flows, 1):
            if number > self.messages:
                if number not in sent:
                    raise InputError(f"no mode with a share carries flow {number}, a code's sum")
            elif flow.needers and number not in anywhere:
                raise InputError(f"no mode carries x{number}")
            elif flow.needers and self.sizes[number - 1] and number not in sent | coded:
                raise InputError(f"no mode with a share carries x{number}")


def _checked_sizes(sizes: Sequence[float] | None, problem: Problem) -> tuple[float, ...]:
    if sizes is None:
        return (1.0,) * problem.messages
    if len(sizes) != problem.messages:
        raise InputError(f"there are {len(sizes)} sizes for {problem.messages} messages")
    checked = tuple(checked_number("a size", size, 0, 1) for size in sizes)
    if not any(checked[m - 1] for m in wanted_by(problem.receivers)):
        raise InputError("sizes: at least one wanted message must be larger than 0")
    return checked


def goal_digest(schedule: Schedule) -> str:
    """Of all that the rivals depend on, so that an edited schedule loses them."""
    heard = [(r.wants, r.knows, schedule.snr_db[r.name]) for r in schedule.receivers]
    facts = heard, schedule.margin_db, schedule.sizes, schedule.lengths, schedule.bits_per_symbol
    return digest_of(*facts)


def schedule_text(schedule: Schedule) -> str:
    fields = opening_fields(SCHEDULE_VERSION, schedule.problem)
    fields["plan"] = {
        "snr_db": dict(schedule.snr_db),
        "margin_db": schedule.margin_db,
        "level_db": schedule.level_db,
        "bits_per_symbol": schedule.bits_per_symbol,
        "sizes": schedule.sizes,
        **({"lengths": schedule.lengths} if schedule.lengths else {}),
    }
    if schedule.rivals:
        fields["rivals"] = {**schedule.rivals, "digest": goal_digest(schedule)}
    fields["codes"] = [{"sums": code.sums, "needs": dict(code.needs)} for code in schedule.codes]
    fields["modes"] = [*map(_mode_fields, schedule.modes, schedule.shares, schedule.flows)]
    return json_text(fields)


def _mode_fields(mode: Design, share: float, flows: tuple[int, ...]) -> dict[str, Any]:
    assert mode.plan
    # As tuples, a symbol's points take one line.
    parts = [{**each, "points": tuple(each["points"])} for each in map(symbol_fields, mode.parts)]
    rates = [str(rate) for rate in mode.plan.code_rates]
    return {"share": share, "flows": flows, "code_rates": rates, "code": mode.code, "parts": parts}
