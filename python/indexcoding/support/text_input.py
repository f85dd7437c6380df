"""Reading a user's text file, in whatever encoding it was saved."""

import codecs
import logging
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

from .errors import InputError, printable
from .files import FilePath
from .words import first_few

MAX_NESTING = 16

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL = re.compile("[\x00-\x08\x0b\x0e-\x1f\x7f]")


@contextmanager
def located(place: object) -> Iterator[None]:
    """Puts `place` in front of any refusal raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{printable(place)}: {error}") from None


def shown(value: object) -> str:
    """A user's value, quoted and cut to fit in a message."""
    text = repr(value)
    return text if len(text) <= 50 else f"{text[:47]}..."


def check_size(size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"larger than the limit of {limit >> 20} MiB")


def read_text(path: FilePath, limit: int, allow_code_page: bool = True) -> tuple[str, bool]:
    """The text of a file, and whether it was Unicode rather than in a code page."""
    try:
        with open(path, "rb") as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', error)}") from None
    check_size(len(data), limit)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a workbook or an archive, not text: save the table as CSV")
    if data.startswith((b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT")):
        raise InputError("this is a MAT-file, not text")
    text, unicode = _decoded(data, allow_code_page)
    return tidied(text), unicode


def tidied(text: str) -> str:
    """Text with plain line ends and spaces. Refuses what is empty or not text."""
    text = re.sub("\r{1,2}\n|[\r\f]", "\n", text.removesuffix("\x1a"))
    text = re.sub("[\xa0\u2007\u2009\u202f]", " ", re.sub("[\ufeff\u200b]", "", text))
    if found := _CONTROL.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(f"line {line}: this is not text: it holds the byte {ord(found[0]):#04x}")
    if not text.strip():
        raise InputError("it is empty")
    return text


def check_code_page_name(name: str) -> None:
    """Refuses a name that Windows-1252 has plainly garbled.

    Other alphabets, and damaged UTF-8, come out as symbols or as runs of accented letters.
    """
    symbols = [c for c in name if not c.isascii() and unicodedata.category(c) not in ("Ll", "Lu")]
    words = re.findall(r"[^\W\d_]{2,}", name)
    if (
        any(symbol not in "\u2018\u2019\u2013\u2014\xb0\xba\xaa" for symbol in symbols)
        or any(not re.search("[A-Za-z]", word) for word in words)
        or re.search(r"[^\x00-\x7f]{4}|[\xc2\xc3][^\x00-\x7f]", name)
    ):
        raise InputError(
            f"cannot tell how the name {shown(name)} is spelt, as the file does not say "
            'which code page it uses: save it as UTF-8 ("CSV UTF-8" in a spreadsheet)'
        )


def note_code_page(path: FilePath, names: list[str]) -> None:
    logging.getLogger(__name__).warning(
        "%s is not UTF-8, so its names were read as Windows-1252: %s. "
        "If they are misspelt, save it as UTF-8.",
        path,
        first_few(names),
    )


def _decoded(data: bytes, allow_code_page: bool) -> tuple[str, bool]:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and len(data) >= 4:
        # Unmarked UTF-16 gives itself away: these files are mostly ASCII, so half is zeros.
        even, odd = data[0::2].count(0), data[1::2].count(0)
        if max(even, odd) > len(data) / 4 > 4 * min(even, odd):
            encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8"), True
    except UnicodeDecodeError as error:
        if encoding or not allow_code_page:
            encoding = encoding or "utf-8"
            line = data[: error.start].decode(encoding).count("\n") + 1
            raise InputError(f"line {line}: damaged: not valid {encoding.upper()} text") from None
    return data.decode("cp1252", "replace"), False
