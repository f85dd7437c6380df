"""How complex samples are stored, under SigMF's names for the types."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..support.errors import InputError
from ..support.text_input import shown

_DATATYPE = re.compile(r"c(?:(f32|f64|i32|i16|u32|u16)_([lb])e|(i8|u8)(?:_[lb]e)?)")


@dataclass(frozen=True)
class SampleFormat:
    # The type of each of a sample's two parts.
    part: np.dtype

    @classmethod
    def named(cls, datatype: object) -> "SampleFormat":
        found = _DATATYPE.fullmatch(datatype) if isinstance(datatype, str) else None
        if not found:
            raise InputError(
                f"cannot read samples of type {shown(datatype)}: "
                "they must be complex, such as cf32_le, ci16_le, ci8 or cu8"
            )
        part = found[1] or found[3]
        return cls(np.dtype(f"{'>' if found[2] == 'b' else '<'}{part[0]}{int(part[1:]) // 8}"))

    @property
    def size(self) -> int:
        return 2 * self.part.itemsize

    def convert(self, stored: NDArray[np.uint8], samples: NDArray[np.complex64]) -> None:
        """Fills `samples`. Integers are centred, and scaled so that full scale is 1."""
        parts = samples.view(np.float32)
        with np.errstate(all="ignore"):
            parts[:] = stored.view(self.part)
        full_scale = 2.0 ** (8 * self.part.itemsize - 1)
        if self.part.kind == "u":
            parts -= full_scale
        if self.part.kind != "f":
            parts *= 1 / full_scale


CF32 = SampleFormat.named("cf32_le")
