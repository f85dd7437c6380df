"""The demo's last part, as with real radios: measure the rooms, plan for them, and send files."""

import shutil
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from ...analysis.schedule_report import RIVALS, schedule_figures
from ...model.design import Design
from ...model.examples import example
from ...model.plan import LEVEL_DB, Plan
from ...model.schedule import Schedule
from ...search.designer import design as make_design
from ...search.scheduling.scheduler import plan
from ...support.errors import printable
from ...support.table import format_table
from .demo_files import arrival

_ESN0_DB = (12, 16, 16, 22, 22, 22, 22)
_SAMPLES_PER_SYMBOL = 2
# Two cheap radios: 20 ppm apart, on 2.4 GHz.
_RADIOS: dict[str, Any] = {"frequency_offset_hz": 48e3, "clock_offset_ppm": 20}
# Passes beyond the first carry repair blocks, and count against the goodput.
_PASSES = (1, 1.2, 2)
# Keeps the search to a few seconds.
_EFFORT = 0.2


def broadcast(files: list[Path], seed: int, out: Path) -> None:
    from ...link.receiver_block import receiver
    from ...link.transmitter_block import transmitter

    print("\nNow the whole link, with each receiver in a simulated room of its own.", flush=True)
    signal: dict[str, Any] = {"samples_per_symbol": _SAMPLES_PER_SYMBOL}
    probe = replace(make_design(example(1)), plan=Plan([Fraction(1, 2)] * 7, {}, 0, LEVEL_DB))
    listeners = [receiver(probe, r.name, test=True, **signal) for r in probe.receivers]
    _run(probe, transmitter(probe, test=True, frames=2, **signal), listeners, seed)
    heard = [round(listener.progress().planning_snr_db, 1) for listener in listeners]

    design = plan(example(1), heard, files=files, effort=_EFFORT)
    print(f"The schedule for what test frames measured has {design}.\n")
    for passes in _PASSES:
        listeners = [
            receiver(design, r.name, {m: files[m - 1] for m in r.knows}, **signal)
            for r in design.receivers
        ]
        symbols = _run(design, transmitter(design, files, repeat=passes, **signal), listeners, seed)
        if delivered := all(listener.complete() for listener in listeners):
            break

    rows = []
    for chosen, file, listener, *snrs in zip(
        design.receivers, files, listeners, _ESN0_DB, heard, strict=True
    ):
        for checked in listener.files().values():
            shutil.copyfile(checked.path, arrival(out, chosen, file))
        verdict = "checked" if listener.complete() else "incomplete"
        rows.append((chosen.name, printable(file.name), *snrs, file.stat().st_size, verdict))
    headers = ("receiver", "wants", "Es/N0 dB", "equalised", "bytes", "file")
    print(format_table(headers, rows, left=2), end="\n\n")
    print(_comparison(design, delivered * 8 * max(design.lengths) / symbols))


def _run(design: Design | Schedule, sender: Any, listeners: list[Any], seed: int) -> float:
    """Returns the number of symbols sent."""
    from gnuradio import blocks, gr

    from ...blocks.room import room_channel

    graph, counter = gr.top_block(), blocks.null_sink(gr.sizeof_gr_complex)
    graph.connect(sender, counter)
    for place, (listener, esn0_db) in enumerate(zip(listeners, _ESN0_DB, strict=True)):
        room = room_channel(
            "indoor-b",
            (seed * len(listeners) + place) % 10**9,
            design=design,
            snr_db=esn0_db,
            samples_per_symbol=_SAMPLES_PER_SYMBOL,
            **_RADIOS,
        )
        graph.connect(sender, room, listener)
    graph.run()
    return float(counter.nitems_read(0) / _SAMPLES_PER_SYMBOL)


def _comparison(schedule: Schedule, goodput: float) -> str:
    figures = schedule_figures(schedule)
    rates = {
        "this schedule, as measured": goodput,
        **{f"{name} *": figures[key] for key, name in RIVALS.items()},
        "the outer bound for the equalised SINRs": figures["outer_bound"],
    }
    rows = [(way, f"{rate:.3f}") for way, rate in rates.items()]
    table = format_table(("goodput of the largest file", "bits a symbol"), rows)
    return f"{table}\n* predicted for the same link, with the same overhead"
