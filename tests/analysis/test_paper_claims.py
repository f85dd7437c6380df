"""The paper's theorems on random problems, and the places where it cannot be taken as printed."""

import itertools

import numpy as np
import pytest
from gnuradio import indexcoding as ic
from scipy import stats

from support.problems import figures, random_problem
from support.theory import uncoded


def favoured(problem, receiver, modulation):
    """The report on a receiver that comes first. One pass of Algorithm 1 is best for that one."""
    design = ic.design(problem, modulation=modulation, labelling="greedy", priority=[receiver.name])
    return ic.report(design)["receivers"][problem.receivers.index(receiver)]


def gap_db(problem):
    distances = figures(ic.design(problem, labelling="greedy"), "dmin2")
    return 10 * np.log10(max(distances) / min(distances))


def needs(design):
    return np.array([ic.required_snr(design, r.name, 1e-4) for r in design.receivers])


@pytest.mark.parametrize("modulation", ["psk", "qam"])
def test_theorem_1_a_receiver_gains_exactly_when_its_rank_is_below_the_length(modulation):
    rng, seen = np.random.default_rng(1), set()
    for length in [2, 3, 4, 5] * 8:
        problem = random_problem(rng, length)
        for receiver in problem.receivers:
            row = favoured(problem, receiver, modulation)
            assert (row["sicg_db"] > 1e-6) == (row["rank"] < length)
            assert row["rank"] <= row["eta"]
            seen.add((row["rank"] < length, row["eta"] < length))
    # The middle kind gains although eta = N, against the theorem's "only if" as printed.
    assert seen == {(True, True), (True, False), (False, False)}


def test_theorem_2_psk_is_better_up_to_rank_2_and_qam_above():
    rng, ranks = np.random.default_rng(2), set()
    for length in [3, 4, 5, 6] * 4:
        problem = random_problem(rng, length)
        for receiver in problem.receivers:
            psk, qam = (favoured(problem, receiver, modulation) for modulation in ("psk", "qam"))
            better, worse = (psk, qam) if psk["rank"] <= 2 else (qam, psk)
            assert better["dmin2"] > 1.1 * worse["dmin2"]
            ranks.add(psk["rank"])
    assert ranks >= {1, 2, 3, 4, 5}


@pytest.mark.parametrize("knows", [(), (2,)])
def test_theorem_2_is_a_tie_at_length_2(knows):
    psk, qam = (ic.design(uncoded(2, knows=knows), modulation=m) for m in ("psk", "qam"))
    assert figures(psk, "dmin2") == pytest.approx(figures(qam, "dmin2"))


def test_theorem_2_can_fail_for_a_receiver_that_is_not_first():
    psk, qam = (ic.design(ic.example("2"), modulation=m) for m in ("psk", "qam"))
    assert figures(psk, "rank")[1] == 2
    assert figures(qam, "dmin2")[1] > figures(psk, "dmin2")[1]


def test_lemma_1_the_gap_widens_as_columns_are_added():
    rng, steps = np.random.default_rng(3), 0
    for length in [2, 3] * 12:
        start = random_problem(rng, length)
        # One more message, sent as it is to a receiver that knows nothing.
        last = start.messages + 1
        receivers = [*start.receivers, ic.Receiver("blind", last)]
        code = [*start.code, (last,)]
        gaps = [gap_db(ic.Problem(receivers, last, code))]
        for message in range(1, last):
            try:
                longer = ic.Problem(receivers, last, [*code, (message,)])
            except ic.InputError:
                continue
            code = longer.code
            gaps.append(gap_db(longer))
        assert len(code) == last
        assert all(wider > gap for gap, wider in itertools.pairwise(gaps))
        steps += len(gaps) - 1
    assert steps > 20


def test_lemma_1_can_fail_for_unrelated_codes():
    receivers = [ic.Receiver("R1", 1, 4), ic.Receiver("blind", 1)]
    short, long = [[1], [4]], [[1], [2], [3]]
    assert gap_db(ic.Problem(receivers, code=long)) < gap_db(ic.Problem(receivers, code=short))


def test_at_equal_ebn0_the_absolute_gain_is_the_gain_over_bpsk():
    """With the paper's doubled noise on BPSK, R1 would gain 9 dB and R3 would be ahead."""
    psk, bpsk = (ic.design(ic.example("2"), modulation=m) for m in ("psk", "bpsk"))
    on_psk, on_bpsk = (
        np.array([ic.required_snr(design, r, 1e-4, reference="ebn0") for r in (1, 3)])
        for design in (psk, bpsk)
    )
    assert on_bpsk == pytest.approx(10 * np.log10(stats.norm.isf(1e-4) ** 2 / 2), abs=1e-3)
    gains = on_bpsk - on_psk
    assert gains[0] == pytest.approx(figures(psk, "acg_db")[0], abs=1e-3)
    assert -3 < gains[1] < -1.5


@pytest.mark.parametrize(
    ("name", "helped", "by_dmin", "by_interset"),
    [
        ("1", [1], [11.4], [8.6]),
        ("2", [1], [13.1], [9.1]),
        ("4", [0, 1], [11.4, 16.7], [9.1, 11.8]),
    ],
)
def test_dmin_is_not_what_decides_a_message_error(name, helped, by_dmin, by_interset):
    before, after = (
        needs(ic.design(ic.example(name), labelling=labelling))
        for labelling in ("algorithm1", "interset")
    )
    # These figures are for one of many labellings with the best d_min; ours may be a better one.
    assert (before[helped] < np.add(by_dmin, 0.05)).all()
    assert after[helped] == pytest.approx(by_interset, abs=0.05)
    assert (before - after)[helped].min() > 2
    if name == "1":
        assert (before[2], after[2]) == pytest.approx((11.8, 22.6), abs=0.05)
    else:
        assert (after - before).max() < 1


def test_labellings_with_the_same_dmin_can_be_decibels_apart():
    design, words = ic.design(ic.example("2")), np.arange(16)
    # Adding y4 to y2 keeps every effective set, but changes which points share R2's wanted bit.
    other = ic.Design(design.problem, design.code, "psk", design.points[words ^ (words & 1) << 2])
    assert figures(other, "dmin2") == figures(design, "dmin2")
    better, worse = sorted(ic.required_snr(each, "R2", 1e-4) for each in (design, other))
    assert worse == pytest.approx(13.1, abs=0.45)
    assert worse - better > 1.5
