"""What GNU Radio's File Meta Sink writes: headers between the samples, or in NAME.hdr.

A header is a serialised PMT dictionary. Its few fields are picked out by name, because the PMT
library would allocate whatever size a damaged one claims.
"""

import os
import re
import struct
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from ..support.errors import InputError
from .dataset import Dataset, Span, noted_hertz
from .sample_formats import SampleFormat

MAGIC = re.compile(rb"\x09?\x07\x02\x00(\x04strt|\x05bytes|\x07version)")

_FIXED_BYTES = 149
_MOST_HEADER_BYTES = 1 << 16
# By the tag that PMT puts before a number.
_NUMBERS = {b"\x03": ">i", b"\x04": ">d", b"\x0b": ">Q", b"\x0d": ">q"}
# By gr_file_types.
_DATATYPES = {0: "ci8", 1: "ci16_le", 2: "ci32_le", 5: "cf32_le", 6: "cf64_le"}


def detached_dataset(path: Path, header_file: BinaryIO) -> Dataset:
    return _described(path, _header(header_file, 0) or b"")


def inline_dataset(path: Path, file: BinaryIO) -> Dataset:
    end, position = file.seek(0, os.SEEK_END), 0
    dataset = _described(path, _header(file, 0) or b"")
    spans: list[Span] = []
    centres = set()
    while position < end:
        if (header := _header(file, position)) is None:
            # The sink fills in a segment's size when it ends, so a killed one leaves 0.
            if spans and not spans[-1].size:
                spans[-1] = Span(position, end - position)
            elif end - position > _FIXED_BYTES:
                raise InputError(f"damaged: there is no File Meta Sink header at byte {position}")
            break
        position += _whole(header, "strt")
        spans.append(Span(position, max(min(_whole(header, "bytes"), end - position), 0)))
        position += spans[-1].size
        centres.add(noted_hertz(_number(header, "rx_freq")))
    centres.discard(None)
    return replace(dataset, spans=spans, centre=centres.pop() if len(centres) == 1 else None)


def _header(file: BinaryIO, position: int) -> bytes | None:
    file.seek(position)
    fixed = file.read(_FIXED_BYTES)
    if len(fixed) < _FIXED_BYTES or not MAGIC.match(fixed):
        return None
    length = _whole(fixed, "strt")
    if not _FIXED_BYTES <= length < 1 << 32:
        raise InputError(f"damaged: a File Meta Sink header cannot have {length} bytes")
    return fixed + file.read(min(length - _FIXED_BYTES, _MOST_HEADER_BYTES))


def _described(path: Path, header: bytes) -> Dataset:
    stored_as = SampleFormat.named(_DATATYPES.get(_whole(header, "type"), "unknown"))
    # GNU Radio has no complex integers: they come as pairs, or in turn.
    if stored_as.part.kind == "f" and _whole(header, "size") < stored_as.size:
        raise InputError("its samples are real, and the receiver needs complex ones")
    rate, centre = (noted_hertz(_number(header, key)) for key in ("rx_rate", "rx_freq"))
    return Dataset(path, stored_as, None, rate, centre)


def _number(header: bytes, key: str) -> float | None:
    _, _, value = header.partition(struct.pack(">BH", 2, len(key)) + key.encode())
    layout = _NUMBERS.get(value[:1])
    if layout is None or len(value) <= struct.calcsize(layout):
        return None
    number: float = struct.unpack_from(layout, value, 1)[0]
    return number


def _whole(header: bytes, key: str) -> int:
    value = _number(header, key)
    if not isinstance(value, int) or value < 0:
        raise InputError(f"damaged: a File Meta Sink header has no usable {key!r}")
    return value
