"""What tells one file from another."""

import hashlib
import io
from typing import NamedTuple

DIGEST_BYTES = 12


class Identity(NamedTuple):
    """What frame headers announce of each message: its length and the start of its SHA-256."""

    length: int
    digest: bytes


def identity_of(file: io.BufferedIOBase) -> Identity:
    digest, length = hashlib.sha256(), 0
    while chunk := file.read(1 << 20):
        digest.update(chunk)
        length += len(chunk)
    return Identity(length, digest.digest()[:DIGEST_BYTES])
