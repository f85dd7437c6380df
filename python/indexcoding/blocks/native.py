"""The compiled module, and designs in the form that it takes."""

import importlib
from collections.abc import Iterable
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


def pass_ports(
    outer: Any, inner: Any, inputs: Iterable[str] = (), outputs: Iterable[str] = ()
) -> None:
    """Gives a hierarchical block these message ports of a block inside it.

    With `msg_connect` it would own itself, and never give back its buffers' shared memory.
    """
    for names, pass_port in ((inputs, native.pass_port_in), (outputs, native.pass_port_out)):
        for name in names:
            pass_port(outer.to_basic_block(), inner.to_basic_block(), name)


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
