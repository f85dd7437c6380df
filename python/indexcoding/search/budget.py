"""Limits a search by counting work, so that its result does not depend on the machine."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

# Told the stage of the search and the fraction of the whole budget that is spent.
Progress = Callable[[str, float], None]

# Work is priced so that a unit takes about a microsecond on a desktop processor.
MILLION = 1_000_000
UNLIMITED = 10**18


@dataclass
class _Run:
    total: float
    progress: Progress | None
    spent: int = 0
    # The work and the fraction shown when `total` was last revised.
    mark: tuple[int, float] = (0, 0.0)
    interrupted: bool = False

    @property
    def fraction(self) -> float:
        spent, shown = self.mark
        return min(shown + (1 - shown) * (self.spent - spent) / max(self.total - spent, 1), 1)


class Budget:
    """Some units of work. What a part spends, the budgets that it came from spend too."""

    def __init__(self, units: float, progress: Progress | None = None, stage: str = "") -> None:
        self._run = _Run(units, progress)
        self._end = int(units)
        self._stage = stage

    @property
    def left(self) -> int:
        return 0 if self._run.interrupted else max(self._end - self._run.spent, 0)

    @property
    def interrupted(self) -> bool:
        return self._run.interrupted

    def part(self, share: float = 1, at_most: float = UNLIMITED, stage: str = "") -> "Budget":
        """A share of what is left."""
        return self.extra(min(self.left * share, at_most), stage)

    def extra(self, units: float, stage: str = "") -> "Budget":
        """This many units whatever is left, for a step that must not be skipped."""
        part = Budget(self._run.spent + int(units), stage=stage or self._stage)
        part._run = self._run
        return part

    def expect(self, units: float) -> None:
        """Says how much work is still to come, so that the progress shown never goes back."""
        run = self._run
        run.mark, run.total = (run.spent, run.fraction), run.spent + units

    def spend(self, units: float) -> bool:
        """Records work, and says whether the search may go on."""
        run = self._run
        run.spent += int(units)
        if run.progress:
            run.progress(self._stage, run.fraction)
        return self.left > 0

    @contextmanager
    def ending_on_interrupt(self) -> Iterator[None]:
        """Makes the first Ctrl-C use up the budget. A second raises KeyboardInterrupt."""
        previous = signal.getsignal(signal.SIGINT)
        if threading.current_thread() is not threading.main_thread() or previous is None:
            yield
            return

        def interrupt(*_: object) -> None:
            self._run.interrupted = True
            signal.signal(signal.SIGINT, previous)

        signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)
