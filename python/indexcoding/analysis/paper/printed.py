"""The values that the paper prints, a column for each receiver. They are only ever compared."""

from math import pi, sin, sqrt

MINRANK = {"1": 4, "2": 4, "3a": 3, "4": 3, "5a": 2}

# Example 1's tables leave out R3, saying that it equals R2.
DMIN2: dict[str, list[float]] = {
    "1": [16, 8, 8, 0.61, 0.61, 0.61, 0.61],
    "2": [16, 4.94, 2.34, 2.34, 0.61, 0.61],
    "3a": [12, 6, 1.76, 1.76, 1.76],
    "3b": [16, 8, 0.61, 0.61, 0.61],
    "3c": [20, 8.05, 0.76, 0.76, 0.19],
    "4": [6, 1.76, 1.76, 1.76, 1.76, 1.76],
    "5a": [8, 4, 4, 4],
    "5b": [12, 6, 1.76, 1.76],
    "5c": [16, 4.94, 2.34, 2.34],
}
DMIN2_QAM = {"1": [12.8, 6.4, 6.4, 1.6, 1.6, 1.6, 1.6]}
DMIN2_BPSK = 4

BANDWIDTH_GAIN = {"1": 2, "2": 2, "4": 1.5}
SICG_DB: dict[str, list[float]] = {
    "1": [14.19, 11.19, 11.19, 0, 0, 0, 0],
    "2": [14.19, 9.08, 5.84, 5.84, 0, 0],
    "4": [5.33, 0, 0, 0, 0, 0],
}
ACG_DB = {
    "1": [6.02, 3.01, 3.01, -8.16, -8.16, -8.16, -8.16],
    "2": [6.02, 0.92, -2.33, -2.33, -8.16, -8.16],
    "4": [1.77, -3.56, -3.56, -3.56, -3.56, -3.56],
}

ETA = {
    "1": [1, 2, 2, 4, 4, 4, 4],
    "3a": [1, 2, 3, 3, 3],
    "3b": [1, 2, 3, 4, 4],
    "3c": [1, 2, 3, 4, 5],
}

# Example 4: the points in an effective set, and its pairs at each squared distance.
SET_SIZES = [4, 4, 8, 8, 8, 8]
PAIRS = {
    1.76: [0, 4, 8, 8, 8, 8],
    6: [4, 0, 8, 8, 8, 8],
    10.24: [0, 2, 8, 8, 8, 8],
    12: [2, 2, 4, 4, 4, 4],
}


def partition_dmin(modulation: str, length: int, eta: int) -> float:
    """The closed forms in the proof of Theorem 2."""
    if modulation == "psk":
        return 2 * sqrt(length) * sin(pi / 2**eta)
    square = length + length % 2
    return sqrt(2) ** (square - eta + 2) * sqrt(1.5 * length / (2**square - 1))
