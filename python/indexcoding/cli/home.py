"""A stand-in for a home folder that cannot be written, as in a container or a service."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# Before it runs any flowgraph, GNU Radio writes to one of these, by its version.
_GNURADIO_FOLDERS = (".gnuradio", ".config/gnuradio", ".cache/gnuradio", ".local/state/gnuradio")
_XDG_VARIABLES = ("XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_STATE_HOME")


@contextmanager
def writable_home() -> Iterator[Path | None]:
    """Points HOME at a temporary folder if need be, and gives the folder that was at fault."""
    home = Path(os.path.expanduser("~"))
    present = [home / name for name in _GNURADIO_FOLDERS if os.path.lexists(home / name)]
    fault = next((folder for folder in (home, *present) if not _writable(folder)), None)
    if fault is None:
        yield None
        return
    environment = os.environ.copy()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as stand_in:
        for name in _GNURADIO_FOLDERS:
            Path(stand_in, name).mkdir(parents=True)
            with suppress(OSError):
                shutil.copyfile(home / name / "config.conf", Path(stand_in, name, "config.conf"))
        os.environ["HOME"] = stand_in
        for variable in _XDG_VARIABLES:
            if variable in os.environ and not _writable(Path(os.environ[variable])):
                del os.environ[variable]
        try:
            yield fault
        finally:
            os.environ.pop("HOME")
            os.environ.update(environment)


def _writable(folder: Path) -> bool:
    try:
        with tempfile.TemporaryFile(dir=folder):
            return True
    except OSError:
        return False
