"""The compiled module, and designs in the form that it takes."""

import importlib
from functools import lru_cache
from typing import Any

from ..model.design import Design, check_design

try:
    native: Any = importlib.import_module(".._native", __package__)
except ImportError as error:
    _hint = (
        "it was built with another pybind11 than GNU Radio's"
        if "unknown base type" in str(error)
        else "run `gr_indexcoding doctor`"
    )
    raise ImportError(
        f"gr-indexcoding's compiled module does not load ({error}): {_hint}"
    ) from error


def native_design(design: Design) -> Any:
    check_design(design)
    return _converted(design)


# C++ checks every receiver again, which a flowgraph should not pay for once for each block.
@lru_cache(maxsize=4)
def _converted(design: Design) -> Any:
    return native.design(
        design.messages,
        [native.receiver_spec(r.name, r.wants, r.knows) for r in design.receivers],
        design.code,
        [
            native.signal_set(getattr(native.modulation, part.modulation), part.points.tolist())
            for part in design.parts
        ],
    )
