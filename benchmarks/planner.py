"""Measures the link for the planner, checks its predictions, and sets plans beside time-sharing."""

import argparse
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.analysis.figures import COLOURS, new_figure, save_figure
from gnuradio.indexcoding.metrics.in_turn import rate_in_turn
from gnuradio.indexcoding.metrics.link_model import link_threshold
from gnuradio.indexcoding.metrics.time_sharing import (
    sending_in_turn,
    time_sharing,
    time_sharing_bound,
)
from gnuradio.indexcoding.model.plan import Plan
from gnuradio.indexcoding.support.table import format_table

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.planned_link import Broadcast, delivered_goodput, measured_threshold
from support.ranked_problems import caching_problem, random_graph_problem

SNR_DB = np.array([0, 4, 4, 10, 10, 10, 10])
RIVALS = ("sending_in_turn", "time_sharing", "time_sharing_bound")
PICTURE = Path(__file__).parents[1] / "docs/images/link.png"


def decoder_table() -> str:
    """What a block needs on QPSK, where no receiver has a choice of what to decode."""
    plain = ic.design(ic.parse_problem("(1|-),(2|-)"), labelling="gray")
    receiver, rows = plain.receivers[0], []
    for rate in map(Fraction, ("1/5", "1/4", "1/3", "2/5", "1/2", "3/5", "2/3", "4/5", "9/10")):
        design = replace(plain, plan=Plan([rate] * 2, {}, 0))
        expected = link_threshold(design, receiver, [float(rate)] * 2)
        frame = Broadcast(design, test=True, frames=1)
        found = measured_threshold(frame, "R1", expected)
        needed = rate_in_turn(design, receiver, found)
        rows.append([rate, f"{expected:.2f}", f"{found:.1f}", f"{needed:.3f}"])
    return format_table(["rate", "predicted dB", "measured dB", "information"], rows)


def predictions_table() -> str:
    rows = []
    for name, options in (
        ("1", {"snr_db": SNR_DB}),
        ("2", {"snr_db": [-2, -1, 0, 2, 4, 6]}),
        ("5b", {"snr_db": [-2, 12, 12, 12], "sizes": [1, 3, 3, 3]}),
        ("3c", {"snr_db": [6, 9, 12, 15, 18]}),
    ):
        design = ic.design(name, "auto", **options)
        frame, figures = Broadcast(design, test=True, frames=1), ic.report(design)["plan"]
        for row, rate in zip(figures["receivers"], design.plan.code_rates, strict=True):
            found = measured_threshold(frame, row["name"], row["threshold_db"])
            levels = row["limit_db"], row["threshold_db"], found, found - row["threshold_db"]
            rows.append([name, design, row["name"], float(rate), *(f"{x:z.2f}" for x in levels)])
    headers = ["example", "signals", "receiver", "rate", "limit", "predicted", "measured", "error"]
    return format_table(headers, rows, left=3)


def problems() -> Iterator[tuple[str, ic.Problem, list[float]]]:
    for name in ("1", "2", "3a", "4", "5a"):
        problem = ic.example(name)
        yield f"Example {name}", problem, SNR_DB[: problem.messages].tolist()
    yield "caching, 6 users", caching_problem(6, 2), SNR_DB[:6].tolist()
    for size, seed in ((6, 0), (6, 1), (8, 0), (8, 1), (12, 0), (12, 1), (20, 0)):
        rng = np.random.default_rng([size, seed])
        problem = random_graph_problem(rng, size, 0.5)
        yield f"random, {size} receivers", problem, rng.integers(0, 11, size).tolist()


def plans_table() -> str:
    rows = []
    for name, problem, snr_db in problems():
        start = time.process_time()
        design = ic.design(problem, "auto", snr_db=snr_db)
        seconds, figures = time.process_time() - start, ic.report(design)["plan"]
        rates = (f"{figures[key]:.3f}" for key in ("goodput", "limit", *RIVALS))
        lead = figures["goodput"] / figures["time_sharing"] - 1
        rows.append([name, design, *rates, f"{lead:+.0%}", f"{seconds:.1f}"])
    headers = ["problem", "signals", "plan", "its limit", "in turn", "time-sharing", "any code"]
    return format_table([*headers, "lead", "CPU s"], rows, left=2)


def files_table(length: int) -> str:
    """Sends files to every receiver of Example 1, and draws the picture."""
    problem, shifts, rows = ic.example(1), (-3, -1.5, 0, 1.5, 3, 4.5), []
    for shift in shifts:
        design = ic.design(problem, "auto", snr_db=SNR_DB + shift)
        figures = ic.report(design)["plan"]
        measured = delivered_goodput(design, [length] * 7)
        rows.append([shift, design, measured, *(figures[k] for k in ("goodput", "limit", *RIVALS))])
    draw(problem, shifts, [row[2] for row in rows])
    headers = ["R1 dB", "signals", "measured", "predicted", "its limit", "in turn", "time-sharing"]
    cells = [[*row[:2], *(f"{rate:.3f}" for rate in row[2:])] for row in rows]
    return format_table([*headers, "any code"], cells, left=2)


def draw(problem: ic.Problem, shifts: tuple[float, ...], measured: list[float]) -> None:
    figure = new_figure(7.6, 3.9)
    axes, grid, sizes = figure.subplots(), np.linspace(shifts[0], shifts[-1], 31), [1.0] * 7
    for name, limit, colour, dashes in (
        ("time-sharing any index code", lambda db: time_sharing_bound(problem, db, sizes), 6, ":"),
        (
            "time-sharing this code",
            lambda db: time_sharing(problem, problem.code, db, sizes),
            1,
            "--",
        ),
        ("sending each file in turn", lambda db: sending_in_turn(problem, db, sizes), 2, "-."),
    ):
        rates = [limit(SNR_DB + shift) for shift in grid]
        axes.plot(grid, rates, dashes, color=COLOURS[colour], label=f"Shannon limit of {name}")
    label = "Measured: files through the link, with all overhead"
    axes.plot(shifts, measured, "o-", color=COLOURS[0], linewidth=2.4, label=label)
    for shift, rate in zip(shifts, measured, strict=True):
        offset = (24, -4) if shift == shifts[-1] else (0, 11)
        place = {"xytext": offset, "textcoords": "offset points", "ha": "center"}
        axes.annotate(f"{rate:.3f}", (shift, rate), color=COLOURS[0], **place)
    handles = axes.get_legend_handles_labels()[0]
    axes.legend(
        handles=handles[-1:] + handles[:-1], frameon=False, loc="lower right", labelspacing=0.3
    )
    axes.set_title("One broadcast to seven receivers (Example 1, simulated AWGN)", loc="left")
    axes.set_xlabel("Es/N0 of the weakest receiver, dB (two hear 4 dB better, and four 10 dB)")
    axes.set_ylabel("bits of each file for each symbol")
    axes.set(ylim=(0, 1), xlim=(shifts[0] - 0.4, shifts[-1] + 0.7))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    save_figure(figure, PICTURE)


def main() -> None:
    tables = {
        "decoder": decoder_table,
        "predictions": predictions_table,
        "plans": plans_table,
        "files": lambda: files_table(arguments.bytes),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=tables)
    parser.add_argument("--bytes", type=int, default=100_000, help="in each file that is sent")
    arguments = parser.parse_args()
    for name, table in tables.items():
        if arguments.only in (None, name):
            print(table(), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
