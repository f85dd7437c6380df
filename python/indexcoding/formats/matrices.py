"""Problems and codes given as matrices of zeros and ones."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..model.code import Code
from ..model.problem import Problem
from ..model.receiver import MAX_MESSAGES, Receiver
from ..support.errors import InputError


def problem_from_adjacency(
    adjacency: ArrayLike, encoding_matrix: ArrayLike | None = None
) -> Problem:
    """Receiver i wants message i, and knows message j if row i has a 1 in column j.

    `encoding_matrix` is the paper's L, with a row for each message: y = x L.
    """
    knows = _bits(adjacency, "the adjacency matrix")
    count = len(knows)
    if knows.shape != (count, count):
        raise InputError(f"the adjacency matrix must be square, not {count} by {knows.shape[1]}")
    receivers = [Receiver(f"R{i}", i, row.nonzero()[0] + 1) for i, row in enumerate(knows, 1)]
    if encoding_matrix is None:
        return Problem(receivers, count)
    rows = _bits(encoding_matrix, "the encoding matrix")
    if len(rows) != count:
        raise InputError(
            f"the encoding matrix needs a row for each of the {count} messages, "
            f"but has {len(rows)} rows"
        )
    return Problem(receivers, count, code_from_matrix(rows))


def code_from_matrix(encoding_matrix: ArrayLike) -> Code:
    """The code y = x L, where L has a row for each message and a column for each coded bit."""
    rows = _bits(encoding_matrix, "the encoding matrix")
    if rows.shape[1] > len(rows):
        raise InputError(
            "the encoding matrix has more columns than rows, but needs a row for each message "
            "and a column for each coded bit: transpose it"
        )
    return tuple(tuple((column.nonzero()[0] + 1).tolist()) for column in rows.T)


def _bits(values: ArrayLike, what: str) -> NDArray[np.bool_]:
    if max(getattr(values, "shape", ()), default=0) > MAX_MESSAGES:
        raise InputError(f"{what} is past the limit of {MAX_MESSAGES} messages")
    try:
        # MATLAB's sparse matrices, and NetworkX's, arrive as SciPy's.
        matrix = np.asarray(values.toarray() if hasattr(values, "toarray") else values)
    except ValueError:
        raise InputError(f"the rows of {what} differ in length") from None
    if matrix.ndim != 2 or not matrix.size or matrix.dtype.kind not in "biuf":
        raise InputError(f"{what} must be a two-dimensional array of zeros and ones")
    for row, column in np.argwhere((matrix != 0) & (matrix != 1))[:1]:
        raise InputError(
            f"{what} must hold only zeros and ones, "
            f"but row {row + 1}, column {column + 1} is {matrix[row, column]}"
        )
    return matrix.astype(bool)
