"""The sections on the paper's general claims, and on what other labellings add."""

import numpy as np

from ...model.examples import EXAMPLES
from ...model.problem import Problem
from ...model.receiver import Receiver
from ...model.signal_sets import signal_set
from ...search.designer import design
from ..figures import COLOURS, new_figure
from ..theory import required_snr, theory_error_rate
from . import printed
from .page import beside, number
from .study import Study, code_text, column, constellations, names, needs

_LENGTHS = range(3, 8)


def psk_against_qam(study: Study) -> None:
    page, psk, qam = study.page, study.design("1"), study.design("1", modulation="qam")
    page.section("PSK against QAM")
    page.figure(constellations([(str(qam), qam, None)]), "The 16-QAM mapping for Example 1.")
    rows = [study.distance_row("1", modulation) for modulation in ("qam", "psk", "bpsk")]
    page.table("Example 1 on each signal set.", ["", *names(psk)], rows)
    page.figure(
        study.curves({str(psk): psk, str(qam): qam}, ["R1", "R2", "R7"]),
        "R1 and R2 do better on PSK, and a receiver that sees every point does better on QAM.",
    )
    on_psk, on_qam = (column(study.design("2", modulation=m), "dmin2")[1] for m in ("psk", "qam"))
    page.note(
        "Theorem 2 says that PSK is better for η up to 2. That holds for the receiver that comes "
        "first, but a later one may not get a whole subset of the partition. R2 of Example 2 has "
        f"η = 2, and a d²min of {number(on_psk)} on PSK against {number(on_qam)} on QAM."
    )


def distance_against_length(study: Study) -> None:
    page = study.page
    page.section("Distance against N and η")
    figure = new_figure(9.6, 2.9)
    rows = []
    for axes, length in zip(figure.subplots(1, len(_LENGTHS), sharey=True), _LENGTHS, strict=True):
        etas = range(1, length + 1)
        for modulation, colour, style in ("psk", COLOURS[0], "o-"), ("qam", COLOURS[1], "s--"):
            ours = [_partition_dmin(modulation, length, eta) for eta in etas]
            axes.plot(etas, ours, style, color=colour, ms=4, label=modulation.upper())
            formula = (printed.partition_dmin(modulation, length, eta) for eta in etas)
            blanks = [""] * (_LENGTHS[-1] - length)
            rows.append([f"{2**length}-{modulation.upper()}", *beside(ours, formula), *blanks])
        axes.set(title=f"N = {length}", xlabel="η", xticks=etas)
        axes.grid(color="0.9")
    figure.axes[0].set(ylabel="d min", ylim=(0, None))
    figure.axes[-1].legend(frameon=False)
    page.figure(figure, "The least distance within the partition's subsets of 2^η points.")
    headers = ["", *(f"η = {eta}" for eta in range(1, _LENGTHS[-1] + 1))]
    page.table("Measured on the signal sets, beside the paper's closed forms.", headers, rows)
    on_psk, on_qam = (_partition_dmin(modulation, 2, 1) for modulation in ("psk", "qam"))
    page.note(
        "Theorem 2 is argued for large N, and the table bears it out from N = 3. At N = 2 neither "
        "is better, because the two signal sets are the same: for η = 1, PSK gives "
        f"{number(on_psk)} and QAM {number(on_qam)}."
    )


def bpsk_baseline(study: Study) -> None:
    page = study.page
    page.section("The BPSK baseline")
    page.note(
        "The paper draws N-fold BPSK with twice the noise, on the ground that it takes twice the "
        "bandwidth. But after the matched filter each real dimension has noise of variance N0/2, "
        "whatever the bandwidth. Here the two are compared at equal Eb/N0, which puts BPSK 3.01 dB "
        "further left and agrees with the paper's own ACG. The dotted curves above have the "
        "doubled noise."
    )
    for name in ("1", "2", "4"):
        psk, bpsk = study.design(name), study.design(name, modulation="bpsk")
        rows = [
            [str(psk), *needs(psk)],
            [str(bpsk), *needs(bpsk)],
            ["gain of PSK", *np.subtract(needs(bpsk), needs(psk))],
            ["ACG, from d²min", *column(psk, "acg_db")],
        ]
        page.table(f"Example {name}: Eb/N0 in dB for a rate of 1e-4.", ["", *names(psk)], rows)
    psk, bpsk = study.design("2"), study.design("2", modulation="bpsk")
    page.figure(
        study.curves({str(psk): psk, str(bpsk): bpsk}, ["R2", "R3"]),
        "Example 2, with BPSK simulated too. At equal Eb/N0, R3 is behind BPSK, not level with it.",
    )


def theorem_1(study: Study) -> None:
    study.page.section("Theorem 1 and the rank")
    receivers = [Receiver("R1", 1, [4, 5]), Receiver("R2", 1)]
    made = design(Problem(receivers, code=[[1], [2, 3, 4], [2, 3, 5]]))
    study.page.note(
        "Theorem 1 says that a receiver gains if and only if η < N. But η only bounds the size of "
        "the effective set. That size is 2^rank, where the rank is that of the code's rows for the "
        "unknown messages, and the theorem holds with the rank in place of η. With "
        f"{code_text(made.code)}, a receiver that knows x4 and x5 knows y2+y3, but neither alone."
    )
    labels = {"eta": "η", "rank": "rank", "dmin2": "d²min", "sicg_db": "SICG (dB)"}
    rows = ([label, *column(made, key)] for key, label in labels.items())
    headers = ["", "knows x4 and x5", "knows nothing"]
    study.page.table("Two receivers of x1 on 8-PSK, both with η = N.", headers, rows)


def algorithm_1(study: Study) -> None:
    study.page.section("Algorithm 1 as printed")
    study.page.note(
        "The paper says that every run of Algorithm 1 gives the same, best distances, but its free "
        "choices matter. The greedy labelling is one pass of the printed steps, taking the first "
        "of any equal choices. The algorithm1 labelling, used above, searches until the paper's "
        "guarantee holds."
    )
    rows = []
    for name in EXAMPLES:
        ours = [column(study.design(name, labelling="greedy"), "dmin2")]
        ours.append(column(study.design(name), "dmin2"))
        cells = (", ".join(map(number, values)) for values in (printed.DMIN2[name], *ours))
        rows.append([name, *cells])
    headers = ["example", "printed", "greedy", "algorithm1"]
    study.page.table("d²min of each receiver on PSK.", headers, rows)


def other_labellings(study: Study) -> None:
    page = study.page
    page.section("Beyond the paper: interset and min-error")
    page.text(
        "Confusing two points that carry the same wanted bit is harmless, so d²min is not what "
        "decides a message error. The interset labelling keeps apart only the points whose wanted "
        "bits differ, in the same order of priority, and later receivers may pay for it. The "
        "min-error labelling makes the mean error rate least at one Es/N0, here that at which "
        "algorithm1's worst receiver has 1e-3. With equal weights it serves the weakest first."
    )
    for name in ("1", "2", "3b", "4", "5c"):
        first = study.design(name)
        esn0_db = round(max(required_snr(first, receiver, 1e-3) for receiver in names(first)))
        designs = {
            "algorithm1": first,
            "interset": study.design(name, labelling="interset"),
            "min-error": study.design(name, labelling="min-error", esn0_db=esn0_db),
        }
        rows = []
        for labelling, made in designs.items():
            mean = np.mean([theory_error_rate(made, r, esn0_db) for r in names(made)])
            cells = (f"{need:.1f}" for need in needs(made, "esn0"))
            rows.append([labelling, *cells, f"{mean:.2e}"])
        headers = ["", *names(first), f"mean rate at {esn0_db} dB"]
        page.table(f"Example {name} on {first}: Es/N0 in dB for a rate of 1e-4.", headers, rows)
        if name in ("2", "4"):
            shown = ["R2", "R6"] if name == "2" else ["R1", "R2"]
            page.figure(study.curves(designs, shown), f"Example {name} under each labelling.")


def _partition_dmin(modulation: str, length: int, eta: int) -> float:
    subsets = signal_set(modulation, length).reshape(2**eta, -1)
    first, second = np.triu_indices(2**eta, 1)
    return float(np.abs(subsets[first] - subsets[second]).min() * np.sqrt(length))
