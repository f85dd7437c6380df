"""Reads design files. lib/model/design_file.cc refuses the same ones."""

import os
import re
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from ..model.design import Design, file_text
from ..model.design_text import FORMAT
from ..model.plan import Plan
from ..model.problem import Problem
from ..model.provenance import Provenance
from ..model.receiver import Receiver
from ..model.signal_sets import Points, check_length
from ..support.errors import InputError
from ..support.files import FilePath
from ..support.json_input import read_json
from ..support.text_input import located, shown
from .problem_file import find_problems

VERSION = 2
MAX_DESIGN_BYTES = 32 << 20

design_text = file_text

_NO_DESIGN = (
    "not a design file. If it is a problem, make a design of it first: "
    "gr_indexcoding design PROBLEM -o design.json"
)
_KINDS = {int: "a whole number", str: "text", list: "a list", dict: "an object"}


def load_design(path: FilePath) -> Design:
    """Reads a design file and checks all of it.

    >>> ic.design(ic.example(1), "qam").save("design.json")
    >>> ic.load_design("design.json")
    <Design: 7 messages on 16-QAM>
    """
    with located(path):
        try:
            file = read_json(path, MAX_DESIGN_BYTES, "a design file")
        except InputError:
            if _is_something_else(path):
                raise InputError(_NO_DESIGN) from None
            raise
        return _design(file)


def _is_something_else(path: FilePath) -> bool:
    """Whether what could not be read was never a design: any form of problem, most likely."""
    with suppress(OSError, ValueError):
        if not os.path.lexists(path):
            return bool(find_problems(os.fspath(path)))
        # A pipe cannot be read again.
        if os.path.isfile(path):
            with open(path, "rb") as file:
                ascii_only = file.read(MAX_DESIGN_BYTES).replace(b"\0", b"")
            return bool(ascii_only.strip()) and FORMAT.encode() not in ascii_only
    return False


def _design(file: Any) -> Design:
    version = _version(file)
    problem = _problem(file)
    code = tuple(_field(file, "code", list))
    for number, column in enumerate(code, 1):
        _check_kind(column, list, f"code column {number}")
    if version == 1:
        check_length(len(code))
        design = Design(problem, code, *_symbol(file))
    else:
        parts = []
        for number, entry in enumerate(_field(file, "parts", list), 1):
            with located(f"part {number}"):
                _check_kind(entry, dict, "a part")
                parts.append(_symbol(entry))
        plan = _plan(_field(file, "plan", dict)) if "plan" in file else None
        design = Design.from_parts(problem, code, parts, plan=plan)
    if "provenance" not in file:
        return design
    return replace(design, provenance=Provenance.from_json(file["provenance"], problem))


def _version(file: Any) -> int:
    if not isinstance(file, dict) or file.get("format") != FORMAT:
        raise InputError(_NO_DESIGN)
    version: int = _field(file, "version", int)
    if version > VERSION:
        raise InputError(
            f"version {shown(version)} is newer than this release, which reads up to version "
            f"{VERSION}: upgrade gr-indexcoding"
        )
    if version < 1:
        raise InputError(f"there is no design file version {shown(version)}")
    return version


def _problem(file: dict[str, Any]) -> Problem:
    receivers = []
    for number, entry in enumerate(_field(file, "receivers", list), 1):
        with located(f"receivers, item {number}"):
            _check_kind(entry, dict, "a receiver")
            name = _field(entry, "name", str)
            receivers.append(Receiver(name, *(_field(entry, k, list) for k in ("wants", "knows"))))
    return Problem(receivers, _field(file, "messages", int))


def _symbol(fields: dict[str, Any]) -> tuple[str, Points]:
    points = [_point(pair, word) for word, pair in enumerate(_field(fields, "points", list))]
    return _field(fields, "modulation", str), np.array(points)


def _plan(fields: dict[str, Any]) -> Plan:
    with located("plan"):
        rates = _field(fields, "code_rates", list)
        for rate in rates:
            if not isinstance(rate, str) or not re.fullmatch("[0-9]{1,9}/[1-9][0-9]{0,8}", rate):
                raise InputError(f'a code rate is written as "1/2", not {shown(rate)}')
        snr_db = _field(fields, "snr_db", dict)
    return Plan(map(Fraction, rates), snr_db, fields.get("margin_db", 0.0))


def _field(fields: dict[str, Any], key: str, kind: type) -> Any:
    if key not in fields:
        raise InputError(f"the key {key} is missing")
    _check_kind(fields[key], kind, key)
    return fields[key]


def _check_kind(value: object, kind: type, what: str) -> None:
    if type(value) is not kind:
        raise InputError(f"{what} must be {_KINDS[kind]}, not {shown(value)}")


def _point(pair: Any, codeword: int) -> complex:
    match pair:
        case [real, imaginary] if all(type(x) in (int, float) and abs(x) < 1e9 for x in pair):
            return complex(real, imaginary)
    raise InputError(f"points[{codeword}] must be two finite numbers, not {shown(pair)}")
