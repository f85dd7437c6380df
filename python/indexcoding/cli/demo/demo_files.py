"""The files that the demo sends. Its own come from the package, however that was installed."""

import shutil
from pathlib import Path

from ...model.receiver import Receiver
from ...support.errors import InputError

_PACKAGE = Path(__file__).parents[2]
_SMALL_SOURCES = ("problem", "code", "design", "signal_sets", "gf2", "examples", "receiver")
# Long enough that the last frame's padding costs the link about one percent.
_TEXT_BYTES = 100_000


def copy_given(files: list[Path], folder: Path) -> list[Path]:
    """Copies keep their names, and cannot change while they are sent."""
    copies = [folder / str(number) / file.name for number, file in enumerate(files)]
    for file, copy in zip(files, copies, strict=True):
        try:
            if file.exists() and not file.is_file():
                raise InputError(f"cannot read {file}: it is not a regular file")
            copy.parent.mkdir(parents=True)
            shutil.copyfile(file, copy)
        except (FileNotFoundError, PermissionError) as error:
            raise InputError(f"cannot read {file}: {error.strerror}") from None
    return copies


def copy_own_sources(count: int, folder: Path) -> list[Path]:
    names = _SMALL_SOURCES[len(_SMALL_SOURCES) - count :]
    return copy_given([_PACKAGE / "model" / f"{name}.py" for name in names], folder)


def write_source_text(count: int, folder: Path) -> list[Path]:
    """Equal pieces of all the package's source, which goes round again if it runs out."""
    text = b"".join(path.read_bytes() for path in sorted(_PACKAGE.glob("*/*.py")))
    text *= 1 + count * _TEXT_BYTES // len(text)
    folder.mkdir()
    files = [folder / f"source{number + 1}.txt" for number in range(count)]
    for number, file in enumerate(files):
        file.write_bytes(text[number * _TEXT_BYTES :][:_TEXT_BYTES])
    return files


def arrival(folder: Path, receiver: Receiver, sent: Path) -> Path:
    """Where a receiver's copy of a file is kept."""
    (folder / receiver.name).mkdir(parents=True)
    return folder / receiver.name / sent.name
