"""The compiled module, and designs in the form that it takes."""

import importlib
from typing import Any

from ..model.design import Design
from ..support.errors import InputError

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


def check_design(design: object) -> None:
    if not isinstance(design, Design):
        raise InputError(
            f"expected a design, from design() or load_design(), not {type(design).__name__}"
        )


def native_design(design: Design) -> Any:
    check_design(design)
    return native.design(
        design.messages,
        [native.receiver_spec(r.name, r.wants, r.knows) for r in design.receivers],
        design.code,
        getattr(native.modulation, design.modulation),
        design.points.tolist(),
    )
