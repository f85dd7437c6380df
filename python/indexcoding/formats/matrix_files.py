"""Adjacency matrices as NumPy and MATLAB save them."""

import os
from typing import Any

import numpy as np

from ..model.receiver import MAX_MESSAGES
from ..support.errors import InputError, printable
from ..support.files import FilePath
from ..support.text_input import shown


def read_matrix_file(path: FilePath, variable: str | None) -> Any:
    """The matrix in a .npy or .mat file, or None if the file is neither."""
    opening = b""
    # A pipe cannot be read twice, so it is left to the reader of text.
    if os.path.isfile(path) and os.access(path, os.R_OK):
        with open(path, "rb") as file:
            opening = file.read(10)
    if opening == b"MATLAB 7.3":
        raise InputError("a MAT-file of version 7.3 cannot be read: save it with -v7")
    if variable is not None and opening != b"MATLAB 5.0":
        raise InputError("only a MAT-file has variables to choose from")
    try:
        if opening.startswith(b"\x93NUMPY"):
            return np.load(path, mmap_mode="r", allow_pickle=False)
        return _from_matlab(os.fspath(path), variable) if opening == b"MATLAB 5.0" else None
    except InputError:
        raise
    # These readers let through whatever a damaged file makes them raise.
    except Exception as error:
        raise InputError(f"no matrix can be read from it: {shown(str(error))}") from None


def _from_matlab(path: str, variable: str | None) -> Any:
    from scipy import io

    shapes = {name: shape for name, shape, _ in io.whosmat(path, appendmat=False)}
    squares = [name for name, (rows, *rest) in shapes.items() if rest == [rows] and rows > 1]
    if variable is None and len(squares) == 1:
        variable = squares[0]
    if variable not in shapes:
        held = printable(", ".join(shapes)) or "nothing"
        raise InputError(
            f"it holds {held}: name the adjacency matrix with --variable (in Python, variable=)"
        )
    if max(shapes[variable]) > MAX_MESSAGES:
        raise InputError(f"{printable(variable)} is past the limit of {MAX_MESSAGES} messages")
    return io.loadmat(path, appendmat=False, variable_names=[variable])[variable]
