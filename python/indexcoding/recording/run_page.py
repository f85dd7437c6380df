"""The page that `rx --report` draws: the first thing to look at when a link fails."""

from typing import Any

import numpy as np

from ..analysis.figures import COLOURS, new_figure, plain, save_figure
from ..link.findings import SLIP_REMEDY
from ..link.interference import interference_in, spectrum_frequencies
from ..model.waveform import HALF_WIDTH, root_raised_cosine
from ..support.errors import printable
from ..support.words import counted
from .run_log import BINS, RunLog

Stats = list[dict[str, Any]]

_BLUE, _RED, _GREEN, _PINK, _ORANGE = COLOURS[:5]
_STATUSES = {
    "ok": ("good", _GREEN, "o"),
    "bad_crc": ("failed CRC", _RED, "x"),
    "bad_header": ("bad header", _ORANGE, "v"),
    "skipped": ("for others", "silver", "."),
}
# Each is marked at its own height in the panel of frames, in a strip above the data.
_EVENTS = ("slips", "slip", _ORANGE, 0.95), ("blanked", "burst", _PINK, 0.86)
_EVENT_STRIP = 0.25
_TAPS_PER_SYMBOL = 2
_FLOOR_DB = -150
_WEAKEST_DB = -40
_MOST_RESPONSES = 12


def draw_run(log: RunLog) -> None:
    save_figure(run_figure(log), log.path)


def run_figure(log: RunLog) -> Any:
    log.frames.take_the_rest()
    stats = [frame for kept in log.frames.stats.values() for frame in kept.items]
    stats.sort(key=lambda frame: frame["sample"])
    figure = new_figure(11, 7.6)
    disturbed = [frame for frame in stats if "interference_db" in frame]
    top = "SSSSII" if disturbed else "SSSSSS"
    axes = figure.subplot_mosaic(f"{top};CCTTPP;FFFFFF", height_ratios=(1, 1.25, 1))
    name = plain(printable(log.source))
    figure.suptitle("\n".join([f"{name}: {_tally(log)}", *_findings(log, stats)]), fontsize=11)
    _spectrum(axes["S"], log)
    if disturbed:
        _interference(axes["I"], log, disturbed)
    _channel(axes["C"], axes["T"], log, [frame for frame in stats if "taps" in frame])
    _constellation(axes["P"], log)
    _history(axes["F"], log, stats)
    for each in axes.values():
        each.grid(alpha=0.25)
        each.set_axisbelow(True)
    return figure


def _style(status: str) -> tuple[str, str, str]:
    return _STATUSES.get(status, (status.replace("_", " "), _PINK, "s"))


def _tally(log: RunLog) -> str:
    counts = [f"{n} {_style(status)[0]}" for status, n in log.frames.statuses.most_common()]
    total = log.frames.statuses.total()
    return ", ".join([counted(total, "frame"), *counts]) if total else "no frames found"


def _findings(log: RunLog, stats: Stats) -> list[str]:
    scale, unit = _frequency_unit(log, log.symbol_rate / 100)
    medians = [
        # Adding 0 turns -0 into 0.
        form.format(round(factor * float(np.median(values)), digits) + 0)
        for key, factor, digits, form in (
            ("snr_db", 1, 1, "Es/N0 {:.1f} dB"),
            ("sinr_db", 1, 1, "SINR {:.1f} dB"),
            ("level_db", 1, 0, "level {:.0f} dBFS"),
            (
                "frequency_offset",
                log.symbol_rate / scale,
                1 if log.in_hertz else 4,
                f"carrier {{:+g}} {unit}",
            ),
            ("clock_offset_ppm", 1, 0, "clock {:+.0f} ppm"),
            ("delay_spread", 1, 2, "delay spread {:.2f} symbols"),
        )
        if (values := [frame[key] for frame in stats if key in frame])
    ]
    warnings = []
    if log.spectrum.clipped > 1e-3:
        warnings.append(f"{log.spectrum.clipped:.1%} of samples are at full scale: lower the gain")
    if any(frame.get("mirrored") for frame in stats):
        warnings.append("the spectrum arrived mirrored")
    if any(frame.get("wrong_side_information") for frame in stats):
        warnings.append("a known file is not the one being sent")
    if not stats and log.spectrum.mean.any():
        warnings.append("the signal should fill the shaded band: check its frequency and rates")
    if log.frames.hit_by_bursts:
        warnings.append(f"bursts of interference hit {counted(log.frames.hit_by_bursts, 'frame')}")
    equalised = [frame for frame in stats if "sinr_db" in frame]
    found = [
        interference_in(frame["interference_db"], frame["sinr_db"])
        for frame in equalised
        if "interference_db" in frame
    ]
    if 10 * len(costs := [each.cost_db for each in found if each.limits]) > len(equalised):
        warnings.append(f"interference costs about {np.median(costs):.0f} dB: change frequency")
    slips = log.frames.slips and f"{counted(log.frames.slips, 'slip')}: {SLIP_REMEDY}"
    return [line for line in (", ".join(medians), "; ".join(warnings), slips) if line]


def _frequency_unit(log: RunLog, size: float) -> tuple[float, str]:
    if not log.in_hertz:
        return 1, "symbol rates"
    return (1e6, "MHz") if size >= 1e6 else (1e3, "kHz") if size >= 1e3 else (1, "Hz")


def _decibels(power: Any) -> Any:
    return 10 * np.log10(np.maximum(power, 10 ** (_FLOOR_DB / 10)))


def _empty(axes: Any, text: str) -> None:
    axes.text(0.5, 0.5, text, ha="center", va="center", color="grey", transform=axes.transAxes)
    axes.set(xticks=[], yticks=[])


def _legend(axes: Any) -> None:
    axes.legend(
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=8,
        frameon=False,
        borderaxespad=0,
        fontsize=9,
    )


def _spectrum(axes: Any, log: RunLog) -> None:
    axes.set_title("Spectrum", loc="left")
    if not log.spectrum.mean.any():
        _empty(axes, "only silence" if log.spectrum.segments else "too few samples")
        return
    scale, unit = _frequency_unit(log, log.rate)
    frequencies = (np.arange(BINS) / BINS - 0.5) * log.rate / scale
    band = (log.offset + np.array([-1, 1]) * HALF_WIDTH * log.symbol_rate) / scale
    axes.axvspan(*band, color=_GREEN, alpha=0.12, lw=0, label="where the signal is expected")
    axes.plot(frequencies, _decibels(log.spectrum.peak), color="silver", lw=0.8, label="peak")
    axes.plot(frequencies, _decibels(log.spectrum.mean), color=_BLUE, lw=1.2, label="mean")
    axes.set(xlabel=f"from the centre of the samples, {unit}", ylabel="dBFS in a bin")
    axes.margins(x=0)
    _legend(axes)


def _interference(axes: Any, log: RunLog, stats: Stats) -> None:
    axes.set_title("Interference and noise", loc="left")
    scale, unit = _frequency_unit(log, log.symbol_rate)
    spectra = [np.asarray(frame["interference_db"]) for frame in stats]
    frequencies = spectrum_frequencies(max(map(len, spectra)))
    levels = np.array([np.interp(frequencies, spectrum_frequencies(len(s)), s) for s in spectra])
    inside = np.abs(frequencies) <= HALF_WIDTH
    frequencies, levels = frequencies[inside] * log.symbol_rate / scale, levels[:, inside]
    axes.axhline(0, color=_GREEN, lw=1, ls="--", label="signal")
    axes.plot(frequencies, levels.max(axis=0), color="silver", lw=0.8, label="peak")
    axes.plot(frequencies, np.median(levels, axis=0), color=_RED, lw=1.2, label="typical")
    axes.set(xlabel=f"from the carrier, {unit}", ylabel="dB over the signal")
    axes.margins(x=0)
    axes.legend(loc="best", fontsize=8)


def _channel(response: Any, echoes: Any, log: RunLog, stats: Stats) -> None:
    response.set_title("Channel response", loc="left")
    echoes.set_title("A typical frame's multipath", loc="left")
    stats = [frame for frame in stats if np.any(frame["taps"])]
    if not stats:
        for axes in response, echoes:
            _empty(axes, "no frames to measure")
        return
    scale, unit = _frequency_unit(log, log.symbol_rate / 2)
    frequencies = np.linspace(-0.5, 0.5, 201)
    # The taps include the raised cosine, which is no part of the channel.
    pulse = root_raised_cosine(frequencies) ** 2
    shown = stats[:: -(-len(stats) // _MOST_RESPONSES)]
    for frame in shown:
        delays, taps = _delayed_taps(frame)
        power = np.abs(np.exp(-2j * np.pi * np.outer(frequencies, delays)) @ taps / pulse) ** 2
        style = {"color": _BLUE, "alpha": max(1 / len(shown), 0.3), "lw": 1}
        response.plot(
            frequencies * log.symbol_rate / scale, _decibels(power / power.mean()), **style
        )
    low, high = response.get_ylim()
    response.set(xlabel=unit, ylabel="dB", ylim=(max(min(low, -10), _WEAKEST_DB), max(high, 5)))
    response.margins(x=0)
    _echoes(echoes, sorted(stats, key=lambda frame: frame["delay_spread"])[len(stats) // 2])


def _delayed_taps(frame: dict[str, Any]) -> tuple[Any, Any]:
    """In symbols after the strongest, and against it."""
    taps = np.asarray(frame["taps"])
    strongest = np.abs(taps).argmax()
    return (np.arange(len(taps)) - strongest) / _TAPS_PER_SYMBOL, taps / taps[strongest]


def _echoes(axes: Any, frame: dict[str, Any]) -> None:
    delays, taps = _delayed_taps(frame)
    levels = _decibels(np.abs(taps) ** 2)
    # Whole symbols away the pulse itself is zero, so all that shows is echo.
    shown = (delays % 1 == 0) & (levels > _WEAKEST_DB)
    axes.plot(delays[shown], levels[shown], "o", ms=4, color=_BLUE)
    axes.vlines(delays[shown], _WEAKEST_DB, levels[shown], color=_BLUE, lw=1)
    span = min(delays[shown][0] - 1, -4), max(delays[shown][-1] + 1, 16)
    axes.set(xlabel="symbols after the strongest", ylabel="dB", xlim=span, ylim=(_WEAKEST_DB, 3))


def _constellation(axes: Any, log: RunLog) -> None:
    pictures = sorted(log.frames.pictures.items, key=lambda picture: picture[0]["snr_db"])
    axes.set_title("A typical frame's symbols", loc="left")
    if not pictures:
        _empty(axes, "no frames of this design")
        return
    stats, symbols = pictures[len(pictures) // 2]
    colour = _style(stats["status"])[1]
    axes.plot(
        symbols.real, symbols.imag, ".", ms=2, mew=0, alpha=0.6, color=colour, rasterized=True
    )
    reach = max(1.5, 1.1 * np.percentile(np.nan_to_num(np.abs(symbols)), 99))
    axes.set(xlabel="I", ylabel="Q", xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")


def _history(axes: Any, log: RunLog, stats: Stats) -> None:
    axes.set_title("Frames", loc="left")
    if not stats:
        _empty(axes, "none found")
        return

    def times(frames: Stats) -> Any:
        return np.array([f["sample"] for f in frames]) / log.samples_per_symbol / log.symbol_rate

    for key, label, colour, height in _EVENTS:
        if hit := times([frame for frame in stats if frame.get(key)]).tolist():
            style = {"color": colour, "ms": 7, "clip_on": False, "label": label}
            axes.plot(hit, [height] * len(hit), "d", transform=axes.get_xaxis_transform(), **style)
    if equalised := [frame for frame in stats if "sinr_db" in frame]:
        sinr = [frame["sinr_db"] for frame in equalised]
        axes.plot(times(equalised), sinr, "_", color="grey", label="SINR after equalising")
    for status, _ in log.frames.statuses.most_common():
        frames, (label, colour, marker) = log.frames.stats[status].items, _style(status)
        snr = [frame["snr_db"] for frame in frames]
        axes.plot(times(frames), snr, marker, ms=4, color=colour, label=label, clip_on=False)
    low, high = axes.get_ylim()
    slack = max(6 - (high - low), 0) / 2
    if log.frames.slips or log.frames.hit_by_bursts:
        high += _EVENT_STRIP * (high - low + 2 * slack)
    end = max(log.spectrum.samples / log.rate, times(stats)[-1])
    axes.set(xlabel="seconds" if log.in_hertz else "symbols", ylabel="Es/N0, dB")
    axes.set(xlim=(0, end or 1), ylim=(low - slack, high + slack))
    _legend(axes)
