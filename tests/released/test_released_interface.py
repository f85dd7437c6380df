"""Holds this tree to what each release offered. The folders here are never edited."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from support import interface
from support.grc import compile_flowgraph

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)

PRINTS = {
    "loopback": ["R1: ", "errors in 100000"],
    "link_loopback": ["R1: x1 arrived intact", "R2: x2 arrived intact", "x7 is incomplete"],
}


def recorded(release, section):
    return json.loads((release / "interface.json").read_text())[section]


def call_breaks(old, new):
    """Why a call that suited the `old` parameters might not suit the `new`."""
    places = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for old_place, (name, old_kind, old_default) in enumerate(old):
        place, kind, default = places.pop(name, (None, None, None))
        if place is None:
            yield f"{name} is gone"
        elif old_kind != "KEYWORD_ONLY" and (place, kind) != (old_place, old_kind):
            yield f"{name} has moved"
        # None may stand for "as before, unless the design says otherwise".
        elif old_default is not None and default not in (old_default, "None"):
            yield f"the default of {name} has changed"
    for name, (_, kind, default) in places.items():
        if default is None and not kind.startswith("VAR_"):
            yield f"{name} is new and has no default"


@pytest.mark.parametrize(
    ("new", "cause"),
    [
        (lambda a: 0, "b is gone"),
        (lambda a, c=0, b=1: 0, "b has moved"),
        (lambda a, b=2: 0, "the default of b has changed"),
        (lambda a, b=1, *, c: 0, "c is new and has no default"),
    ],
)
def test_a_break_is_noticed(new, cause):
    old = interface.parameters(lambda a, b=1: 0)
    assert list(call_breaks(old, interface.parameters(new))) == [cause]


@every_release
def test_python_calls_still_fit(release):
    today = interface.python_names()
    for name, parameters in recorded(release, "python").items():
        assert list(call_breaks(parameters, today[name])) == [], name


@every_release
def test_command_lines_still_parse(release):
    today, old_flags = interface.flags(), recorded(release, "flags")
    wider = {None: (None, "?"), "+": ("+", "*")}
    for name, old in old_flags.items():
        new = today[name]
        assert new["nargs"] in wider.get(old["nargs"], [old["nargs"]]), name
        assert new["choices"] is None or set(old["choices"]) <= set(new["choices"]), name
    for name, new in today.items():
        if new["required"] and f"{name.split()[0]} -h" in old_flags:
            spellings = [name, name.replace("--output", "-o")]
            assert any(old_flags.get(s, {}).get("required") for s in spellings), name


@every_release
def test_grc_blocks_keep_their_ids_and_parameters(release):
    today = interface.grc_blocks()
    for name, options in recorded(release, "grc").items():
        assert name in today
        assert not options or not today[name] or set(options) <= set(today[name]), name


@every_release
@pytest.mark.parametrize("name", PRINTS)
@pytest.mark.parametrize("generated", ["then", "now"])
def test_flowgraphs_still_run(release, name, generated, tmp_path):
    program = release / f"{name}.py"
    if generated == "now":
        program = compile_flowgraph(release / f"{name}.grc", tmp_path)
    output = subprocess.check_output([sys.executable, program], text=True, timeout=120)
    assert [text for text in PRINTS[name] if text not in output] == []
