"""Reads design files. lib/model/design_file.cc refuses the same ones, but skips files' names."""

import os
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..model.contents import Contents
from ..model.design import Design
from ..model.design_text import FORMAT
from ..model.plan import Plan, checked_level
from ..model.problem import Problem
from ..model.provenance import Provenance
from ..model.receiver import Receiver
from ..model.schedule import SCHEDULE_VERSION, Schedule
from ..model.signal_sets import check_length
from ..support.errors import InputError
from ..support.files import FilePath
from ..support.json_input import read_json
from ..support.text_input import located, shown
from .design_fields import Fields, check_kind, code_in, code_rates_in, field, parts_in, symbol_in
from .problem_file import find_problems
from .schedule_file import schedule_in

MAX_DESIGN_BYTES = 32 << 20


_NO_DESIGN = (
    "not a design file. If it is a problem, make a design of it first: "
    "gr_indexcoding design PROBLEM -o design.json"
)


def load_design(path: FilePath) -> Any:
    """Reads a design file and checks all of it. It holds a `Design`, or from `plan` a `Schedule`.

    >>> ic.design(ic.example(1), "qam").save("design.json")
    >>> ic.load_design("design.json")
    <Design: 7 messages on 16-QAM>
    """
    with located(path):
        try:
            file = read_json(path, MAX_DESIGN_BYTES, "a design file")
        except InputError:
            if holds_no_design(path):
                raise InputError(_NO_DESIGN) from None
            raise
        return _design(file)


def holds_no_design(path: FilePath) -> bool:
    """Whether it was never a design, even a damaged one: any form of problem, most likely."""
    with suppress(OSError, ValueError):
        if not os.path.lexists(path):
            return bool(find_problems(os.fspath(path)))
        # A pipe cannot be read again.
        if os.path.isfile(path):
            with open(path, "rb") as file:
                ascii_only = file.read(MAX_DESIGN_BYTES).replace(b"\0", b"")
            return bool(ascii_only.strip()) and FORMAT.encode() not in ascii_only
    return False


def _design(file: Any) -> Design | Schedule:
    version = _version(file)
    problem = _problem(file)
    if version == SCHEDULE_VERSION:
        return schedule_in(file, problem)
    code = code_in(file)
    if version == 1:
        check_length(len(code))
        design = Design(problem, code, *symbol_in(file))
    else:
        parts = parts_in(file)
        plan = _plan(field(file, "plan", dict)) if "plan" in file else None
        design = Design.from_parts(problem, code, parts, plan=plan)
    if "provenance" not in file:
        return design
    return replace(design, provenance=Provenance.from_json(file["provenance"], problem))


def _version(file: Any) -> int:
    if not isinstance(file, dict) or file.get("format") != FORMAT:
        raise InputError(_NO_DESIGN)
    version: int = field(file, "version", int)
    if version > SCHEDULE_VERSION:
        raise InputError(
            f"version {shown(version)} is newer than this release, which reads up to version "
            f"{SCHEDULE_VERSION}: upgrade gr-indexcoding"
        )
    if version < 1:
        raise InputError(f"there is no design file version {shown(version)}")
    return version


def _problem(file: dict[str, Any]) -> Problem:
    receivers = []
    for number, entry in enumerate(field(file, "receivers", list), 1):
        with located(f"receivers, item {number}"):
            check_kind(entry, dict, "a receiver")
            name = field(entry, "name", str)
            receivers.append(Receiver(name, *(field(entry, k, list) for k in ("wants", "knows"))))
    names = field(file, "names", list) if "names" in file else ()
    contents = field(file, "contents", list) if "contents" in file else ()
    messages = field(file, "messages", int)
    return Problem(receivers, messages, names=names, contents=map(_contents, contents))


def _contents(entry: Any) -> Contents:
    with located("contents"):
        check_kind(entry, dict, "each item")
        sha256, ends = (field(entry, key, str) for key in ("sha256", "ends"))
        return Contents(field(entry, "length", int), sha256, ends, entry.get("name", ""))


def _plan(fields: Fields) -> Plan:
    with located("plan"):
        rates, snr_db = code_rates_in(fields), field(fields, "snr_db", dict)
        level_db = checked_level(fields["level_db"]) if "level_db" in fields else None
    return Plan(rates, snr_db, fields.get("margin_db", 0.0), level_db)
