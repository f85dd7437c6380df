"""HackRFs and other radios, through gr-soapy."""

from typing import Any

from ..support.errors import InputError
from .settings import OVERALL, RadioSettings, TunedRadio, check_gain, hertz, listed_name

# SoapyHackRF accepts rates and frequencies below these, which the hardware is not made for.
_HACKRF_LEAST_RATE = 2e6
_HACKRF_LEAST_FREQUENCY = 1e6
# The usual width of an analogue filter, as a share of the rate.
_ALIAS_FREE = 0.75


def open_soapy(settings: RadioSettings) -> TunedRadio:
    from gnuradio import soapy

    offset = settings.tuning_offset(shifted_on_host=True)
    make = soapy.sink if settings.transmit else soapy.source
    device = settings.device
    radio = make(f"driver={device.driver}", "fc32", 1, device.arguments, "", [""], [""])
    if device.is_hackrf and settings.rate < _HACKRF_LEAST_RATE:
        raise InputError(
            f"a HackRF needs a rate of at least {hertz(_HACKRF_LEAST_RATE)}: "
            "for a narrower signal, use more samples per symbol"
        )
    _check_within("rate", settings.rate, radio.get_sample_rate_range(0))
    radio.set_sample_rate(0, settings.rate)
    settings.check_rate(radio.get_sample_rate(0))
    _set_filter(radio, 2 * (abs(offset) + settings.half_width), settings.rate)

    oscillator = settings.frequency - offset
    if device.is_hackrf and oscillator < _HACKRF_LEAST_FREQUENCY:
        raise InputError(f"a HackRF cannot tune to {hertz(oscillator)}: it starts at 1 MHz")
    _check_within("frequency", oscillator, radio.get_frequency_range(0))
    radio.set_frequency(0, oscillator)
    settings.check_tuning(oscillator, radio.get_frequency(0))

    if settings.antenna:
        radio.set_antenna(0, listed_name("antenna", settings.antenna, radio.list_antennas(0)))
    gains = _hackrf_gains(settings) if device.is_hackrf else _gains(radio, settings)
    _set_gains(radio, gains)
    return TunedRadio(radio, gains, offset, settings.frequency - radio.get_frequency(0))


def _check_within(what: str, value: float, ranges: list[Any]) -> None:
    limits = [(each.minimum(), each.maximum()) for each in ranges]
    if limits and not any(low <= value <= high for low, high in limits):
        choices = [hertz(a) if a == b else f"{hertz(a)} to {hertz(b)}" for a, b in limits]
        raise InputError(f"this radio has no {what} of {hertz(value)}: it has {', '.join(choices)}")


def _set_filter(radio: Any, occupied: float, rate: float) -> None:
    """Passes the offset signal, and keeps it off the filter's slope where the rate allows."""
    width = max(occupied, min(2 * occupied, _ALIAS_FREE * rate))
    ranges = radio.get_bandwidth_range(0)
    wide_enough = [max(width, each.minimum()) for each in ranges if each.maximum() >= width]
    if wide_enough:
        radio.set_bandwidth(0, min(wide_enough))


def _gains(radio: Any, settings: RadioSettings) -> dict[str, float]:
    limits = radio.get_gain_range(0)
    return settings.gains or {OVERALL: settings.default_gain(limits.minimum(), limits.maximum())}


def _hackrf_gains(settings: RadioSettings) -> dict[str, float]:
    """Unlike the driver's overall gain, leaves the fragile RF amplifier off unless named."""
    highest = 47 if settings.transmit else 40 + 62
    gain = settings.gains.get(OVERALL, settings.default_gain(0, highest))
    check_gain(OVERALL, gain, 0, highest)
    if settings.transmit:
        stages = {"VGA": gain // 1}
    else:
        # The LNA moves in steps of 8 dB and the VGA in steps of 2.
        lna = min(gain // 16 * 8, 40)
        stages = {"LNA": lna, "VGA": (gain - lna) // 2 * 2}
    named = {stage.upper(): value for stage, value in settings.gains.items() if stage}
    return {**stages, "AMP": 0, **named}


def _set_gains(radio: Any, gains: dict[str, float]) -> None:
    if radio.has_gain_mode(0):
        radio.set_gain_mode(0, False)
    for stage, gain in gains.items():
        named = [listed_name("gain stage", stage, radio.list_gains(0))] if stage else []
        limits = radio.get_gain_range(0, *named)
        check_gain(stage, gain, limits.minimum(), limits.maximum())
        radio.set_gain(0, *named, gain)
