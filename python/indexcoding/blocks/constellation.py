"""A design's points, for gr-digital's blocks."""

from typing import Any

import numpy as np

from ..model.design import Design, check_design
from ..support.errors import InputError
from ..support.numbers import whole_number


def constellation(design: Design, symbol: int | None = None) -> Any:
    """A gr-digital constellation with exactly the design's points, indexed by codeword.

    Where a codeword's symbols differ in their points, `symbol` picks one, counting from 1.

    >>> design = ic.design(ic.example(1), "qam")
    >>> ic.constellation(design).decision_maker_v([design.points[0b1011]])
    11
    """
    from gnuradio import digital

    check_design(design)
    parts = design.parts
    if symbol is not None:
        parts = (parts[whole_number("symbol", symbol, 1, len(parts)) - 1],)
    if not all(np.array_equal(part.points, parts[0].points) for part in parts):
        raise InputError(
            f"the symbols of this design ({design}) differ in their points: "
            f"give `symbol`, from 1 to {len(parts)}"
        )
    # By default gr-digital rescales to unit mean amplitude, where ours have unit mean energy.
    return digital.constellation_calcdist(
        parts[0].points.tolist(), [], 1, 1, digital.constellation.NO_NORMALIZATION
    )
