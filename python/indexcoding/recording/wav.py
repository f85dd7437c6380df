"""Two-channel WAV, with I on the left, as SDR#, SDR++ and their kin write it.

Python's own reader takes neither floats nor RF64, nor a file whose recorder was killed.
"""

import os
import re
import struct
from pathlib import Path
from typing import BinaryIO

from ..support.errors import InputError
from .dataset import Dataset, Span, noted_hertz
from .sample_formats import SampleFormat

MAGIC = re.compile(rb"(RIFF|RF64|BW64)....WAVE", re.DOTALL)

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_DATATYPES = {
    (_PCM, 8): "cu8",
    (_PCM, 16): "ci16_le",
    (_PCM, 32): "ci32_le",
    (_FLOAT, 32): "cf32_le",
    (_FLOAT, 64): "cf64_le",
}
_MOST_CHUNKS = 1000
_LARGEST_SIZE = 0xFFFFFFFF
_FREQUENCY_IN_NAME = re.compile(r"_([0-9]{1,12})(k?)Hz")


def wav_dataset(path: Path, file: BinaryIO) -> Dataset:
    chunks, samples = _chunks(file)
    form = chunks.get(b"fmt ", b"")
    if len(form) < 16:
        raise InputError("damaged: this WAV file does not say how its samples are stored")
    kind, channels, rate, _, _, bits = struct.unpack_from("<HHIIHH", form)
    if kind == _EXTENSIBLE:
        kind = int.from_bytes(form[24:26], "little")
    if channels != 2:
        raise InputError(
            f"I and Q need two channels, and it has {channels}: record baseband, not audio"
        )
    if (kind, bits) not in _DATATYPES:
        stored = f"has {bits}-bit samples" if kind in (_PCM, _FLOAT) else "is compressed"
        raise InputError(f"it {stored}: save it as 8-, 16- or 32-bit PCM, or as floats")
    stored_as = SampleFormat.named(_DATATYPES[kind, bits])
    return Dataset(path, stored_as, [samples], noted_hertz(rate), _centre(path, chunks))


def _chunks(file: BinaryIO) -> tuple[dict[bytes, bytes], Span]:
    """The start of each chunk before the samples, and where those are."""
    end, position = file.seek(0, os.SEEK_END), 12
    chunks: dict[bytes, bytes] = {}
    for _ in range(_MOST_CHUNKS):
        if position + 8 > end:
            break
        file.seek(position)
        name, size = struct.unpack("<4sI", file.read(8))
        position += 8
        if name == b"data":
            # A killed recorder leaves the size at 0, and past 4 GiB it cannot be right.
            trusted = 0 < size <= end - position < _LARGEST_SIZE
            return chunks, Span(position, size if trusted else end - position)
        chunks[name] = file.read(min(size, 256))
        position += size + size % 2
    raise InputError("damaged: this WAV file has no samples")


def _centre(path: Path, chunks: dict[bytes, bytes]) -> float | None:
    """From the auxi chunk, after its two times, or else from the name."""
    auxi = chunks.get(b"auxi", b"")
    # Some recorders put XML there instead.
    if b"<" not in auxi[:4] and (centre := int.from_bytes(auxi[32:36], "little")):
        return centre
    found = _FREQUENCY_IN_NAME.search(path.name)
    return noted_hertz(int(found[1]) * (1000 if found[2] else 1)) if found else None
