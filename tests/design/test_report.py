from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from gnuradio import indexcoding as ic

from support.distances import effective_sets, least_distances, squared_distances
from support.problems import figures, random_problem, randomly_labelled


@pytest.mark.parametrize("length", range(1, 7))
@pytest.mark.parametrize("modulation", ["psk", "qam", "bpsk"])
def test_it_agrees_with_enumeration(modulation, length):
    rng = np.random.default_rng(length)
    design = randomly_labelled(rng, random_problem(rng, length), modulation)
    for measure in ("dmin2", "interset2"):
        assert figures(design, measure) == pytest.approx(least_distances(design, measure))
    squared = squared_distances(design)
    for receiver, row in zip(design.receivers, ic.report(design)["receivers"], strict=True):
        sets = effective_sets(design.code, design.messages, receiver)
        assert {len(left) for left in sets} == {2 ** row["rank"]}
        assert row["rank"] <= row["eta"] <= length
        pairs = Counter(round(squared[p], 5) for left in sets for p in combinations(left, 2))
        reported = {round(e["distance2"], 5): e["pairs"] for e in row["distribution"]}
        assert reported == pytest.approx({d: count / len(sets) for d, count in pairs.items()})


def test_proofs_survive_saving_but_not_editing(tmp_path):
    design = ic.design(ic.example(2))
    design.save(tmp_path / "design.json")
    assert figures(ic.load_design(tmp_path / "design.json"), "proved") == [True] * 6
    # With R1's points moved together, R2's bound, which rested on R1's figure, no longer holds.
    edited = replace(design, points=ic.design(ic.example(2), labelling="gray").points)
    assert figures(edited, "proved")[:2] == [False, False]
    assert figures(edited, "upper_bound")[1] == pytest.approx(8)
