"""SigMF recordings: a pair of files, or the same pair in an uncompressed tar archive."""

import json
import os
import tarfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from ..support.errors import InputError
from ..support.files import replacing
from ..support.json_input import parse_json, read_json
from ..support.numbers import whole_number
from ..support.text_input import check_size, located, shown
from .dataset import Dataset, Span, noted_hertz
from .sample_formats import SampleFormat

META, DATA, ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"
SUFFIXES = (META, DATA, ARCHIVE)
MAX_METADATA_BYTES = 64 << 20
_EXTENSION = {"name": "indexcoding", "version": "1.0.0", "optional": True}
_SYMBOL_RATE = "indexcoding:symbol_rate"


def find_dataset(path: Path) -> Dataset:
    opened = path if path.suffix == ARCHIVE else path.with_suffix(META)
    if opened.is_fifo():
        raise InputError(f"cannot read {opened}: SigMF must be in ordinary files, not a pipe")
    if path.suffix == ARCHIVE:
        with located(path):
            return _archived_dataset(path)
    with located(path.with_suffix(META)):
        fields, captures = _sections(
            read_json(path.with_suffix(META), MAX_METADATA_BYTES, "SigMF metadata")
        )
        name = fields.get("core:dataset", path.with_suffix(DATA).name)
        if not isinstance(name, str) or "/" in name or not name.isprintable():
            raise InputError(f"core:dataset must name a file in the same folder, not {shown(name)}")
        data = path.parent / name
        if not os.path.isfile(data):
            raise InputError(f"its samples are missing: there is no file {data}")
        return _dataset(data, Span(0, data.stat().st_size), fields, captures)


def files_written(path: Path) -> list[Path]:
    return [path] if path.suffix == ARCHIVE else [path.with_suffix(DATA), path.with_suffix(META)]


@contextmanager
def recording(
    path: Path, rate: float | None, frequency: float | None, symbol_rate: float | None
) -> Iterator[BinaryIO]:
    """Yields a file for complex float32 samples. They get their name if the block succeeds."""
    fields: dict[str, Any] = {
        "core:datatype": "cf32_le",
        "core:version": "1.0.0",
        "core:recorder": "gr-indexcoding",
    }
    capture: dict[str, Any] = {"core:sample_start": 0}
    if rate is not None:
        fields["core:sample_rate"] = rate
    if symbol_rate is not None:
        fields |= {"core:extensions": [_EXTENSION], _SYMBOL_RATE: symbol_rate}
    if frequency is not None:
        capture["core:frequency"] = frequency
    metadata = json.dumps({"global": fields, "captures": [capture], "annotations": []}, indent=2)
    writer = _archive if path.suffix == ARCHIVE else _pair
    with writer(path, f"{metadata}\n".encode()) as file:
        yield file


@contextmanager
def _pair(path: Path, metadata: bytes) -> Iterator[BinaryIO]:
    with replacing(path.with_suffix(META)) as meta, replacing(path.with_suffix(DATA)) as data:
        meta.write_bytes(metadata)
        with data.open("wb", buffering=0) as file:
            yield file


@contextmanager
def _archive(path: Path, metadata: bytes) -> Iterator[BinaryIO]:
    """Streams the samples straight into the archive, then goes back to fill in their size."""
    if path.exists() and not path.is_file():
        raise InputError(f"cannot write {path}: a SigMF archive must be an ordinary file")
    stem = f"{path.stem}/{path.stem}"
    with replacing(path) as draft, draft.open("wb") as file:
        file.write(_tar_header(stem + META, len(metadata)) + metadata)
        file.write(bytes(-len(metadata) % tarfile.BLOCKSIZE))
        header_at = file.tell()
        data_at = header_at + file.write(_tar_header(stem + DATA, 0))
        file.flush()
        yield file
        size = file.seek(0, os.SEEK_END) - data_at
        file.write(bytes(-size % tarfile.BLOCKSIZE + 2 * tarfile.BLOCKSIZE))
        file.seek(header_at)
        file.write(_tar_header(stem + DATA, size))


def _tar_header(name: str, size: int) -> bytes:
    member = tarfile.TarInfo(name)
    member.size, member.mtime = size, int(time.time())
    # Always giving the extended size keeps the header's length the same past 8 GiB.
    member.pax_headers = {"size": f"{size:020d}"}
    return member.tobuf(tarfile.PAX_FORMAT)


def _archived_dataset(path: Path) -> Dataset:
    members: dict[str, tarfile.TarInfo] = {}
    try:
        with tarfile.open(path, "r:") as archive:
            try:
                for member in archive:
                    if member.isfile():
                        members[member.name] = member
            except tarfile.ReadError:
                pass  # Cut short: what came before the cut is still good.
            names = [name for name in members if name.endswith(META)]
            if len(names) != 1:
                raise InputError(f"it holds {len(names)} recordings, not one: unpack it with tar")
            check_size(members[names[0]].size, MAX_METADATA_BYTES)
            metadata = archive.extractfile(members[names[0]])
            text = metadata.read().decode("utf-8-sig", "replace") if metadata else ""
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    except (tarfile.TarError, OverflowError):
        raise InputError("damaged, or not a SigMF archive, which is an uncompressed tar") from None
    data = members.get(names[0].removesuffix(META) + DATA)
    if data is None or data.issparse():
        raise InputError(f"it holds no plain {DATA} file for {shown(names[0])}")
    whole = Span(data.offset_data, data.size)
    return _dataset(path, whole, *_sections(parse_json(text, "SigMF metadata")))


def _sections(metadata: Any) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    if not isinstance(metadata, dict) or not isinstance(metadata.get("global"), dict):
        raise InputError("not SigMF metadata: it has no global object")
    captures = metadata.get("captures", [])
    if not isinstance(captures, list) or not all(isinstance(c, dict) for c in captures):
        raise InputError("captures must be a list of objects")
    return metadata["global"], captures


def _dataset(
    path: Path, whole: Span, fields: dict[str, Any], captures: list[dict[str, Any]]
) -> Dataset:
    """Steps over the headers and trailer that a non-conforming dataset may have."""
    if "core:datatype" not in fields:
        raise InputError("core:datatype is missing")
    stored_as = SampleFormat.named(fields["core:datatype"])
    if (channels := _count(fields, "core:num_channels", 1)) != 1:
        raise InputError(f"it has {channels} channels, but the receiver takes one")
    end = whole.start + whole.size - _count(fields, "core:trailing_bytes")
    spans, position, sample = [], whole.start, 0
    for capture in captures:
        if header := _count(capture, "core:header_bytes"):
            start = max(_count(capture, "core:sample_start") - _count(fields, "core:offset"), 0)
            if start < sample:
                raise InputError("the captures are not in order of core:sample_start")
            spans.append(Span(position, (start - sample) * stored_as.size))
            position, sample = position + spans[-1].size + header, start
    spans.append(Span(position, end - position))
    present = [Span(s.start, min(s.size, end - s.start)) for s in spans if s.start < end]
    centres = {noted_hertz(_number(capture, "core:frequency")) for capture in captures} - {None}
    return Dataset(
        path,
        stored_as,
        present,
        noted_hertz(_number(fields, "core:sample_rate")),
        centres.pop() if len(centres) == 1 else None,
        noted_hertz(_number(fields, _SYMBOL_RATE)),
    )


def _number(fields: dict[str, Any], key: str, default: int | None = None) -> object:
    """Scripts that write metadata by hand often put a number in quotes."""
    value = fields.get(key, default)
    with suppress(ValueError):
        return float(value) if isinstance(value, str) else value
    return value


def _count(fields: dict[str, Any], key: str, default: int = 0) -> int:
    value = _number(fields, key, default)
    try:
        return whole_number(key, value, 0, None)
    except InputError:
        raise InputError(f"{key} must be a whole number, not {shown(value)}") from None
