"""Problems and codes from NumPy matrices."""

import numpy as np
import pytest
from gnuradio import indexcoding as ic
from scipy import sparse

# Example 5 of the paper with its first code.
KNOWS = np.array([[0, 1, 1, 1], [1, 0, 1, 0], [1, 0, 0, 1], [0, 1, 0, 0]])
L = np.array([[1, 0], [1, 1], [1, 0], [0, 1]])


@pytest.mark.parametrize(
    "form", [np.ndarray.tolist, sparse.csr_matrix, lambda m: m.astype(float), lambda m: m > 0]
)
def test_rows_are_receivers_and_messages(form):
    assert ic.problem_from_adjacency(form(KNOWS), form(L)) == ic.example("5a")
    assert ic.problem_from_adjacency(form(KNOWS)).code is None
    assert ic.code_from_matrix(form(L)) == ((1, 2, 3), (2, 4))


@pytest.mark.parametrize(
    ("matrices", "cause"),
    [
        ([KNOWS[:3]], "square, not 3 by 4"),
        ([KNOWS * 2], "row 1, column 2 is 2"),
        ([np.where(KNOWS, np.nan, 0)], "is nan"),
        ([KNOWS + np.eye(4)], "R1 both wants and knows"),
        ([[[0, 1], [1]]], "differ in length"),
        ([[0, 1]], "two-dimensional"),
        ([np.zeros((1025, 1025), bool)], "limit of 1024"),
        ([KNOWS, L.T], "a row for each of the 4 messages"),
        ([KNOWS, L[:, :1]], "cannot decode"),
    ],
)
def test_refusals(matrices, cause):
    with pytest.raises(ic.InputError, match=cause):
        ic.problem_from_adjacency(*matrices)


def test_a_transposed_encoding_matrix_is_refused():
    with pytest.raises(ic.InputError, match="transpose"):
        ic.code_from_matrix(L.T)
