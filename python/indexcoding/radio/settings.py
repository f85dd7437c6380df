"""What the user asks of a radio, and the checks that every kind of radio shares."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ..model.waveform import DEFAULT_RATE, DEFAULT_SPS
from ..support.errors import InputError, check_choice
from .sampling import RATE_TOLERANCE, Sampling, hertz

# Half the signal's width in symbol rates, with room for a carrier offset.
_HALF_WIDTH = 0.75
# Beyond this share of the sample rate from the centre, a radio's filters cut in.
_PASSBAND = 0.45
_UHD_NAMES = ("usrp", "uhd")
_UHD_KEYS = {"type", "addr", "resource"}

# The name of the gain that covers all of a radio's stages.
OVERALL = ""


@dataclass(frozen=True)
class Device:
    driver: str
    arguments: str

    @classmethod
    def parse(cls, spec: str) -> "Device":
        """Reads `usrp`, `hackrf,serial=1f`, `driver=lime` or UHD's own `type=b200`."""
        words = re.sub(r"^\s*(\w+):", r"\1,", spec).split(",")
        words = [word.strip() for word in words if word.strip()]
        names = [word for word in words[:1] if "=" not in word]
        pairs = [[side.strip() for side in word.split("=", 1)] for word in words[len(names) :]]
        if names == ["soapy"]:
            names = []
        if all(len(pair) == 2 for pair in pairs):
            names += [value for key, value in pairs if key == "driver"]
            if not names and _UHD_KEYS & {key for key, _ in pairs}:
                names = ["usrp"]
            if len(names) == 1 and names[0]:
                usual = names[0].lower() in (*_UHD_NAMES, "hackrf")
                driver = names[0].lower() if usual else names[0]
                return cls(driver, ",".join("=".join(p) for p in pairs if p[0] != "driver"))
        raise InputError(
            f"cannot tell which radio {spec!r} is: give usrp, hackrf or another SoapySDR driver, "
            "then any key=value pairs, as in usrp,serial=31A9F"
        )

    @property
    def is_usrp(self) -> bool:
        return self.driver in _UHD_NAMES

    @property
    def is_hackrf(self) -> bool:
        """Also through another driver, as with SoapyRemote's `remote:driver=hackrf`."""
        return "hackrf" in self.driver or "driver=hackrf" in self.arguments


@dataclass(frozen=True)
class RadioSettings:
    device: Device
    transmit: bool
    frequency: float
    # None leaves it to the radio, if there is a symbol rate.
    asked_rate: float | None = None
    samples_per_symbol: int = DEFAULT_SPS
    # Decibels, by the name of the stage.
    gains: dict[str, float] = field(default_factory=dict)
    antenna: str | None = None
    # How far the signal lies above the radio's oscillator.
    offset: float | None = None
    # If given, the flowgraph resamples from whatever rate the radio makes.
    asked_symbol_rate: float | None = None
    # Where the radio takes its frequency reference from.
    clock_source: str | None = None
    channel: int = 0

    @property
    def rate(self) -> float:
        if self.asked_symbol_rate and not self.asked_rate:
            return self.asked_symbol_rate * self.samples_per_symbol
        return self.asked_rate or DEFAULT_RATE

    @property
    def symbol_rate(self) -> float:
        return self.asked_symbol_rate or self.rate / self.samples_per_symbol

    @property
    def half_width(self) -> float:
        return _HALF_WIDTH * self.symbol_rate

    def tuning_offset(self, shifted_on_host: bool) -> float:
        """By default one symbol rate, which puts the oscillator's spike outside the signal."""
        room = max(_PASSBAND * self.rate - self.half_width, 0)
        if self.offset is None:
            return 0 if shifted_on_host and self.symbol_rate > room else self.symbol_rate
        if shifted_on_host and abs(self.offset) > room:
            raise InputError(
                f"an offset of {hertz(self.offset)} puts the signal outside the radio's band: "
                f"at this rate and symbol rate the most is {hertz(room)}"
            )
        return self.offset

    def running_at(self, actual: float) -> "RadioSettings":
        """These settings with the rate that the radio took, which must keep the symbol rate."""
        if self.asked_symbol_rate:
            return replace(self, asked_rate=actual)
        if not abs(actual / self.rate - 1) <= RATE_TOLERANCE:
            raise InputError(
                f"the radio runs at {actual:.10g} samples a second, not {self.rate:.10g}: "
                f"{self.resampling_hint}"
            )
        return self

    @property
    def resampling_hint(self) -> str:
        return f"give --symbol-rate {self.symbol_rate:.10g} and no --rate, to resample"

    def sampling(self, host_shift: float = 0) -> Sampling:
        return Sampling(self.rate, self.symbol_rate, host_shift)

    def check_tuning(self, wanted: float, actual: float) -> None:
        """Drivers tune to the nearest frequency that they can reach, without an error."""
        if not abs(actual - wanted) <= self.symbol_rate / 100:
            raise InputError(
                f"the radio cannot tune to {hertz(wanted)}: it went to {hertz(actual)}"
            )

    def default_gain(self, lowest: float, highest: float) -> float:
        return lowest if self.transmit else round(lowest + (highest - lowest) / 3)


def stepped_gain(stage: str, gain: float, lowest: float, highest: float, step: float) -> float:
    """Rounded down to a step, so that a radio never gives more than was asked for."""
    name = f"{stage} gain".strip()
    if not lowest <= gain <= highest:
        raise InputError(
            f"this radio's {name} runs from {lowest:g} to {highest:g} dB, not {gain:g}"
        )
    if step <= 0 or gain == highest:
        return gain
    # Whoever gives a switch 1 may mean "on", or 1 dB. The wrong guess can burn out a receiver.
    if step >= highest - lowest and gain != lowest:
        raise InputError(
            f"this radio's {name} is a switch: give {lowest:g} or {highest:g} dB, not {gain:g}"
        )
    return round(lowest + step * math.floor((gain - lowest) / step + 1e-6), 6)


def listed_name(what: str, name: str, choices: Sequence[str]) -> str:
    """The radio's own spelling of an antenna, a gain stage or a clock source."""
    if not choices:
        raise InputError(f"this radio has no {what} to choose")
    name = next((choice for choice in choices if choice.lower() == name.lower()), name)
    check_choice(what, name, choices)
    return name


@dataclass(frozen=True)
class TunedRadio:
    """A radio's GNU Radio block, with the settings that it took."""

    block: object
    gains: dict[str, float]
    offset: float
    # Its offset is the part that the radio leaves to the flowgraph.
    sampling: Sampling
