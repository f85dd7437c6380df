"""USRPs, through gr-uhd."""

from typing import Any

from .settings import OVERALL, RadioSettings, TunedRadio, listed_name, stepped_gain


def open_usrp(settings: RadioSettings) -> TunedRadio:
    from gnuradio import uhd

    # With no length tag, gr-uhd streams without a break from the first sample to the last.
    make = uhd.usrp_sink if settings.transmit else uhd.usrp_source
    usrp = make(settings.device.arguments, uhd.stream_args(cpu_format="fc32", channels=[0]))
    usrp.set_samp_rate(settings.rate)
    settings = settings.running_at(usrp.get_samp_rate())

    # The USRP takes the offset out again in its FPGA.
    offset = settings.tuning_offset(shifted_on_host=False)
    usrp.set_center_freq(uhd.tune_request(settings.frequency, -offset), 0)
    settings.check_tuning(settings.frequency, usrp.get_center_freq(0))

    if settings.antenna:
        usrp.set_antenna(listed_name("antenna", settings.antenna, usrp.get_antennas(0)), 0)
    return TunedRadio(usrp, _set_gains(usrp, settings), offset, settings.sampling())


def _set_gains(usrp: Any, settings: RadioSettings) -> dict[str, float]:
    overall = usrp.get_gain_range(0)
    gains = settings.gains or {OVERALL: settings.default_gain(overall.start(), overall.stop())}
    taken = {}
    for stage, gain in gains.items():
        named = [listed_name("gain stage", stage, usrp.get_gain_names(0))] if stage else []
        limits = usrp.get_gain_range(*named, 0)
        stepped = stepped_gain(stage, gain, limits.start(), limits.stop(), limits.step())
        usrp.set_gain(stepped, *named, 0)
        taken[stage] = usrp.get_gain(*named, 0)
    return taken
