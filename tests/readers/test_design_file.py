"""The design file: exact round trips, the version 1 fixture, and damage."""

import json

import numpy as np
import pytest
from gnuradio import indexcoding as ic

from support.command import run_command
from support.problems import FIXTURES, random_problem, randomly_labelled

VERSION_1 = FIXTURES / "design_v1.json"
TEXT = VERSION_1.read_text()


def changed(**fields):
    """The fixture with these keys replaced, or removed if None."""
    merged = json.loads(TEXT) | fields
    return json.dumps({key: value for key, value in merged.items() if value is not None})


@pytest.mark.parametrize("modulation", ["psk", "qam", "bpsk"])
@pytest.mark.parametrize("length", [1, 5, 10])
def test_round_trip_is_exact(tmp_path, modulation, length):
    rng = np.random.default_rng(length)
    design = randomly_labelled(rng, random_problem(rng, length), modulation)
    design.save(tmp_path / "d.json")
    loaded = ic.load_design(tmp_path / "d.json")
    assert loaded == design
    assert loaded.points.tobytes() == design.points.tobytes()


def test_names_and_provenance_survive(tmp_path):
    names = ['Zoë "1"', "a\\b 📡"]
    problem = ic.Problem([ic.Receiver(names[0], 1, 2), ic.Receiver(names[1], 2)])
    design = ic.design(problem, priority=names[::-1])
    design.save(tmp_path / "d.json")
    loaded = ic.load_design(tmp_path / "d.json")
    assert (loaded, loaded.provenance) == (design, design.provenance)
    assert loaded.provenance.priority == tuple(names[::-1])


def test_the_version_1_fixture_opens_whole():
    design, fields = ic.load_design(VERSION_1), json.loads(TEXT)
    paper = ic.example(1)
    assert (design.messages, design.receivers, design.code) == (7, paper.receivers, paper.code)
    assert design.modulation == "psk"
    assert [[p.real, p.imag] for p in design.points] == fields["points"]
    assert fields["provenance"].items() <= design.provenance.to_json().items()
    report = json.loads(run_command("report", VERSION_1, "--json").stdout)["receivers"]
    assert [round(row["dmin2"], 2) for row in report] == [16, 8, 8, 0.61, 0.61, 0.61, 0.61]
    assert all(row["proved"] for row in report)


@pytest.mark.parametrize(
    "data",
    [
        changed(provenance=None).encode(),
        changed(comment={"added": ["later"]}).encode(),
        TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
        TEXT.encode("utf-16"),
    ],
    ids=["no provenance", "more keys", "notepad", "powershell"],
)
def test_harmless_changes(tmp_path, data):
    (tmp_path / "d.json").write_bytes(data)
    assert ic.load_design(tmp_path / "d.json") == ic.load_design(VERSION_1)


POINTS = json.loads(TEXT)["points"]
DAMAGED = [
    ("", "empty"),
    (TEXT[:300], r"line \d+, column \d+: damaged"),
    ("receivers:\n- wants: 1", "not a design file"),
    ('{"receivers": []}', "not a design file.*gr_indexcoding design"),
    (changed(version=2, points=None), "version 2 is newer .*upgrade"),
    (changed(version=True), "version must be a whole number"),
    (changed(version=0), "no design file version 0"),
    (changed(code=None), "the key code is missing"),
    (TEXT.replace('"messages": 7', '"messages": 7, "messages": 8'), "'messages' is repeated"),
    (changed(messages=7.5), "messages must be a whole number"),
    (TEXT.replace('"messages": 7', '"messages": ' + "7" * 5000), "too long"),
    (TEXT.replace('"wants": [2]', '"wants": [0]'), "receivers, item 2: .*counting starts at 1"),
    (TEXT.replace('"R2"', '"R1"'), "two receivers are named R1"),
    (changed(code=[[1, 2, 5], [3, 6], [4], [6]]), "R7 cannot decode x7"),
    (changed(modulation="fsk"), "unknown modulation"),
    (changed(modulation="qam"), "not the points of 16-QAM"),
    (changed(points=POINTS[1:]), "16 points, not 15"),
    (changed(points=[POINTS[1], *POINTS[1:]]), "not the points of 16-PSK"),
    (changed(points=[*POINTS[1:], [float("nan"), 0]]), r"points\[15\] must be two finite"),
    (changed(provenance={"priority": ["R9"]}), "provenance: priority"),
    ("[" * 17 + "]" * 17, "nested deeper than the limit of 16"),
    ("[" * 1_000_000, "nested deeper"),
    (TEXT + " " * (32 << 20), "limit of 32 MiB"),
]


@pytest.mark.parametrize(("text", "cause"), DAMAGED, ids=[cause for _, cause in DAMAGED])
def test_damage_is_named(tmp_path, text, cause):
    (tmp_path / "d.json").write_text(text)
    with pytest.raises(ic.InputError, match=rf"d\.json: .*{cause}"):
        ic.load_design(tmp_path / "d.json")
