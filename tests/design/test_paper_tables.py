"""The paper's printed tables, the best known values, and where the paper fails as printed."""

import json
from functools import cache

import numpy as np
import pytest
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.search.labellings import LABELLINGS

from support.distances import least_distances
from support.problems import PAPER, figures

EXAMPLES = {entry["example"]: entry for entry in PAPER["examples"]}
PRINTED = [(name, m) for name, entry in EXAMPLES.items() for m in entry["printed_dmin2"]]


@cache
def designed(name, modulation="psk", labelling="algorithm1"):
    return ic.design(ic.example(name), modulation, labelling)


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_built_in_examples_are_the_papers(name):
    entry = EXAMPLES[name]
    assert ic.example(name) == ic.parse_problem(json.dumps(entry["problem"]))
    assert figures(designed(name, labelling="natural"), "rank") == entry["rank"]
    found = ic.minrank(ic.example(name))
    assert found.lower == found.upper == entry["minrank"]


@pytest.mark.parametrize(("name", "modulation"), PRINTED)
def test_algorithm1_meets_or_beats_every_printed_row(name, modulation):
    ours = np.round(least_distances(designed(name, modulation), "dmin2"), 2).tolist()
    expected = list(EXAMPLES[name]["printed_dmin2"][modulation])
    if name == "3c":
        assert expected[2] == 0.76
        expected[2] = 1.69
    assert ours == expected


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.parametrize("modulation", ["psk", "qam"])
@pytest.mark.parametrize(
    ("labelling", "measure"), [("algorithm1", "dmin2"), ("interset", "interset2")]
)
def test_the_best_known_values_are_reached(name, modulation, labelling, measure):
    design, best = (
        designed(name, modulation, labelling),
        EXAMPLES[name]["best"][modulation][measure],
    )
    ours = np.round(least_distances(design, measure), 3).tolist()
    assert ours == best["values"] if best["proved"] else ours >= best["values"]
    assert design.length > 4 or all(figures(design, "proved"))


def test_example_1_has_the_printed_gains():
    design = designed("1")
    assert figures(design, "known_bits") == [[2, 3, 4], [3, 4], [3, 4], [], [], [], []]
    assert figures(design, "eta") == [1, 2, 2, 4, 4, 4, 4]
    assert figures(design, "sicg_db") == pytest.approx([14.19, 11.19, 11.19, 0, 0, 0, 0], abs=0.01)
    assert figures(design, "acg_db") == pytest.approx([6.02, 3.01, 3.01, *[-8.16] * 4], abs=0.015)
    assert figures(design, "bandwidth_gain") == [2] * 7


def test_example_4_favours_whoever_comes_first():
    for priority, expected in ("R1,R2", [6, 1.76]), (["R2"], [1.76, 6]), ([2, 1], [1.76, 6]):
        design = ic.design(ic.example(4), priority=priority)
        assert least_distances(design, "dmin2") == pytest.approx(expected + [1.76] * 4, abs=0.005)


def test_example_4s_distribution_is_as_printed_but_for_r2():
    first, second, *rest = (
        {round(entry["distance2"], 2): entry["pairs"] for entry in distribution}
        for distribution in figures(designed("4"), "distribution")
    )
    assert first == {6: 4, 12: 2}
    assert rest == [{1.76: 8, 6: 8, 10.24: 8, 12: 4}] * 4
    # The paper lists eight pairs among these four points.
    assert sum(second.values()) == 6
    assert figures(designed("4"), "sicg_db")[1] == pytest.approx(0)


@pytest.mark.parametrize("name", ["1", "3a", "3b", "4", "5a", "5b"])
def test_one_pass_of_the_printed_steps_gives_these_tables(name):
    ours = least_distances(designed(name, labelling="greedy"), "dmin2")
    assert ours == pytest.approx(EXAMPLES[name]["printed_dmin2"]["psk"], abs=0.005)


@pytest.mark.parametrize("name", ["2", "3c", "5c"])
def test_one_pass_of_the_printed_steps_falls_short_of_these(name):
    ours = np.round(least_distances(designed(name, labelling="greedy"), "dmin2"), 2).tolist()
    printed = EXAMPLES[name]["printed_dmin2"]["psk"]
    assert ours[0] == printed[0]
    assert ours < printed


def test_a_receiver_can_gain_although_eta_is_the_length():
    problem = ic.Problem([ic.Receiver("R1", 1, [4, 5])], code=[[1], [2, 3, 4], [2, 3, 5]])
    (row,) = ic.report(ic.design(problem))["receivers"]
    assert (row["eta"], row["rank"], row["dmin2"]) == (3, 2, pytest.approx(6))


@pytest.mark.parametrize("labelling", LABELLINGS)
def test_bpsk_sends_the_coded_bits_as_they_are(labelling):
    design = designed("1", "bpsk", labelling)
    assert design.points.tolist() == [-1, 1]
    assert least_distances(design, "dmin2") == [4] * 7
