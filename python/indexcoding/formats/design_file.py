"""The design file, which lib/model/design_file.cc also reads."""

import json
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.design import Design
from ..model.problem import Problem
from ..model.provenance import Provenance
from ..model.receiver import Receiver
from ..support.errors import InputError
from ..support.files import FilePath, write_text
from ..support.json_input import read_json
from ..support.text_input import located, shown

FORMAT = "gr-indexcoding-design"
VERSION = 1
MAX_DESIGN_BYTES = 32 << 20

_KINDS = {int: "a whole number", str: "text", list: "a list", dict: "an object"}


def save_design(design: Design, path: FilePath) -> None:
    """Writes the design file atomically."""
    write_text(path, design_text(design))


def design_text(design: Design) -> str:
    """The file's JSON, with one receiver or point to a line."""
    fields: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "messages": design.messages,
        "receivers": [
            {"name": receiver.name, "wants": receiver.wants, "knows": receiver.knows}
            for receiver in design.receivers
        ],
        "code": design.code,
        "modulation": design.modulation,
        "points": [[point.real, point.imag] for point in design.points.tolist()],
    }
    if design.provenance != Provenance():
        fields["provenance"] = design.provenance.to_json()
    return _laid_out(fields, "") + "\n"


def load_design(path: FilePath) -> Design:
    """Reads a design file and checks all of it."""
    with located(path):
        return _design(read_json(path, MAX_DESIGN_BYTES, "a design file"))


def _laid_out(value: Any, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = [f"{inner}{json.dumps(k)}: {_laid_out(v, inner)}" for k, v in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], list | dict):
        lines = [inner + json.dumps(item, ensure_ascii=False, allow_nan=False) for item in value]
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _design(file: Any) -> Design:
    if not isinstance(file, dict) or file.get("format") != FORMAT:
        raise InputError(
            f'not a design file: it lacks "format": "{FORMAT}". '
            "Make one from a problem with `gr_indexcoding design`"
        )
    version = _field(file, "version", int)
    if version > VERSION:
        raise InputError(
            f"version {shown(version)} is newer than this release, which reads version {VERSION}: "
            "upgrade gr-indexcoding"
        )
    if version != VERSION:
        raise InputError(f"there is no design file version {shown(version)}")

    receivers = []
    for number, entry in enumerate(_field(file, "receivers", list), 1):
        with located(f"receivers, item {number}"):
            _check_kind(entry, dict, "a receiver")
            name = _field(entry, "name", str)
            receivers.append(Receiver(name, *(_field(entry, k, list) for k in ("wants", "knows"))))
    code = _field(file, "code", list)
    for number, column in enumerate(code, 1):
        _check_kind(column, list, f"code column {number}")
    problem = Problem(receivers, _field(file, "messages", int))
    points = [_point(pair, codeword) for codeword, pair in enumerate(_field(file, "points", list))]
    design = Design(problem, tuple(code), _field(file, "modulation", str), np.array(points))
    if "provenance" not in file:
        return design
    return replace(design, provenance=Provenance.from_json(file["provenance"], problem))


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
