"""Thresholds of the link in rooms, and what an ideal linear equaliser would need there."""

import functools
import tempfile

import numpy as np
from gnuradio import blocks, gr
from gnuradio import indexcoding as ic

from .impairments import noise
from .link import receive

THREE_TAPS = [(0, 1), (0.75, 0.6), (2.25, 0.4)]
_FREQUENCIES = (np.arange(512) + 0.5) / 512


def mmse_sinr_db(paths, esn0_db, seconds=(0,)):
    """Of an ideal linear MMSE equaliser, with its noise averaged over these moments."""
    return _sinr_db(_folded(paths, seconds), esn0_db)


def ideal_esn0_db(paths, sinr_db, seconds=(0,)):
    folded, low, high = _folded(paths, seconds), -40, 100
    while high - low > 0.005:
        middle = (low + high) / 2
        low, high = (middle, high) if _sinr_db(folded, middle) < sinr_db else (low, middle)
    return high


def _folded(paths, seconds):
    delays, gains, shifts = map(np.array, zip(*paths, strict=True))
    moved = gains[:, None] * np.exp(2j * np.pi * np.outer(shifts, seconds))
    return sum(
        np.abs(np.exp(-2j * np.pi * np.outer(f, delays)) @ moved) ** 2
        * np.cos(np.pi / 2 * np.clip((np.abs(f[:, None]) - 0.5) / 0.35 + 0.5, 0, 1)) ** 2
        for f in (_FREQUENCIES, _FREQUENCIES - 1)
    )


def _sinr_db(folded, esn0_db):
    error = np.mean(1 / (1 + folded * 10 ** (esn0_db / 10)), axis=0)
    return -10 * np.log10(np.mean(error / (1 - error)))


@functools.cache
def _receiver(design, name):
    """Each receiver that has run holds shared memory, of which a long sweep would run out."""
    return ic.receiver(design, name, test=True)


class Room:
    """Test frames at 4 samples a symbol, after a room and two radios' offsets but before noise."""

    def __init__(self, design, sent, frames, profile, seed=0, symbol_rate=5e6, **options):
        offsets = {
            "frequency_offset_hz": 0.05 * symbol_rate,
            "clock_offset_ppm": 50,
            "dc_offset": 1j**seed,
            "phase_noise": 0.003,
        }
        room = ic.room_channel(
            profile, seed, design=design, symbol_rate=symbol_rate, **(offsets | options)
        )
        with tempfile.NamedTemporaryFile() as before, tempfile.NamedTemporaryFile() as after:
            np.pad(sent, (0, 400)).tofile(before.name)
            graph, sink = gr.top_block(), blocks.file_sink(gr.sizeof_gr_complex, after.name)
            graph.connect(blocks.file_source(gr.sizeof_gr_complex, before.name), room, sink)
            graph.run()
            sink.close()
            self.samples = np.fromfile(after.name, np.complex64)
        self.design, self.frames, self.paths = design, frames, room.paths()
        self._length = len(sent) // frames
        self._seconds = self._length / (4 * symbol_rate)
        self._noise = noise(len(self.samples), np.random.default_rng(seed)) * 2 * sent.std()

    def ideal(self, sinr_db):
        """The Es/N0 that gives each frame this SINR after an ideal linear equaliser."""
        if not any(path.doppler_hz for path in self.paths):
            return np.full(self.frames, ideal_esn0_db(self.paths, sinr_db))
        moments = (np.arange(self.frames)[:, None] + np.linspace(0.15, 0.95, 5)) * self._seconds
        return np.array([ideal_esn0_db(self.paths, sinr_db, times) for times in moments])

    def stats(self, name, esn0_db):
        """Of the first frames, one at each Es/N0."""
        spreads = np.float32(10 ** (-np.asarray(esn0_db) / 20))
        spread = np.pad(np.repeat(spreads, self._length), (0, 800), "edge")[: len(self.samples)]
        heard = self.samples[: len(spread)] + self._noise[: len(spread)] * spread
        return receive(heard, _receiver(self.design, name))

    def arrived(self, name, esn0_db):
        starts = [frame["sample"] for frame in self.stats(name, esn0_db) if frame["crc_ok"]]
        return np.isin(np.arange(len(esn0_db)), np.rint(np.divide(starts, self._length)))
