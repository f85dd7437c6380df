"""The sections on the paper's five examples."""

import math
from typing import Any

from ...search.shortest.minrank import minrank
from ..plots.graph import plot_graph
from ..plots.sets import plot_effective_sets
from . import printed
from .page import Beside, beside, number
from .study import Study, code_text, column, constellations, names, needs


def example_1(study: Study) -> None:
    page, made = study.page, study.design("1")
    page.section("Example 1")
    _problem(study, "1")
    page.figure(plot_graph(made), "Who knows what in Example 1.")
    stages = [
        ("(a) one set of R1", made, [0b0000, 0b1000]),
        ("(b) one set of R2", made, [0b0000, 0b1000, 0b0100, 0b1100]),
        ("(c) every codeword", made, None),
    ]
    page.figure(constellations(stages), "The 16-PSK mapping, in the paper's three stages.")
    page.figure(
        plot_effective_sets(made, ["R1", "R2", "R3", "R7"]),
        "Side information rules out points. Those that remain lie further apart.",
    )
    _gains(study, "1")


def example_2(study: Study) -> None:
    study.page.section("Example 2")
    _problem(study, "2")
    study.page.figure(constellations([("16-PSK", study.design("2"), None)]), "The mapping.")
    _gains(study, "2")


def example_3(study: Study) -> None:
    study.page.section("Example 3: longer codes")
    _problem(study, "3a")
    codes = ("3a", "3b", "3c")
    study.page.table(
        "η for each length of code.",
        ["", *names(study.design("3a"))],
        (
            [f"N = {made.length}", *beside(column(made, "eta"), printed.ETA[name])]
            for name, made in zip(codes, map(study.design, codes), strict=True)
        ),
    )
    better = number(column(study.design("3c"), "dmin2")[2])
    why = (
        f"The printed 32-PSK row is not optimal. The mapping above gives R3 a d²min of {better} "
        "and takes nothing from any other receiver."
    )
    _length_sweep(study, codes, why)
    study.page.text(
        "R5 knows nothing, so Lemma 1 applies, and the gap widens with each added bit. The lemma's "
        "proof follows only the worst receiver. It also needs the best receiver's rank to rise by "
        "no more than the length does, as it does when a code grows by added columns."
    )


def example_4(study: Study) -> None:
    page, made = study.page, study.design("4")
    swapped = study.design("4", priority=("R2",))
    page.section("Example 4: priority")
    _problem(study, "4")
    panels = [("(a) R1 first", made, None), ("(b) R2 first", swapped, None)]
    page.figure(constellations(panels), "R1 and R2 have the same η, so either may come first.")
    page.table(
        "d²min for each order.",
        ["", *names(made)],
        ([title, *column(each, "dmin2")] for title, each, _ in panels),
    )
    _gains(study, "4")
    need = needs(made)
    page.note(
        "The paper's text gives R2 a side information gain and an absolute gain, and its table "
        "gives it neither. By d²min the table is right. R2 has fewer near neighbours than R3 to "
        f"R6, which at an error rate of 1e-4 is worth at most {number(max(need[2:]) - need[1])} dB."
    )
    sizes = [2**rank for rank in column(made, "rank")]
    rows = [["points in a set", *beside(sizes, printed.SET_SIZES)]]
    for distance2, counts in printed.PAIRS.items():
        ours = [
            sum(d["pairs"] for d in distribution if abs(d["distance2"] - distance2) < 0.01)
            for distribution in column(made, "distribution")
        ]
        rows.append([f"pairs at {distance2}", *beside(ours, counts)])
    why = (
        "The paper lists 8 pairs for R2, but a set of 4 points has only 6. How those 6 fall "
        "depends on the mapping: among those with the best d²min, ours is chosen to have few "
        "nearest neighbours."
    )
    page.table("Pairs at each squared distance, with R1 first.", ["", *names(made)], rows, why)


def example_5(study: Study) -> None:
    study.page.section("Example 5: longer codes, no blind receiver")
    _problem(study, "5a")
    _length_sweep(study, ("5a", "5b", "5c"))
    study.page.text(
        "Every receiver knows something, so Lemma 1 does not apply: the last step leaves the gap "
        "in d²min as it was. The paper says in one place that the gap widens and in another that "
        "it does not do so at every step. The second is what its table shows."
    )


def _problem(study: Study, name: str) -> None:
    made = study.design(name)
    known_bits, eta = column(made, "known_bits"), column(made, "eta")
    rows: list[list[Any]] = [
        ["knows", *(",".join(map(str, r.knows)) or "none" for r in made.receivers)],
        ["S", *(",".join(f"y{j}" for j in bits) or "none" for bits in known_bits)],
        ["η", *(beside(eta, printed.ETA[name]) if name == "1" else eta)],
        ["rank", *column(made, "rank")],
    ]
    caption = f"Receiver i wants message i. The code is {code_text(made.code)}."
    study.page.table(caption, ["", *names(made)], rows)
    shortest = minrank(made.problem)
    row = ["minrank", Beside(shortest.upper, printed.MINRANK[name]), code_text(shortest.code)]
    study.page.table("The shortest code, found from the problem alone.", ["", "N", "code"], [row])


def _gains(study: Study, name: str) -> None:
    made = study.design(name)
    bandwidth = [printed.BANDWIDTH_GAIN[name]] * len(made.receivers)
    rows = [
        study.distance_row(name),
        study.distance_row(name, "bpsk"),
        ["bandwidth gain", *beside(column(made, "bandwidth_gain"), bandwidth)],
        ["SICG (dB)", *beside(column(made, "sicg_db"), printed.SICG_DB[name])],
        ["ACG (dB)", *beside(column(made, "acg_db"), printed.ACG_DB[name])],
    ]
    caption = "Distances, side information coding gain (SICG) and absolute coding gain (ACG)."
    study.page.table(caption, ["", *names(made)], rows)
    figure = study.curves({"": made}, baseline=study.design(name, modulation="bpsk"))
    study.page.figure(figure, f"Example {name} on {made}, against the BPSK baseline.")


def _length_sweep(study: Study, codes: tuple[str, ...], why: str = "") -> None:
    page, designs = study.page, [study.design(name) for name in codes]
    page.figure(
        constellations((str(made), made, None) for made in designs),
        f"The mappings for {'; '.join(code_text(made.code) for made in designs)}.",
    )
    rows = [*map(study.distance_row, codes), study.distance_row(codes[0], "bpsk")]
    page.table("Distances for each length of code.", ["", *names(designs[0])], rows, why)
    ends = [names(designs[0])[0], names(designs[0])[-1]]
    by_name = {str(made): made for made in designs}
    page.figure(study.curves(by_name, ends), "The best and the worst receiver, for each length.")
    page.figure(study.curves(by_name, names(designs[0])[1:-1]), "The receivers between them.")
    gaps = []
    for made in designs:
        distances, need = column(made, "dmin2"), needs(made)
        ratio_db = 10 * math.log10(max(distances) / min(distances))
        gaps.append([str(made), ratio_db, max(need) - min(need)])
    headers = ["", "in d²min", "at an error rate of 1e-4"]
    page.table("The gap between the best and the worst receiver, in dB.", headers, gaps)
