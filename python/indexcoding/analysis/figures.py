"""What every picture shares: its canvas, its colours, safe text and saving."""

from pathlib import Path
from typing import Any

from ..model.design import Design
from ..support.errors import InputError
from ..support.files import FilePath, replacing

# Told apart with any common colour blindness (Okabe and Ito's palette, then three more).
COLOURS = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"),
    *("#882255", "#999933", "#332288"),
)
FORMATS = ("png", "svg", "pdf")


def new_figure(width: float, height: float) -> Any:
    """A figure of this many inches that needs no display and leaves pyplot's state alone."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def plain(text: str) -> str:
    """Keeps a user's text from being read as mathematics, or hidden by a leading underscore."""
    shown = text if len(text) <= 60 else text[:59] + "\N{HORIZONTAL ELLIPSIS}"
    return ("\N{ZERO WIDTH SPACE}" if shown.startswith("_") else "") + shown.replace("$", r"\$")


def signal_title(design: Design) -> str:
    """The names of the signal sets, unless there are too many for a title."""
    names = str(design)
    return names if len(names) <= 40 else f"{len(design.parts)}-symbol code"


def check_picture_path(path: FilePath) -> str:
    """Returns the format. A command calls this first, so that a long run is not wasted."""
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in FORMATS:
        raise InputError(f"cannot write {path}: a picture's name must end in .png, .svg or .pdf")
    if not Path(path).parent.is_dir():
        raise InputError(f"cannot write {path}: there is no directory {Path(path).parent}")
    return suffix


def save_figure(figure: Any, path: FilePath) -> None:
    kind = check_picture_path(path)
    with replacing(path) as draft:
        figure.savefig(draft, format=kind, dpi=130)
