"""Times the designer on seeded random problems, and says how much it proved.

Each case runs alone in a new process, so no case gains from another's caches or memory.
"""

import argparse
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.support.table import format_table

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.problems import figures
from support.ranked_problems import caching_problem, problem_with_ranks, random_graph_problem
from support.splits import ring

DENSITIES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
RECEIVERS = 6


def each_alone(job: Callable[..., Any], cases: Iterable[tuple[Any, ...]]) -> list[Any]:
    """The job's results, with one list for each of its return values."""
    with multiprocessing.get_context("fork").Pool(1, maxtasksperchild=1) as pool:
        return list(zip(*pool.starmap(job, cases, chunksize=1), strict=True))


def time_minrank(messages: int, density: float, seed: int) -> tuple[float, int, int]:
    rng = np.random.default_rng([messages, round(density * 100), seed])
    problem = random_graph_problem(rng, messages, density)
    start = time.perf_counter()
    found = ic.minrank(problem)
    return time.perf_counter() - start, found.lower, found.upper


def minrank_table(seeds: int) -> str:
    rows = []
    for messages in (8, 16, 20, 24, 28, 32, 64, 200):
        tries = range(seeds if messages <= 32 else 1)
        cases = [(messages, density, seed) for density in DENSITIES for seed in tries]
        seconds, lower, upper = each_alone(time_minrank, cases)
        gaps = np.subtract(upper, lower)
        counts = len(cases), (gaps == 0).sum(), ((gaps == 0) & np.less(seconds, 5)).sum()
        times = f"{median(seconds):.2f}", f"{max(seconds):.2f}"
        rows.append([messages, *counts, gaps.max(), f"{np.mean(upper):.1f}", *times])
    headers = ["n", "problems", "proved", "in under 5 s", "widest gap", "mean length"]
    return format_table([*headers, "median s", "longest s"], rows)


def time_labelling(length: int, modulation: str, labelling: str, seed: int) -> tuple[float, ...]:
    rng = np.random.default_rng([length, seed])
    problem = problem_with_ranks(rng, length, sorted(rng.integers(1, length, RECEIVERS).tolist()))
    start = time.perf_counter()
    design = ic.design(problem, modulation, labelling)
    seconds = time.perf_counter() - start
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    ours = figures(design, design.provenance.measure)
    greedy = figures(ic.design(problem, modulation, "greedy"), design.provenance.measure)
    gain_db = 10 * np.log10(np.divide(ours, greedy)).mean()
    return seconds, megabytes, sum(figures(design, "proved")), gain_db


def labelling_table(seeds: int) -> str:
    rows = []
    for labelling in ("algorithm1", "interset"):
        for length in range(3, 11):
            cases = [(length, m, labelling, seed) for m in ("psk", "qam") for seed in range(seeds)]
            seconds, megabytes, proved, gain_db = each_alone(time_labelling, cases)
            rows.append(
                [
                    labelling,
                    length,
                    f"{sum(proved)} of {RECEIVERS * len(cases)}",
                    f"{np.mean(gain_db):.1f}",
                    f"{median(seconds):.2f}",
                    f"{max(seconds):.2f}",
                    f"{max(megabytes):.0f}",
                ]
            )
    headers = ["labelling", "N", "proved", "dB over greedy", "median s", "longest s", "MB"]
    return format_table(headers, rows)


def time_split(name: str, problem: ic.Problem) -> tuple[object, ...]:
    start = time.process_time()
    design = ic.design(problem)
    seconds = time.process_time() - start
    needed = [len(symbols) for symbols in figures(design, "symbols")]
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    shape = design.length, len(design.parts), f"{np.mean(needed):.2f}"
    return name, *shape, f"{np.mean(figures(design, 'points')):.1f}", f"{seconds:.1f}", megabytes


def split_table() -> str:
    cases = [("ring of 12", ic.Problem(ring(12).receivers))]
    cases += [("coded caching, 6 users", caching_problem(6, 2))]
    for size in (24, 64, 200):
        problem = random_graph_problem(np.random.default_rng(size), size, 0.2)
        cases += [(f"{size} receivers that know a fifth", problem)]
    headers = ["problem", "N", "symbols", "symbols needed", "points seen", "CPU s", "MB"]
    return format_table(headers, zip(*each_alone(time_split, cases), strict=True))


def examples_table() -> str:
    """Es/N0 in dB for a message error rate of 1e-4 on PSK."""
    rows = []
    for example in ("1", "2", "4"):
        for labelling in ("gray", "greedy", "algorithm1", "interset", "min-error"):
            design = ic.design(ic.example(example), labelling=labelling)
            needs = [f"{ic.required_snr(design, r.name, 1e-4):.1f}" for r in design.receivers]
            rows.append([example, labelling, *needs, *[""] * (7 - len(needs))])
    return format_table(["example", "labelling", *(f"R{i}" for i in range(1, 8))], rows, left=2)


def main() -> None:
    tables = {
        "minrank": lambda: minrank_table(arguments.seeds or 8),
        "labellings": lambda: labelling_table(arguments.seeds or 3),
        "splits": split_table,
        "examples": examples_table,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=tables)
    parser.add_argument("--seeds", type=int, help="problems of each kind (default: 8, then 3)")
    arguments = parser.parse_args()
    for name, table in tables.items():
        if arguments.only in (None, name):
            print(table(), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
