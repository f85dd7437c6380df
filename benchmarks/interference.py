"""What tones, narrowband neighbours and bursts cost the link, and how they slow the search.

The interferers are synthetic. Times and frequencies are for 500 ksymbol/s. A threshold is the Es/N0
at which nine blocks in ten arrive.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.support.table import format_table
from thresholds import least_esn0_db

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import interferers
from support.impairments import noise
from support.interferers import CARRIER, SPS, Link, amplitude, chirps, fsk, ook, tone
from support.link import example_design, receive

# A little under each mode's threshold on a clean channel.
MODES = {"R1": -3.0, 64: 16.0, 256: 21.0}
MILLISECOND = 500 * SPS
Rows = Iterator[list[str]]


def threshold(link: Link, low: float, interference: np.ndarray | int = 0) -> float:
    def works(esn0_db: float) -> bool:
        return bool(link.lost(link.stats(esn0_db, interference)) <= 0.1 * link.blocks)

    return least_esn0_db(works, low, 0.4, low + 12)


def tones(link: Link, clean: float) -> Rows:
    """Loss in dB"""
    cases = {
        "three of +10 dBc": [(-0.31, 10), (CARRIER, 10), (0.4, 10)],
        "three of +10 dBc, within 1 kHz of DC": [(-0.0011, 10), (0.0001, 10), (0.0019, 10)],
        "+10, -20 and -30 dBc": [(0.2, 10), (-0.1, -20), (0.33, -30)],
    }
    for name, lines in cases.items():
        added = sum(tone(link.count, frequency) * amplitude(db) for frequency, db in lines)
        yield [name, f"{threshold(link, clean - 0.2, added) - clean:.2f}"]


def neighbours(link: Link, clean: float) -> Rows:
    """Es/N0 in dB over the ideal linear MMSE receiver's"""
    grid = np.arange(clean, clean + 15, 0.02)
    rng = np.random.default_rng(2)
    shapes = {
        "FSK, 20 kbit/s": fsk(link.count, rng, CARRIER + 0.2),
        "FSK, 20 kbit/s, at the band's edge": fsk(link.count, rng, CARRIER + 0.55),
        "FSK, 2 kbit/s": fsk(link.count, rng, CARRIER + 0.2, rate=0.004, deviation=0.048),
        "OOK, 25 kbit/s": ook(link.count, rng, CARRIER + 0.2),
    }
    for name, shape in shapes.items():
        for sir_db in 10, 0, -10, -20:
            added = shape * amplitude(-sir_db)
            enough = grid[interferers.mmse_sinr_db(added, grid) >= clean]
            loss = "the ideal fails"
            if len(enough):
                loss = f"{threshold(link, enough[0] - 0.8, added) - enough[0]:+.1f}"
            yield [f"{name}, SIR {sir_db} dB", loss]


def bursts(link: Link, clean: float) -> Rows:
    """Blocks lost, from 3 dB over the threshold"""
    rng = np.random.default_rng(3)

    def lost(spans: list[tuple[int, int]], db: float) -> float:
        added = np.zeros(link.count, np.complex64)
        for first, length in spans:
            # Half of them have a line on the carrier.
            frequency = CARRIER + rng.choice([0.03, rng.uniform(-0.5, 0.5)])
            part = added[first : first + length]
            part += fsk(len(part), rng, frequency) * amplitude(db)
        return float(link.lost(link.stats(clean + 3, added)))

    for place, last in ("header", 1800 * SPS), ("payload", link.starts[1] - link.starts[0]):
        most = max(
            lost([(link.starts[1] + rng.integers(last), MILLISECOND)], 30) for _ in range(10)
        )
        yield [f"1 ms at +30 dB in the {place}, the worst of 10", f"{most:.1f}"]
    total, hit, trains = 0.0, 0, 10
    block = (link.starts[1] - link.starts[0]) * link.frames / link.blocks
    for _ in range(trains):
        firsts = np.arange(0, link.count - 125 * MILLISECOND, 125 * MILLISECOND)
        firsts += rng.integers(105 * MILLISECOND, size=len(firsts))
        spans = [(first, rng.integers(5 * MILLISECOND, 20 * MILLISECOND)) for first in firsts]
        total += lost(spans, 20)
        hit += len({k for a, n in spans for k in range(int(a / block), int((a + n) / block) + 1)})
    yield [
        "5 to 20 ms at +20 dB, a tenth of the time",
        f"{total:.0f} of {trains * link.blocks}, with {hit} hit",
    ]


def rates_of(streams: list[np.ndarray], design: ic.Design, name: str) -> np.ndarray:
    """In Msample per CPU second. The streams take turns, and the best of five tries counts."""

    def rate(path: Path) -> float:
        graph, receiver = gr.top_block(), ic.receiver(design, name, test=True)
        graph.connect(blocks.file_source(gr.sizeof_gr_complex, str(path)), receiver)
        start = time.process_time()
        graph.run()
        return path.stat().st_size / 8e6 / (time.process_time() - start)

    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, str(k)) for k in range(len(streams))]
        for path, samples in zip(paths, streams, strict=True):
            samples.astype(np.complex64).tofile(path)
        return np.array([list(map(rate, paths)) for _ in range(5)]).max(axis=0)


def speed(link: Link, clean: float) -> Rows:
    """Msample per CPU second, from 1 dB over the threshold"""
    heard = link.signal + link.noise * amplitude(-clean - 1)
    streams = [np.tile(x, 4) for x in (heard, heard + tone(link.count, 0.2) * amplitude(10))]
    rates = rates_of(streams, link.design, link.name)
    for name, rate in zip(("alone", "beside a tone"), rates, strict=True):
        yield [name, f"{rate:.0f}"]


def search() -> str:
    count, rng = 8_000_000, np.random.default_rng(4)
    packets = interferers.keyed(count, rng, 1 / 5000).astype(np.float32)
    others: dict[str, Callable[[], np.ndarray | int]] = {
        "noise alone": lambda: 0,
        "two spurs": lambda: tone(count, 0.13) + tone(count, -0.31),
        "chirps, 125 kHz wide, of 1 ms": lambda: chirps(count, rng, 0.1),
        "chirps, 125 kHz wide, of 33 ms": lambda: chirps(count, rng, 0.1, chips=4096),
        "chirps, 500 kHz wide, of 0.26 ms": lambda: chirps(count, rng, 0, width=1),
        "FSK, 20 kbit/s": lambda: fsk(count, rng, 0.1),
        "FSK packets, 100 kbit/s, +30 dB": lambda: fsk(count, rng, 0, 0.2, 0.1) * packets * 10,
        "FSK packets, 250 kbit/s, +30 dB": lambda: fsk(count, rng, 0, 0.5, 0.125) * packets * 10,
        "OOK packets, 4 kbit/s, +30 dB": lambda: ook(count, rng, -0.2, 0.008) * packets * 10,
    }
    floor, receiver = noise(count, rng), ic.receiver(example_design(), "R1", test=True)
    streams, counts = [], []
    for other in others.values():
        heard = floor + other() * amplitude(10)
        streams.append(heard[: count // 4].copy())
        counts.append(len(receive(heard, receiver)))
    rates = rates_of(streams, example_design(), "R1")
    rows = [
        [name, f"{rate:.0f}", f"{rate / rates[0]:.2f}", str(found)]
        for name, rate, found in zip(others, rates, counts, strict=True)
    ]
    return str(format_table(["10 dB over the noise", "Msample/CPU s", "ratio", "frames"], rows))


def main() -> None:
    parts = {part.__name__: part for part in (tones, neighbours, bursts, speed)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=[*parts, "search"], default=[*parts, "search"])
    parser.add_argument("--modes", nargs="+", choices=list(map(str, MODES)))
    parser.add_argument("--frames", type=int, default=2, help="of a quarter of a second each")
    options = parser.parse_args()
    modes = [mode for mode in MODES if not options.modes or str(mode) in options.modes]
    if chosen := [parts[name] for name in options.only if name in parts]:
        links = [interferers.link(mode, options.frames) for mode in modes]
        cleans = [threshold(link, MODES[mode]) for link, mode in zip(links, modes, strict=True)]
        names = [f"{mode}{'-QAM' * (mode != 'R1')}" for mode in modes]
        print("Thresholds:", *(f"{n} {db:.2f} dB" for n, db in zip(names, cleans, strict=True)))
        for part in chosen:
            columns = map(part, links, cleans)
            rows = [[row[0][0], *(cell[1] for cell in row)] for row in zip(*columns, strict=True)]
            print(format_table([str(part.__doc__), *names], rows), flush=True)
    if "search" in options.only:
        print(search())


if __name__ == "__main__":
    main()
