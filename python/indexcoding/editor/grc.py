"""What the GRC blocks run inside GRC while a flowgraph is edited. Generated code uses none of it.

GRC cannot compute a port's label or word an error, so each block's `imports` template, which is
rendered after every edit, calls in here with one of its parameters. That leads to the block.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

from ..blocks.channel import check_settings as check_channel
from ..blocks.noise import checked_noise_variance as check_noise_variance
from ..formats.design_file import load_design
from ..formats.problem_file import parse_problem
from ..model.design import Design
from ..model.examples import example
from ..search.designer import design
from ..support.errors import InputError

__all__ = ["check_channel", "check_design", "check_noise_variance", "design_or_none", "fit"]

# The folder of the flowgraph being evaluated, which is where GRC will run it.
_folder = Path()
_searched = lru_cache(maxsize=32)(design)


def design_or_none(settings: dict[str, Any]) -> Design | None:
    """The value of a Design block. `check_design` reports why there is none."""
    try:
        return _design(settings)
    except InputError:
        return None


def check_design(parameter: Any) -> None:
    global _folder
    block = parameter._param.parent_block
    _folder = Path(block.parent_flowgraph.grc_file_path or "").parent
    if _is_evaluated(block):
        _report(block, lambda: _design(block.namespace))


def fit(parameter: Any, *checks: Callable[[], object]) -> None:
    """Fits a block's ports to its design, and shows each InputError of `checks` on the block.

    The hidden parameters `messages`, `known` and `wanted`, where a block has them, count its
    ports labelled "x". They are saved with the flowgraph, so its wires outlast a broken design.
    """
    block = parameter._param.parent_block
    if _is_evaluated(block) and _report(block, lambda: _fit_ports(block)):
        for check in checks:
            _report(block, check)


def _design(settings: dict[str, Any]) -> Design:
    if settings["source"] == "file":
        if not settings["path"]:
            raise InputError("choose a design file")
        beside = _folder / settings["path"]
        return load_design(beside if beside.exists() else settings["path"])
    typed = settings["source"] == "typed"
    keys = ("modulation", "labelling", "priority", "length", "choose_code")
    options = {key: settings[key] for key in keys}
    if settings["labelling"] == "min-error":
        options["esn0_db"] = settings["esn0_db"]
    for key, value in options.items():
        if not isinstance(value, str | int | float | None):
            raise InputError(f"{key} cannot be {value!r}")
    problem = parse_problem(settings["problem"]) if typed else example(settings["example"])
    return _searched(problem, **options)


def _fit_ports(block: Any) -> None:
    chosen = block.params["design"].get_evaluated()
    if not isinstance(chosen, Design):
        raise InputError(
            f"{block.params['design'].value!r} is not a design: "
            "give the ID of an Index Coding Design block that has no error"
        )
    streams: dict[str, Sequence[int]] = {"messages": range(1, chosen.messages + 1)}
    if "receiver" in block.params:
        receiver = chosen.receiver(block.params["receiver"].get_evaluated())
        streams |= {"known": receiver.knows, "wanted": receiver.wants}
    streams = {key: numbers for key, numbers in streams.items() if key in block.params}

    if any(block.params[key].value != str(len(numbers)) for key, numbers in streams.items()):
        for key, numbers in streams.items():
            block.params[key].set_value(str(len(numbers)))
        block.rewrite()
    for key, numbers in streams.items():
        ports = block.sources if key == "wanted" else block.sinks
        labelled = [port for port in ports if getattr(port, "master_port", port)._base_name == "x"]
        # With no message to carry, such a port is hidden or carries the channel gain.
        for port, label in zip(labelled, [f"x{m}" for m in numbers] or ["gain"], strict=False):
            port.name = label


def _is_evaluated(block: Any) -> bool:
    """False while GRC is collecting imports, when no parameter has its new value yet."""
    return block.enabled and "indexcoding" in block.parent_flowgraph.namespace


def _report(block: Any, check: Callable[[], object]) -> bool:
    try:
        check()
    except InputError as error:
        if str(error) not in block.get_error_messages():
            block.add_error_message(str(error))
        return False
    return True
