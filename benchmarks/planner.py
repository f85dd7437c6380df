"""Plans schedules, and sends files by them through the whole link to every receiver."""

import argparse
import itertools
import resource
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.analysis.figures import new_figure, save_figure
from gnuradio.indexcoding.analysis.plots.schedules import draw_goodput
from gnuradio.indexcoding.support.table import format_table

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.impairments import noise
from support.link import known_to, transmit
from support.planned_link import delivered_goodput
from support.ranked_problems import caching_problem, graph_problem, random_graph_problem
from support.splits import ring

PICTURE = Path(__file__).parents[1] / "docs/images/link.png"
RELAY = "(1|2),(2|1)"
EIGHT = "(1|2,3,4,8),(2|1,3,5,6),(3|2,4,5,6,7),(4|2,3,6,8),(5|1,2,3,8),(6|5,7),(7|2,4),(8|1,5,7)"
LOW, HIGH = [0, 4, 4, 10, 10, 10, 10], [12, 16, 16, 22, 22, 22, 22]
# The problem, its SNRs, and its sizes.
CASES: dict[str, tuple[str, Sequence[float], Sequence[float] | None]] = {
    "relay": (RELAY, [22, 22], None),
    "uneven-relay": (RELAY, [22, 6], [3, 1]),
    "strangers": ("(1|-),(2|-)", [20, 4], [3, 1]),
    "laptops": ("(1|2),(2|1,3),(3|1)", [22, 15, 9], None),
    "pentagon": ("(1|2,5),(2|1,3),(3|2,4),(4|3,5),(5|1,4)", [15] * 5, None),
    "1-low": ("1", LOW, None),
    "1-high": ("1", HIGH, None),
    "4-low": ("4", LOW[:6], None),
    "5a-high": ("5a", HIGH[:4], None),
    "eight": (EIGHT, [3, 17, 15, 8, 21, 15, 19, 7], None),
}
_TIMED_SYMBOLS = 6_000_000
RATES = ("goodput", "time_sharing", "unicast", "outer_bound")


def measured(problem: Any, snr_db: Any, sizes: Any, effort: float = 1) -> dict[str, Any]:
    """The report for files of the length asked for, with what one pass delivered."""
    shares = np.array(sizes or [1] * np.size(snr_db))
    lengths = [int(length) for length in arguments.bytes * shares / shares.max()]
    schedule = ic.plan(problem, snr_db, sizes=lengths, effort=effort)
    delivered = delivered_goodput(schedule, lengths)
    return ic.report(schedule) | {"measured": delivered, "modes": str(schedule)}


def cases() -> Iterator[Sequence[object]]:
    yield "case", "", "measured", "predicted", *RATES[1:]
    for name in arguments.cases or CASES:
        figures = measured(*CASES[name])
        yield name, figures["modes"], *(f"{figures[key]:.3f}" for key in ("measured", *RATES))


def speed() -> Iterator[Sequence[object]]:
    """Each receiver in a flowgraph, at its planned SNR and 4 samples a symbol, on all cores."""
    yield "case", "slowest receiver", "Msample/s", "CPU ns/sample", "fastest, Msample/s"
    rng = np.random.default_rng(0)
    for name in arguments.cases or CASES:
        problem, snr_db, sizes = CASES[name]
        schedule = ic.plan(problem, snr_db, sizes=sizes, effort=0.1)
        longest = ic.report(schedule)["goodput"] * _TIMED_SYMBOLS / 8
        files = [rng.bytes(int(longest * size)) for size in schedule.sizes]
        sent, rows = transmit(schedule, files), []
        hiss = noise(len(sent), rng) * np.float32(2 * 10 ** (schedule.level_db / 20))
        for who, esn0_db in schedule.snr_db.items():
            listener = ic.receiver(schedule, who, known_to(schedule, who, files))
            with tempfile.NamedTemporaryFile() as heard:
                (sent + hiss * np.float32(10 ** (-esn0_db / 20))).tofile(heard.name)
                graph = gr.top_block()
                graph.connect(blocks.file_source(gr.sizeof_gr_complex, heard.name), listener)
                start, cpu = time.perf_counter(), time.process_time()
                graph.run()
                seconds, cpu = time.perf_counter() - start, time.process_time() - cpu
            label = who if listener.complete() else f"{who} (incomplete)"
            rows.append((round(len(sent) / seconds / 1e6), label, round(cpu / len(sent) * 1e9)))
        rate, who, nanoseconds = min(rows, key=lambda row: ("(" not in row[1], row))
        yield name, who, rate, nanoseconds, max(rows)[0]


def one_receiver() -> Iterator[Sequence[object]]:
    yield "Es/N0", "measured", "capacity", "share"
    for snr_db in (-5, 0, 5, 8, 10, 15, 20, 22, 25):
        figures = measured("(1|-)", snr_db, None, 0.1)
        rate, capacity = figures["measured"], figures["outer_bound"]
        yield snr_db, f"{rate:.3f}", f"{capacity:.3f}", f"{rate / capacity:.1%}"


def three_receivers() -> Iterator[Sequence[object]]:
    shares = []
    for edges in itertools.product((False, True), repeat=6):
        others = [(a, b) for a in range(3) for b in range(3) if a != b]
        knows = [[b for a, b in itertools.compress(others, edges) if a == me] for me in range(3)]
        figures = ic.report(ic.plan(graph_problem(knows), [20, 12, 4], effort=0.1))
        shares.append(figures["goodput"] / figures["outer_bound"])
    yield "graphs", "least share of the bound", "median", "most"
    yield len(shares), *(f"{share:.1%}" for share in np.quantile(shares, [0, 0.5, 1]))


def large() -> Iterator[Sequence[object]]:
    yield "problem", "", *RATES, "CPU s", "peak MB"
    rng = np.random.default_rng(0)
    problems = {
        "caching, 6 users": caching_problem(6, 2),
        **{f"random, {size}": random_graph_problem(rng, size, 0.5) for size in (8, 20, 64, 200)},
        "ring, 200": ring(200),
    }
    for name, problem in problems.items():
        snr_db, start = rng.uniform(0, 22, len(problem.receivers)).round(1), time.process_time()
        if not arguments.cases or name in arguments.cases:
            schedule = ic.plan(problem, snr_db)
            figures, seconds = ic.report(schedule), time.process_time() - start
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000
            yield name, schedule, *(f"{figures[key]:.4f}" for key in RATES), round(seconds), peak


def picture() -> Iterator[Sequence[object]]:
    yield "case", "weakest", "measured", "predicted"
    figure = new_figure(9.6, 3.9)
    for axes, (name, title, shifts) in zip(
        figure.subplots(1, 2),
        (
            ("uneven-relay", "Two-way relay: one end 16 dB stronger, sizes 3:1", (-9, -6, -3, 0)),
            ("1-low", "The paper's Example 1: receivers spread over 10 dB", (0, 4, 8, 12)),
        ),
        strict=True,
    ):
        problem, snr_db, sizes = CASES[name]
        curve = {}
        for shift in shifts:
            figures = measured(problem, np.add(snr_db, shift), sizes)
            curve[min(snr_db) + shift] = figures | {"goodput": figures["measured"]}
            yield name, min(snr_db) + shift, *(f"{figures[k]:.3f}" for k in ("measured", "goodput"))
        draw_goodput(curve, "schedule: checked files, simulated link", axes)
        axes.set_title(title, loc="left", fontsize=11)
    save_figure(figure, PICTURE)


if __name__ == "__main__":
    makers = cases, speed, one_receiver, three_receivers, large, picture
    tables = {each.__name__: each for each in makers}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=tables)
    parser.add_argument("cases", nargs="*", help="only these rows of `cases`, `speed` or `large`")
    parser.add_argument("--bytes", type=int, default=300_000, help="in the largest file")
    arguments = parser.parse_args()
    headers, *rows = tables[arguments.table]()
    print(format_table(list(map(str, headers)), rows))
