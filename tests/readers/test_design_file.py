"""The design file in Python and C++: exact round trips, the fixtures, and damage."""

import json
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.blocks.native import native
from gnuradio.indexcoding.metrics.proofs import standing
from gnuradio.indexcoding.model.plan import Plan

from support.command import call_command
from support.problems import FIXTURES, random_problem, randomly_labelled
from support.splits import random_split, ring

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
    assert json.loads((tmp_path / "d.json").read_text())["version"] == 1
    native.design.load(str(tmp_path / "d.json"))


def test_what_version_1_cannot_hold_is_saved_as_version_2(tmp_path):
    rng, plain = np.random.default_rng(0), ic.load_design(VERSION_1)
    plan = Plan([Fraction(m, 10) for m in range(2, 9)], {"R1": -1.5, "R7": 12}, 0.5)
    long_bpsk = ic.Design(ring(12), ring(12).code, "bpsk", [-1, 1])
    designs = [random_split(rng, [3, 1, 4]), long_bpsk, replace(plain, plan=plan)]
    assert designs[-1] != plain
    for design in designs:
        design.save(tmp_path / "d.json")
        assert json.loads((tmp_path / "d.json").read_text())["version"] == 2
        assert ic.load_design(tmp_path / "d.json") == design
        native.design.load(str(tmp_path / "d.json"))


def test_names_and_provenance_survive(tmp_path):
    names = ['Zoë "1"', "a\\b 📡"]
    problem = ic.Problem([ic.Receiver(names[0], 1, 2), ic.Receiver(names[1], 2)])
    design = ic.design(problem, priority=names[::-1])
    design.save(tmp_path / "d.json")
    loaded = ic.load_design(tmp_path / "d.json")
    assert (loaded, loaded.provenance) == (design, design.provenance)
    native.design.load(str(tmp_path / "d.json"))
    assert loaded.provenance.priority == tuple(names[::-1])


def test_the_version_1_fixture_opens_whole():
    design, fields = ic.load_design(VERSION_1), json.loads(TEXT)
    paper = ic.example(1)
    assert (design.messages, design.receivers, design.code) == (7, paper.receivers, paper.code)
    assert design.modulation == "psk"
    assert [[p.real, p.imag] for p in design.points] == fields["points"]
    assert fields["provenance"].items() <= design.provenance.to_json().items()
    report = json.loads(call_command("report", VERSION_1, "--json").stdout)["receivers"]
    assert [round(row["dmin2"], 2) for row in report] == [16, 8, 8, 0.61, 0.61, 0.61, 0.61]
    assert all(row["proved"] for row in report)


@pytest.mark.parametrize("name", ["split", "planned"])
def test_the_version_2_fixtures_open_whole(tmp_path, name):
    path = FIXTURES / f"design_v2_{name}.json"
    design, fields = ic.load_design(path), json.loads(path.read_text())
    native.design.load(str(path))
    assert [list(column) for column in design.code] == fields["code"]
    for part, stored in zip(design.parts, fields["parts"], strict=True):
        assert [[p.real, p.imag] for p in part.points] == stored["points"]
    assert fields["provenance"].items() <= standing(design).to_json().items()
    if name == "split":
        assert (str(design), design.receivers) == ("2 x 16-QAM + 8-QAM", ring(12).receivers)
    else:
        snr_db = {f"R{n}": snr for n, snr in enumerate([0, 4, 4, 10, 10, 10, 10], 1)}
        assert design.plan == Plan([Fraction(31, 100), *[Fraction(5, 8)] * 6], snr_db, 0.5)
        assert (str(design), design.receivers) == ("16-QAM", ic.example(1).receivers)


@pytest.mark.parametrize(
    "data",
    [
        changed(provenance=None).encode(),
        changed(comment={"added": ["later"]}).encode(),
        TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        changed(comment="x").replace('"x"', '"é€📡"').encode("utf-16-be"),
        TEXT.encode("utf-32"),
        TEXT.replace("  ", "\xa0").encode(),
        changed(parts=0, plan=0).encode(),
    ],
    ids=["no provenance", "more keys", "notepad", "powershell", "UTF-16", "UTF-32", "web", "v2"],
)
def test_harmless_changes(tmp_path, data):
    (tmp_path / "d.json").write_bytes(data)
    assert ic.load_design(tmp_path / "d.json") == ic.load_design(VERSION_1)
    native.design.load(str(tmp_path / "d.json"))


POINTS = json.loads(TEXT)["points"]
QPSK = {"modulation": "psk", "points": [[1, 0], [0, 1], [-1, 0], [0, -1]]}
PAM = [[level / 5**0.5, 0] for level in (-3, -1, 1, 3)]
ELEVEN = {"messages": 11, "code": [[m] for m in range(1, 12)], "provenance": None}


def split(*parts):
    return changed(version=2, parts=parts)


def planned(**fields):
    plan = {"code_rates": ["1/2"] * 7, "snr_db": {"R1": 0}} | fields
    return changed(version=2, parts=[QPSK, QPSK], plan=plan)


DAMAGED = [
    ("", "empty"),
    (TEXT[:300], r"line \d+, column \d+: damaged"),
    ("receivers:\n- wants: 1", "not a design file"),
    ('{"receivers": []}', "not a design file.*gr_indexcoding design"),
    (changed(version=4, points=None), "version 4 is newer .*upgrade"),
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
    (changed(more=0).replace("0}", "[" * 16 + "]" * 16 + "}"), "deeper than the limit of 16"),
    (changed(more=0).replace("0}", "[" * 1_000_000), "nested deeper"),
    (TEXT + "\0", "not text"),
    (TEXT.replace('"knows": []', '"knows": null'), "knows must be a list"),
    (TEXT.replace('"wants": [2]', '"wants": 2'), "wants must be a list"),
    (TEXT.replace('"wants": [2]', '"wants": [true]'), "True is not a message"),
    (changed(code=[[1, 2, 5], [3, 6], [4], 7]), "column 4 must be a list"),
    (changed(code={"y1": [1]}), "code must be a list"),
    (changed(receivers={"R1": {"name": "R1", "wants": [7], "knows": []}}), "receivers must be"),
    *(
        (changed(provenance=None).replace('"R2"', json.dumps(name)), "printable text")
        for name in ("\x1b[2J", "a\nb", "", "  ", "\x9b", "a\u202e", "\U000f0000")
    ),
    (
        changed(receivers=[{"name": f"R{n}", "wants": [7], "knows": []} for n in range(4097)]),
        "limit of 4096",
    ),
    (changed(points=[[*POINTS[0], 0], *POINTS[1:]]), r"points\[0\] must be two"),
    (changed(points=[[True, 0], *POINTS[1:]]), "must be two finite"),
    (changed(modulation="bpsk", points=[[1, 0], [0, 1]]), "not the points of 4-fold BPSK"),
    (changed(modulation="bpsk", points=[[-1, 0], [1, 0]], **ELEVEN), "at most 10 bits"),
    (changed(provenance=[]), "provenance must be"),
    (changed(provenance={"minrank": [4, 3]}), "provenance: minrank"),
    (changed(provenance={"bounds": [1]}), "provenance: bounds"),
    (changed(provenance={"labelling": "\x1b"}), "provenance: labelling"),
    (changed(provenance={"sizes": [1] * 6}), "provenance: sizes"),
    (changed(provenance={"seal": 5}), "provenance: seal"),
    (changed(provenance={"code_proved": 1}), "provenance: code_proved"),
    (changed(version=2), "the key parts is missing"),
    (split(), "at least one"),
    (split(QPSK), "carry 2 bits, but the code has 4"),
    (split(QPSK, QPSK, QPSK), "carry 6 bits"),
    (split(QPSK, 2), "part 2: a part must be an object"),
    (split(QPSK, QPSK | {"points": PAM}), "part 2: .*not the points of 4-PSK"),
    (split(QPSK, QPSK | {"points": PAM[:3]}), "part 2: .*points, not 3"),
    (split(QPSK, QPSK | {"modulation": "bpsk"}), "part 2: .*BPSK has 2 points"),
    (split(QPSK, QPSK | {"modulation": "mixed"}), "part 2: unknown modulation"),
    (planned(code_rates=["1/2"]), "1 code rates for 7 messages"),
    (planned(code_rates=[0.5] * 7), 'written as "1/2"'),
    (planned(code_rates=["1/0"] * 7), "not '1/0'"),
    (planned(code_rates=["1/6"] * 7), "from 1/5 to 9/10"),
    (planned(snr_db={"R9": 0}), "plan: there is no receiver 'R9'"),
    (planned(snr_db={"R1": "0"}), "the SNR of 'R1'"),
    (planned(margin_db=1e3), "the margin"),
    (TEXT + " " * (32 << 20), "limit of 32 MiB"),
]


@pytest.mark.parametrize(("text", "cause"), DAMAGED, ids=[cause for _, cause in DAMAGED])
def test_both_readers_refuse_damage(tmp_path, text, cause):
    (tmp_path / "d.json").write_text(text)
    with pytest.raises(ic.InputError, match=rf"d\.json: .*{cause}"):
        ic.load_design(tmp_path / "d.json")
    with pytest.raises(ValueError, match=r"d\.json: [ -~]*$"):
        native.design.load(str(tmp_path / "d.json"))


@pytest.mark.parametrize(
    "problem",
    [b"receiver,wants\nZo\xeb,1", b"{[2],[1]}", b"(1|2),(2|1)", b"[[0,1],[1,0]]", b"\x93NUMPY\1\0"],
)
def test_a_problem_is_not_called_a_damaged_design(tmp_path, problem):
    (tmp_path / "problem").write_bytes(problem)
    for given in (tmp_path / "problem", "3b"):
        with pytest.raises(ic.InputError, match="gr_indexcoding design PROBLEM") as refusal:
            ic.load_design(given)
        assert "damaged" not in str(refusal.value).removeprefix(str(given))
    with pytest.raises(ic.InputError, match="cannot read it"):
        ic.load_design(tmp_path / "missing.json")
