"""What the pictures show, read back from the figures."""

import io

import numpy as np
import pytest
from gnuradio import indexcoding as ic
from scipy import stats

from support.problems import randomly_labelled

AWKWARD = ic.Problem(
    [ic.Receiver(r"$\broken{$", [1, 2], 3), ic.Receiver("_hidden", 3)], code=[[1], [2], [3]]
)


def places(collection):
    return collection.get_offsets().data @ [1, 1j]


def test_each_label_stands_at_its_point():
    design = ic.design(ic.example("3a"), modulation="qam")
    (axes,) = ic.plot_constellation(design).axes
    labels = {text.get_text(): complex(*text.xy) for text in axes.texts}
    assert labels == {f"{word:03b}": point for word, point in enumerate(design.points)}


def test_effective_sets_are_split_by_the_wanted_bit():
    design = ic.design(ic.example("1"))
    # R2 knows y3, y4 and enough to read x2 from y1.
    _caption, *panels = ic.plot_effective_sets(design, ["R2"]).axes
    seen = set()
    for axes in panels:
        zeros, ones = (
            [int(np.abs(design.points - place).argmin()) for place in places(collection)]
            for collection in axes.collections[1:]
        )
        assert len({word & 3 for word in zeros + ones}) == 1
        assert {zero ^ one for zero in zeros for one in ones} == {0b1000, 0b1100}
        seen.update(zeros + ones)
    assert seen == set(range(16))


def test_the_graph_has_an_arrow_for_each_pair():
    problem = ic.example("1")
    pairs = {frozenset((r.wants[0], known)) for r in problem.receivers for known in r.knows}
    (axes,) = ic.plot_graph(problem).axes
    assert sum(text.get_text() == "" for text in axes.texts) == len(pairs)


def test_curves_show_theory_and_measurements():
    design = ic.design(ic.example("1"))
    rows = ic.simulate(design, [0, 4, 30], reference="ebn0", receivers=[1], max_bits=10**4)
    figure = ic.plot_error_rates(design, [0, 4], results=rows, reference="ebn0", receivers=[1])
    (axes,) = figure.axes
    ebn0_db, rates = max(axes.lines, key=lambda line: len(line.get_xdata())).get_data()
    assert rates == pytest.approx(stats.norm.sf(np.sqrt(8 * 10 ** (ebn0_db / 10))), rel=1e-3)
    points = axes.containers[0].lines[0].get_xydata().tolist()
    assert points == [[row["ebn0_db"], row["rate"]] for row in rows if row["errors"]]


def test_curves_that_coincide_share_one_entry():
    (axes,) = ic.plot_error_rates(ic.design(ic.example("5c"), modulation="bpsk"), [0, 8]).axes
    assert [text.get_text() for text in axes.get_legend().texts] == ["R1, R2, R3, R4"]


@pytest.mark.parametrize(
    "plot", [ic.plot_graph, ic.plot_effective_sets, lambda d: ic.plot_error_rates(d, [0, 9])]
)
def test_names_stay_text(plot):
    picture = io.StringIO()
    plot(ic.design(AWKWARD)).savefig(picture, format="svg")
    assert "broken{" in picture.getvalue() and "_hidden" in picture.getvalue()


def test_bpsk_sets_are_refused():
    with pytest.raises(ic.InputError, match="3 dimensions"):
        ic.plot_effective_sets(ic.design(AWKWARD, modulation="bpsk"))


def test_past_ten_curves_no_two_look_alike():
    receivers = [
        ic.Receiver(f"R{m}-{known}", m, range(m + 1, m + 1 + known))
        for m in range(1, 7)
        for known in range(7 - m)
    ]
    problem = ic.Problem(receivers, code=[[m] for m in range(1, 7)])
    design = randomly_labelled(np.random.default_rng(0), problem, "psk")
    (axes,) = ic.plot_error_rates(design, [0, 30]).axes
    entries = axes.get_legend().get_lines()
    assert len({entry.get_color() for entry in entries}) == len(entries) > 10


def test_a_notebook_shows_the_report_as_text():
    shown = ic.design(ic.Problem([ic.Receiver("<b>&", 1)]))._repr_html_()
    assert "&lt;b&gt;&amp;" in shown and "<b>" not in shown and "2-PSK" in shown
