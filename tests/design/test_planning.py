"""Plans for the receivers' SNRs, and the rates that they are set beside."""

import itertools
import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.analysis.report_text import report_text
from gnuradio.indexcoding.metrics.in_turn import rate_in_turn
from gnuradio.indexcoding.model.plan import Plan
from gnuradio.indexcoding.model.signal_sets import MODULATIONS

from support.splits import ring

SNR_DB = [0, 4, 4, 10, 10, 10, 10]


def shannon(db):
    return math.log2(1 + 10 ** (db / 10))


def plan_of(design):
    """Its figures, once each receiver is seen to have the margin."""
    figures = ic.report(design)["plan"]
    for row in figures["receivers"]:
        assert row["limit_db"] < row["threshold_db"] <= row["snr_db"] - figures["margin_db"] + 0.02
    return figures


def test_example_1_is_set_beside_sending_in_turn_and_time_sharing():
    design = ic.design(ic.example(1), "auto", snr_db=SNR_DB, effort=0.2)
    figures, times = plan_of(design), [1 / shannon(db) for db in SNR_DB]
    assert figures["sending_in_turn"] == pytest.approx(1 / sum(times))
    # R1 needs y1, R3 y2, R4 y3 and R7 y4. R1, R4, R6 and R7 know none of each other's in a circle.
    assert figures["time_sharing"] == pytest.approx(1 / sum(times[i] for i in (0, 2, 3, 6)))
    assert figures["time_sharing_bound"] == pytest.approx(1 / sum(times[i] for i in (0, 3, 5, 6)))
    assert figures["limit"] > 0.67
    assert figures["goodput"] > 0.54
    assert "This plan beats time-sharing the coded bits" in report_text(design)


def test_auto_takes_the_faster_modulation():
    options = {"snr_db": [6, 9, 12, 15, 18], "effort": 0.02}
    rates = {name: plan_of(ic.design("3c", name, **options))["goodput"] for name in MODULATIONS}
    assert rates["bpsk"] < rates["psk"] < rates["qam"]
    assert plan_of(ic.design("3c", "auto", **options))["goodput"] == rates["qam"]


def test_the_report_says_when_the_plan_loses():
    text = report_text(ic.design("5a", snr_db=30))
    assert "With ideal codes, sending each message in turn (unicast TDM) beats this plan" in text
    assert "With ideal codes, time-sharing the coded bits beats this plan" in text


def test_time_sharing_gets_the_best_basis_of_the_plans_code():
    design = ic.design("(1|2,3),(2|3),(3|1,2)", snr_db=[-3, 10, 0], effort=0.05)
    # As x1+x2+x3 for the two weak receivers, and x2+x3.
    best = 1 / (1 / shannon(-3) + 1 / shannon(10))
    assert ic.report(design)["plan"]["time_sharing"] == pytest.approx(best)
    text = report_text(design)
    assert "time-sharing the coded bits beats this plan" in text and "at the same power" in text


def test_points_that_would_clip_are_planned_at_a_lower_level():
    points = np.array([*np.exp(2j * np.pi * np.arange(7) / 7), 4])
    plan = ic.design("3a", points=points, snr_db=25, effort=0.01).plan
    back_off_db = 20 * math.log10(4 / math.sqrt(23 / 8) / 2)
    assert plan.level_db == pytest.approx(-11.5 - back_off_db, abs=0.01)
    assert plan.snr_db["R1"] == pytest.approx(25 - back_off_db, abs=0.01)


def test_a_receiver_of_weight_0_vetoes_nothing():
    relay = ic.design("(1|2),(2|1)", snr_db=[3, 3], effort=0.05)
    for far in ({"weights": [1, 1, 0]}, {"sizes": [1, 1, 0]}):
        design = ic.design("(1|2,3),(2|1,3),(3|1,2)", snr_db=[3, 3, -20], effort=0.05, **far)
        assert design.plan.code_rates[:2] == relay.plan.code_rates
        assert ic.report(design)["plan"]["time_sharing"] == pytest.approx(shannon(3))
    # Nor does it when another wants the same message.
    twins = ic.Problem([*relay.receivers, ic.Receiver("far", 1, 2)])
    design = ic.design(twins, snr_db=[3, 3, -20], weights="far=0", effort=0.05)
    assert design.plan == relay.plan


def test_no_labelling_of_8_psk_is_faster():
    snr_db = [0, 3, 6, 8, 10]
    design = ic.design("3a", snr_db=snr_db, margin_db=0, effort=0.2)
    assert str(design) == "8-PSK"

    def rates(points):
        labelled = replace(design, points=points)
        return (
            rate_in_turn(labelled, *each) for each in zip(design.receivers, snr_db, strict=True)
        )

    ours, circle = min(rates(design.points)), np.exp(2j * np.pi * np.arange(8) / 8)
    for rest in itertools.permutations(range(1, 8)):
        if rest[0] < rest[-1]:
            assert any(rate < ours + 0.01 for rate in rates(circle[[0, *rest]]))


def test_weak_receivers_get_more_symbols_and_a_margin_costs_rate():
    weak, strong = (ic.design(ring(5), "auto", snr_db=db, effort=0.1) for db in (0, 14))
    assert len(weak.parts) > len(strong.parts) == 1
    careful = ic.design(ring(5), "auto", snr_db=0, margin_db=2, effort=0.1)
    assert plan_of(careful)["goodput"] < plan_of(weak)["goodput"] < plan_of(strong)["goodput"]
    limited = ic.design(ring(5), "auto", snr_db=14, bits_per_symbol=2, effort=0.1)
    assert [part.bits for part in limited.parts] == [2, 2]


def test_a_weak_receiver_with_a_small_file_does_not_hold_back_the_rest():
    options = {"snr_db": {"R1": -2, "rest": 12}, "effort": 0.05}
    equal = ic.design("5b", **options)
    sized = ic.design("5b", sizes="x1=1e3,rest=3e3", **options)
    assert len(set(equal.plan.code_rates)) == 1
    assert sized.plan.code_rates[0] < min(sized.plan.code_rates[2:])
    assert plan_of(sized)["goodput"] > 1.5 * plan_of(equal)["goodput"]
    assert ic.design("5b", weights=[1, 3, 3, 3], **options) == sized


def test_a_named_labelling_is_kept_and_only_rated():
    design = ic.design(ic.example(1), labelling="algorithm1", snr_db=[-1, 2, 2, 10, 5, 5, 14])
    assert replace(design, plan=None) == ic.design(ic.example(1))
    assert plan_of(design)["goodput"] > 0.45


def test_a_problem_file_can_give_the_snrs(tmp_path):
    problem = ic.parse_problem("receiver,wants,knows,snr\nA,1,2,3\nB,2,1,9")
    design = ic.design(problem, snr_db={"B": 1})
    assert design.plan.snr_db == {"A": 3, "B": 1}
    design.save(tmp_path / "design.json")
    assert ic.report(ic.load_design(tmp_path / "design.json")) == ic.report(design)
    assert ic.design(problem).plan.snr_db == {"A": 3, "B": 9}
    assert ic.design(problem, snr_db="none").plan is None


def test_a_plan_that_was_written_by_hand_is_reported():
    design = replace(ic.design(ic.example(1)), plan=Plan([Fraction(1, 2)] * 7, {"R1": 3}, 0))
    figures = ic.report(design)["plan"]
    assert figures["time_sharing"] is None
    assert [row["snr_db"] for row in figures["receivers"]] == [3, *[None] * 6]
    assert "R2 0.500 - " in " ".join(report_text(design).split())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"snr_db": "R1=0"}, "none is given for R2, R3, R4"),
        ({"snr_db": "R9=0"}, "no receiver 'R9'"),
        ({"snr_db": "R1=0,1=3"}, "R1 is listed twice"),
        ({"snr_db": "R1:0"}, "NAME=NUMBER"),
        ({"snr_db": [1, 2]}, "4 numbers, not 2"),
        ({"snr_db": float("nan")}, "SNR of R1"),
        ({"snr_db": "R3=-9,rest=9"}, "no plan reaches R3 at -9 dB"),
        ({"snr_db": 9, "margin_db": -1}, "margin"),
        ({"margin_db": 1}, "give the receivers' SNRs"),
        ({"snr_db": 9, "sizes": "x1=5"}, "none is given for x2"),
        ({"snr_db": 9, "sizes": "x9=5"}, "no message 'x9'"),
        ({"snr_db": 9, "sizes": 0}, "larger than 0"),
        ({"snr_db": 9, "sizes": 1, "weights": 1}, "not both"),
        ({"snr_db": 9, "priority": "R1"}, "needs a labelling"),
        ({"snr_db": 9, "esn0_db": 3}, "settings of min-error"),
    ],
)
def test_bad_arguments_are_named(options, cause):
    with pytest.raises(ic.InputError, match=cause):
        ic.design("5a", **options)
