"""What lies between two radios with antennas, built of GNU Radio's own blocks."""

from collections.abc import Iterable
from contextlib import suppress
from numbers import Complex

import numpy as np
from gnuradio import analog, blocks, filter, gr
from numpy.typing import NDArray

from ..model.design import Design
from ..model.schedule import Schedule
from ..support.errors import InputError
from ..support.numbers import checked_number, whole_number
from .channel import unaligned
from .native import mean_level_db
from .room_events import Bursts, Drops
from .room_paths import Profile, RoomPath, draw_paths

# Samples on each side of a fractional delay. At 2 samples a symbol its error is under -70 dB.
_SINC_REACH = 12
_KAISER_BETA = 8
_MOST_TONES = 16
# A burst is made whole in memory.
_LONGEST_BURST_SAMPLES = 1 << 21


class room_channel(gr.hier_block2):
    """Multipath, two radios' offsets, noise, interference and drops, for the link's samples.

    `profile` is "indoor-b", "eva" or "flat", whose gains are drawn by `seed`, or a list of
    (delay in symbols, gain). The signal keeps its mean power. With `doppler_hz`, each path is
    shifted by up to that much.

    `snr_db` is Es/N0, and `dc_offset` is against the signal's RMS. Both take the input to be what
    a Transmitter sends for `design`, or to have unit power if there is none. `phase_noise` is the
    RMS step of the phase in a symbol, in radians. `symbol_rate`, in Hz, sets the scale of time.

    `tones` lists (frequency in Hz, level in dBc). Bursts are FSK, a tenth of the symbol rate wide
    and `burst_db` dBc strong, at `burst_frequency_hz` or else anywhere in the band; at
    1 / `burst_seconds` a second they never pause. A drop loses `drop_samples` samples with no tag,
    as a USB overflow does. Bursts and drops come at random times, drawn by `seed`.

    >>> from gnuradio import gr
    >>> design = ic.design(ic.example(1))
    >>> room = ic.room_channel("indoor-b", 3, design=design, snr_db=15, frequency_offset_hz=48e3)
    >>> len(room.paths())
    6
    >>> listener = ic.receiver(design, "R1", test=True)
    >>> graph = gr.top_block()
    >>> graph.connect(ic.transmitter(design, test=True, frames=3), room, listener)
    >>> graph.run()
    >>> listener.counts()["frames"], listener.counts()["bit_errors"]
    (3, 0)
    """

    def __init__(
        self,
        profile: Profile = "indoor-b",
        seed: int = 0,
        *,
        design: Design | Schedule | None = None,
        snr_db: float | None = None,
        symbol_rate: float = 5e6,
        samples_per_symbol: int = 4,
        doppler_hz: float = 0,
        frequency_offset_hz: float = 0,
        clock_offset_ppm: float = 0,
        dc_offset: complex = 0,
        phase_noise: float = 0,
        tones: Iterable[tuple[float, float]] = (),
        bursts_per_second: float = 0,
        burst_seconds: float = 1e-3,
        burst_db: float = 20,
        burst_frequency_hz: float | None = None,
        drops_per_second: float = 0,
        drop_samples: int = 2040,
    ) -> None:
        seed = whole_number("the seed", seed, 0, 10**9 - 1)
        self._sps = whole_number("samples per symbol", samples_per_symbol, 2, 64)
        self._rate = self._sps * checked_number("the symbol rate", symbol_rate, 1, 1e9)
        doppler_hz = checked_number("the Doppler shift in Hz", doppler_hz, 0, symbol_rate / 2)
        stretch = 1e-6 * checked_number("the clock offset in ppm", clock_offset_ppm, -1e4, 1e4)
        phase_noise = checked_number("the phase noise", phase_noise, 0, 1)
        if not isinstance(dc_offset, Complex) or not abs(dc_offset) < 1e6:
            raise InputError(f"the DC offset must be a finite number, not {dc_offset!r}")
        self._paths: list[RoomPath] = draw_paths(profile, seed, symbol_rate, doppler_hz)
        self._rms: float = 1.0 if design is None else 10 ** (mean_level_db(design, self._sps) / 20)
        carriers = [self._tone(*tone) for tone in _checked_tones(tones)]
        events = [
            *self._bursts(bursts_per_second, burst_seconds, burst_db, burst_frequency_hz, seed),
            *self._drops(drops_per_second, drop_samples, seed),
        ]

        stream = gr.io_signature(1, 1, gr.sizeof_gr_complex)
        super().__init__("indexcoding_room_channel", stream, stream)
        self._rotator: blocks.rotator_cc = blocks.rotator_cc(0)
        # GNU Radio takes a seed of 0 to mean the time of day.
        self._noise: analog.noise_source_c = analog.noise_source_c(
            analog.GR_GAUSSIAN, 0, 2 * seed + 1
        )
        self.set_frequency_offset_hz(frequency_offset_hz)
        self.set_snr_db(snr_db)

        chain = [self._echoes(moving=doppler_hz > 0)]
        if stretch:
            chain.append(filter.mmse_resampler_cc(0, 1 / (1 + stretch)))
        chain.append(self._rotator)
        if phase_noise:
            steps = analog.noise_source_f(analog.GR_GAUSSIAN, 1, 2 * seed + 2)
            walk = analog.frequency_modulator_fc(phase_noise / self._sps**0.5)
            chain.append(unaligned(blocks.multiply_cc()))
            self.connect(steps, walk, (chain[-1], 1))
        if dc_offset:
            chain.append(blocks.add_const_cc(complex(dc_offset) * self._rms))
        chain.append(unaligned(blocks.add_cc()))
        for port, source in enumerate([self._noise, *carriers], 1):
            self.connect(source, (chain[-1], port))
        self.connect(*chain, *events, self)

    def paths(self) -> list[RoomPath]:
        """Each path's `delay_symbols`, `gain` and `doppler_hz`."""
        return list(self._paths)

    def set_snr_db(self, snr_db: float | None) -> None:
        """None is no noise."""
        power = 0 if snr_db is None else 10 ** (-checked_number("the SNR", snr_db, -300, 300) / 10)
        self._noise.set_amplitude(self._rms * (self._sps * power) ** 0.5)

    def set_frequency_offset_hz(self, frequency_offset_hz: float) -> None:
        hertz = self._hertz("the frequency offset", frequency_offset_hz)
        self._rotator.set_phase_inc(2 * np.pi * hertz / self._rate)

    def _hertz(self, what: str, value: float) -> float:
        return checked_number(f"{what} in Hz", value, -self._rate / 2, self._rate / 2)

    def _amplitude(self, what: str, dbc: float) -> float:
        return float(self._rms * 10 ** (checked_number(f"{what} in dBc", dbc, -200, 100) / 20))

    def _tone(self, hertz: float, dbc: float) -> gr.basic_block:
        hertz = self._hertz("a tone's frequency", hertz)
        amplitude = self._amplitude("a tone's level", dbc)
        return analog.sig_source_c(self._rate, analog.GR_COS_WAVE, hertz, amplitude)

    def _bursts(
        self, per_second: float, seconds: float, dbc: float, hertz: float | None, seed: int
    ) -> list[gr.basic_block]:
        if not checked_number("bursts a second", per_second, 0, self._rate):
            return []
        span = 1 / self._rate, min(1 / per_second, _LONGEST_BURST_SAMPLES / self._rate)
        length = round(self._rate * checked_number("a burst's length in seconds", seconds, *span))
        amplitude = self._amplitude("a burst's level", dbc)
        if hertz is not None:
            hertz = self._hertz("a burst's frequency", hertz) * self._sps / self._rate
        gap = max(self._rate / per_second - length, 0)
        return [Bursts(length, gap, amplitude, hertz, self._sps, seed)]

    def _drops(self, per_second: float, samples: int, seed: int) -> list[gr.basic_block]:
        samples = whole_number("the samples in a drop", samples, 1)
        if not checked_number("drops a second", per_second, 0, self._rate):
            return []
        if (run := self._rate / per_second - samples) <= 0:
            raise InputError(f"{per_second:g} drops a second of {samples} samples leave nothing")
        return [Drops(samples, run, seed)]

    def _echoes(self, moving: bool) -> gr.basic_block:
        """Connects the input to the paths, and returns the block where they meet."""
        if not moving:
            together = filter.fir_filter_ccc(1, self._taps(self._paths))
            self.connect(self, together)
            return together
        add = unaligned(blocks.add_cc())
        for port, path in enumerate(self._paths):
            shift = blocks.rotator_cc(2 * np.pi * path.doppler_hz / self._rate)
            self.connect(self, filter.fir_filter_ccc(1, self._taps([path])), shift, (add, port))
        return add

    def _taps(self, paths: list[RoomPath]) -> NDArray[np.complex128]:
        delays = _SINC_REACH + self._sps * np.array([path.delay_symbols for path in paths])
        times = np.arange(int(delays.max()) + _SINC_REACH + 1)[:, None] - delays
        inside = np.clip(1 - (times / _SINC_REACH) ** 2, 0, None)
        window = (inside > 0) * np.i0(_KAISER_BETA * np.sqrt(inside)) / np.i0(_KAISER_BETA)
        return np.asarray(np.sinc(times) * window @ [path.gain for path in paths])


def _checked_tones(given: Iterable[tuple[float, float]]) -> list[tuple[float, float]]:
    with suppress(TypeError, ValueError):
        if len(tones := [(hertz, dbc) for hertz, dbc in given]) <= _MOST_TONES:
            return tones
    raise InputError(f"tones must be up to {_MOST_TONES} pairs of Hz and dBc, as in [(100e3, -10)]")
