"""Takes Ctrl-C back from the releases of pycryptosat that keep it for themselves.

While 5.17 solves, its own handler stands in for Python's. That ends the call as if the conflicts
had run out, and leaves no trace but a few lines on standard output and standard error. Blocking
the signal does not help, since any other thread would take it. So those lines are caught instead.
"""

import os
import re
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

_SOLVER_LINES = re.compile(rb"c \n|\*\*\* (?:INTERRUPTED|Please wait|This means).*\n")
# The descriptors and the handler belong to the whole process.
_LOCK = threading.Lock()


@contextmanager
def passing_on_ctrl_c() -> Iterator[None]:
    import pycryptosat

    # Debian's builds leave the signal alone. That of Debian 12 has no number for its version.
    if pycryptosat.__version__.startswith(("$", "5.11.")):
        yield
        return
    caught: list[bytes] = []
    with _LOCK, _sifted(1, caught), _sifted(2, caught):
        yield
    if any(b"INTERRUPTED" in line for line in caught):
        signal.raise_signal(signal.SIGINT)


@contextmanager
def _sifted(descriptor: int, caught: list[bytes]) -> Iterator[None]:
    """Holds back what is written, then lets through what came from other threads."""
    with ExitStack() as stack:
        # With the descriptor closed or no place for a file, the search must still run.
        with suppress(OSError):
            real = stack.enter_context(open(os.dup(descriptor), "wb"))
            held = stack.enter_context(tempfile.TemporaryFile())

            @stack.callback
            def release() -> None:
                os.dup2(real.fileno(), descriptor)
                held.seek(0)
                text = held.read()
                caught.extend(_SOLVER_LINES.findall(text))
                real.write(_SOLVER_LINES.sub(b"", text))

            os.dup2(held.fileno(), descriptor)
        yield
