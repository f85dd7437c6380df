"""A radio as one block with one complex port, with the signal at its centre."""

import math

from gnuradio import blocks, gr

from ..support.errors import InputError
from .padding import LEAD_IN, TAIL, radio_padding
from .settings import RadioSettings, TunedRadio, hertz
from .soapy import open_soapy
from .uhd import open_usrp

# At low rates the padding is cut to these, which still cover a HackRF at its slowest.
_LEAD_IN_SECONDS = 0.6
_TAIL_SECONDS = 1.5


class Radio(gr.hier_block2):
    """A sink if the settings say to transmit, or else a source. Nothing flows until it is run."""

    def __init__(self, settings: RadioSettings) -> None:
        tuned = _opened(settings)
        port, no_port = gr.io_signature(1, 1, gr.sizeof_gr_complex), gr.io_signature(0, 0, 0)
        super().__init__("radio", *((port, no_port) if settings.transmit else (no_port, port)))
        self.description = _description(settings, tuned)
        self._tuned = tuned

        turn = 2 * math.pi * tuned.host_shift / settings.rate
        shift = [blocks.rotator_cc(turn if settings.transmit else -turn)] if turn else []
        if settings.transmit:
            padding = radio_padding(
                min(LEAD_IN, math.ceil(_LEAD_IN_SECONDS * settings.rate)),
                min(TAIL, math.ceil(_TAIL_SECONDS * settings.rate)),
            )
            self.connect(self, *shift, padding, tuned.block)
        else:
            self.connect(tuned.block, *shift, self)


def _opened(settings: RadioSettings) -> TunedRadio:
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


def _description(settings: RadioSettings, tuned: TunedRadio) -> str:
    gains = ", ".join(f"{stage or 'gain'} {gain:g} dB" for stage, gain in tuned.gains.items())
    return (
        f"{settings.device.driver}: {'sending' if settings.transmit else 'listening'} at "
        f"{hertz(settings.frequency)}, rate {hertz(settings.rate)}, "
        f"offset {hertz(tuned.offset)}, {gains}"
    )
