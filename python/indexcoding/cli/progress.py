"""Progress bars on standard error, shown only on a terminal and only for long jobs."""

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

# The exit status after Ctrl-C, even when the best result so far was kept.
INTERRUPTED = 130


def progress_bar(description: str, total: float | None = None, **options: Any) -> Any:
    """A tqdm bar: use it in a `with` block and call `update(amount)`. It erases itself."""
    from tqdm import tqdm

    defaults = {"leave": False, "delay": 0.5, "dynamic_ncols": True}
    quiet = not sys.stderr.isatty()
    return tqdm(desc=description, total=total, disable=quiet, **(defaults | options))


@contextmanager
def search_progress() -> Iterator[Callable[[str, float], None] | None]:
    """Yields the `progress` argument of `design` and `minrank`."""
    if not sys.stderr.isatty():
        yield None
        return
    layout = "{desc}: {percentage:3.0f}% of the budget |{bar}| {elapsed}, Ctrl-C keeps the best"
    with progress_bar("", 1, bar_format=layout, miniters=0) as bar:

        def show(stage: str, fraction: float) -> None:
            bar.set_description_str(stage, refresh=False)
            bar.update(fraction - bar.n)

        yield show


def add_effort_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--effort",
        type=float,
        default=1,
        metavar="X",
        help="multiplies the search budgets, which count work and not seconds (default: 1)",
    )
