"""The Es/N0 at which nine frames in ten cross the whole link, for Example 1 with LDPC.

The channel has a carrier offset of 5% of the symbol rate, a clock offset of 50 ppm, a DC offset as
large as the signal, and a phase that walks 0.003 rad RMS a symbol.
"""

import argparse
import sys
import tempfile
from collections.abc import Callable, Iterable
from fractions import Fraction
from pathlib import Path

import numpy as np
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.metrics.in_turn import threshold_in_turn
from gnuradio.indexcoding.support.table import format_table

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.impairments import Air, noise
from support.link import example_design, transmit

SPS = 2
NAMES = [f"R{number}" for number in range(1, 8)]
RATES = ["1/5", "1/3", "2/3", "4/5", "9/10"]


def play(samples: np.ndarray, *chain: gr.basic_block) -> None:
    with tempfile.NamedTemporaryFile() as file:
        samples.tofile(file.name)
        graph = gr.top_block()
        graph.connect(blocks.file_source(gr.sizeof_gr_complex, file.name), *chain)
        graph.run()


def least_esn0_db(works: Callable[[float], bool], low: float, step: float, give_up: float) -> float:
    """Climbs from `low` in doubling steps, then bisects. Infinite once it fails past `give_up`."""
    while not works(low + step):
        low, step = low + step, 2 * step
        if low > give_up:
            return np.inf
    while step > 0.06:
        step /= 2
        low += step * (not works(low + step))
    return low + step


class Broadcast:
    def __init__(self, modulation: str, frames: int, rate: str = "1/2", **options: int) -> None:
        self.design, self.frames, self.rate = example_design(modulation), frames, Fraction(rate)
        sent = transmit(
            self.design, test=True, frames=frames, code_rate=rate, samples_per_symbol=SPS, **options
        )
        rng = np.random.default_rng(1)
        signal = Air.worst(None, rng, dc=0, level_db=0).carry(sent, rng, SPS)
        # At unit power, with the DC offset on top.
        self.signal = signal / np.sqrt(np.mean(np.abs(signal) ** 2)) + np.complex64(1j)
        self.noise = noise(len(self.signal), rng) * np.float32(SPS**0.5)

    def limit(self, name: str) -> float:
        return threshold_in_turn(self.design, self.design.receiver(name), [float(self.rate)] * 7)

    def threshold(self, name: str) -> float:
        receiver = ic.receiver(self.design, name, test=True, samples_per_symbol=SPS)

        def works(esn0_db: float) -> bool:
            heard = self.signal + self.noise * np.float32(10 ** (-esn0_db / 20))
            before = receiver.progress().good_frames
            play(heard, receiver)
            return receiver.progress().good_frames - before >= 0.9 * self.frames

        return least_esn0_db(works, self.limit(name) + 0.3, 0.8, 40)


def row(title: str, values: Iterable[float]) -> list[str]:
    return [title, *(f"{value:.1f}" for value in values)]


def on_a_cable(options: argparse.Namespace) -> str:
    rows = []
    for modulation in "psk", "qam":
        air = Broadcast(modulation, options.frames)
        rows.append(row(f"{modulation}, limit", map(air.limit, NAMES)))
        rows.append(row(f"{modulation}, link", map(air.threshold, NAMES)))
    return format_table(["rate 1/2", *NAMES], rows)


def by_rate(options: argparse.Namespace) -> str:
    columns = []
    for rate in RATES:
        long = Broadcast("psk", options.frames // 2, rate)
        short = Broadcast("psk", 100, rate, payload_symbols=960)
        columns.append([])
        for name in "R1", "R7":
            columns[-1] += [long.limit(name), long.threshold(name), short.threshold(name)]
    kinds = "limit", "long frames", "one block of 960"
    titles = [f"{name}, {kind}" for name in ("R1", "R7") for kind in kinds]
    return format_table(["psk", *RATES], list(map(row, titles, np.transpose(columns))))


def main() -> None:
    tables = {"awgn": on_a_cable, "rates": by_rate}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--table", choices=tables, help="only this one")
    parser.add_argument("--frames", type=int, default=40, help="long frames at each Es/N0")
    options = parser.parse_args()
    for name in [options.table] if options.table else tables:
        print(tables[name](options), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
