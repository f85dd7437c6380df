"""GNU Radio blocks that take a design."""

from .basic import demapper, encoder, mapper, soft_demapper
from .channel import awgn_channel
from .error_rate import error_rate
from .modulator import modulator
from .noise import noise_variance
from .numpy_blocks import NumpyDemapper, NumpySoftDemapper

__all__ = [
    "NumpyDemapper",
    "NumpySoftDemapper",
    "awgn_channel",
    "demapper",
    "encoder",
    "error_rate",
    "mapper",
    "modulator",
    "noise_variance",
    "soft_demapper",
]
