"""A radio, opened and tuned, as the blocks at one end of a flowgraph."""

import math
from typing import Any

from ..support.errors import InputError
from .padding import LEAD_IN, TAIL, radio_padding
from .sampling import hertz
from .settings import RadioSettings, TunedRadio
from .soapy import open_soapy
from .uhd import open_usrp

# At low rates the padding is cut to these, which still cover a HackRF at its slowest.
_LEAD_IN_SECONDS = 0.6
_TAIL_SECONDS = 1.5


def padding_for(rate: float) -> Any:
    return radio_padding(
        min(LEAD_IN, math.ceil(_LEAD_IN_SECONDS * rate)), min(TAIL, math.ceil(_TAIL_SECONDS * rate))
    )


def open_radio(settings: RadioSettings) -> TunedRadio:
    """A sink if the settings say to transmit, or else a source. Nothing flows until it is run."""
    device = settings.device
    try:
        return open_usrp(settings) if device.is_usrp else open_soapy(settings)
    except InputError:
        raise
    except (ImportError, LookupError, RuntimeError, ValueError) as error:
        needs = (
            "its images, from uhd_images_downloader" if device.is_usrp else "its SoapySDR module"
        )
        raise InputError(
            f"cannot open the radio {device.driver}: {' '.join(str(error).split())}. Check that it "
            f"is plugged in, is not in use and has {needs}; "
            "`gr_indexcoding doctor --radios` lists the radios found"
        ) from None


def description(settings: RadioSettings, tuned: TunedRadio) -> str:
    gains = ", ".join(f"{stage or 'gain'} {gain:g} dB" for stage, gain in tuned.gains.items())
    return (
        f"{settings.device.driver}: {'sending' if settings.transmit else 'listening'} at "
        f"{hertz(settings.frequency)}, rate {hertz(tuned.sampling.rate)}, "
        f"symbol rate {hertz(tuned.sampling.symbol_rate)}, offset {hertz(tuned.offset)}, {gains}"
    )
