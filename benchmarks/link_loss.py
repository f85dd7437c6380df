"""Measures what synchronisation costs Example 1's receivers, beside a stock receiver.

The channel has a random delay, phase and level, a carrier offset of 5% of the symbol rate, a
clock offset of 50 ppm, a DC offset as large as the signal, and phase noise.
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from gnuradio import blocks, digital, filter, gr
from gnuradio import indexcoding as ic
from gnuradio.indexcoding.support.table import format_table
from numpy.typing import NDArray
from scipy import signal

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import flowgraph
from support.impairments import Air
from support.link import FRAME_SYMBOLS, example_design
from support.losses import BURST, TARGET, link_counts, link_loss

RECEIVERS = ("R1", "R2", "R7")
STOCK_FRAMES = 30
STOCK_BANDWIDTHS = (0.002, 0.006, 0.018)


def output_of(block: gr.basic_block, samples: NDArray, port: int) -> NDArray:
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(blocks.vector_source_c(samples.tolist()), block)
    graph.connect((block, port), sink)
    for unused in range(port):
        size = block.output_signature().sizeof_stream_item(unused)
        graph.connect((block, unused), blocks.null_sink(size))
    graph.run()
    return np.array(sink.data())


class StockReceiver:
    """gr-digital's symbol sync and carrier loop, in front of our demapper.

    It is helped in ways that ours is not. Level, DC and carrier offset are taken off exactly. Its
    delay and phase ambiguity are set right in every frame, from the symbols sent. Its first frames
    do not count, and it has the best of three loop bandwidths.
    """

    def __init__(self, design: ic.Design, phase_noise: float) -> None:
        self._design, self._phase_noise = design, phase_noise
        self._rng = np.random.default_rng(2)
        count = (STOCK_FRAMES + 3) * FRAME_SYMBOLS
        self._bits = self._rng.integers(2, size=(design.messages, count), dtype=np.uint8)
        words = sum(
            self._bits[np.array(column) - 1].sum(axis=0) % 2 << (design.length - 1 - j)
            for j, column in enumerate(design.code)
        )
        self._symbols = design.points[words]
        self._taps = np.array(filter.firdes.root_raised_cosine(4, 4, 1, 0.35, 97))
        self._sent = signal.upfirdn(self._taps, self._symbols, 4).astype(np.complex64)

    def needed_snr(self, name: str) -> float:
        """Interpolated between steps of 1 dB."""
        esn0_db = ic.required_snr(self._design, name, TARGET) - 0.5
        last, rate = 1.0, self._error_rate(name, esn0_db)
        while rate > TARGET and esn0_db < 40:
            esn0_db += 1
            last, rate = rate, self._error_rate(name, esn0_db)
        return float(esn0_db - np.log(TARGET / rate) / np.log(last / rate))

    def _error_rate(self, name: str, esn0_db: float) -> float:
        air = Air.worst(esn0_db, self._rng, phase_noise=self._phase_noise)
        heard = replace(air, delay=air.delay % 4, frequency=0, dc=0, level_db=0).carry(
            self._sent, self._rng
        )
        matched = signal.oaconvolve(heard, self._taps / (self._taps @ self._taps))
        loop = digital.symbol_sync_cc(digital.TED_SIGNAL_TIMES_SLOPE_ML, 4, 0.002, 1.0, 0.5, 0.01)
        timed = output_of(loop, matched, 0)

        spec = self._design.receiver(name)
        counted = self._bits[:, 2 * FRAME_SYMBOLS : -FRAME_SYMBOLS]
        rates = []
        for bandwidth in STOCK_BANDWIDTHS:
            streams = [self._aligned(self._carrier_loop(timed, bandwidth))]
            streams += [counted[m - 1] for m in spec.knows]
            (decided,) = flowgraph.run(ic.demapper(self._design, name), streams)
            rates.append(max(1, np.sum(decided != counted[spec.wants[0] - 1])) / len(decided))
        return float(min(rates))

    def _carrier_loop(self, symbols: NDArray[np.complex64], bandwidth: float) -> NDArray:
        points = digital.constellation_calcdist(
            self._design.points.tolist(), [], 4, 1, digital.constellation.NO_NORMALIZATION
        )
        loop = digital.constellation_receiver_cb(points.base(), bandwidth, -0.001, 0.001)
        return output_of(loop, symbols, 4)

    def _aligned(self, symbols: NDArray) -> NDArray[np.complex64]:
        step = 2 * np.pi / (16 if self._design.modulation == "psk" else 4)
        frames = []
        for start in np.arange(2, STOCK_FRAMES + 2) * FRAME_SYMBOLS:
            sent = self._symbols[start:][:FRAME_SYMBOLS]
            matches = signal.correlate(symbols[start:][: FRAME_SYMBOLS + 60], sent, "valid")
            delay = np.abs(matches).argmax()
            turn = step * np.round(np.angle(matches[delay]) / step)
            frames.append(symbols[start + delay :][:FRAME_SYMBOLS] * np.exp(-1j * turn))
        return np.concatenate(frames).astype(np.complex64)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=500, help=f"a multiple of {BURST}")
    parser.add_argument("--phase-noise", type=float, default=0.003, help="RMS radians a symbol")
    arguments = parser.parse_args()
    frames, phase_noise = max(BURST, arguments.frames // BURST * BURST), arguments.phase_noise

    rows = []
    for modulation in ("psk", "qam"):
        design = example_design(modulation)
        stock = StockReceiver(design, phase_noise)
        for name in RECEIVERS:
            ideal = ic.required_snr(design, name, TARGET)
            losses = link_loss(design, name, frames, phase_noise), stock.needed_snr(name) - ideal
            rows.append([str(design), name, f"{ideal:.2f}", f"{losses[0]:.2f}", f"{losses[1]:.1f}"])
    print(f"Es/N0 in dB for an error rate of {TARGET:g}, with no FEC")
    print(format_table(["signal set", "receiver", "ideal", "our loss", "stock loss"], rows, 2))

    rows = []
    for esn0_db in (2, 1, 0, -1):
        counts = link_counts(example_design(), "R1", esn0_db, "cc", frames, phase_noise)
        rows.append([esn0_db, counts["frames"], counts["frames"] - counts["failed_frames"]])
    print(f"\nOf {frames} frames on 16-PSK, with FEC")
    print(format_table(["Es/N0", "good headers", "good payloads for R1"], rows, 0))


if __name__ == "__main__":
    main()
