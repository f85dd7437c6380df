"""Parses the command line, runs a subcommand and turns failures into exit codes."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from ..support.errors import InputError

# Each module has add_arguments(parser) and run(arguments); its docstring is its help.
COMMANDS = (
    "design",
    "minrank",
    "report",
    "plot",
    "simulate",
    "tx",
    "rx",
    "demo",
    "paper",
    "doctor",
)


def build_parser(commands: Sequence[str] = COMMANDS) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gr_indexcoding", description="Index coding over PSK and QAM for GNU Radio."
    )
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in commands:
        module = importlib.import_module(f".{name}", __package__)
        summary = (module.__doc__ or "").partition("\n")[0]
        subparser = subparsers.add_parser(name, help=summary, description=module.__doc__)
        module.add_arguments(subparser)
        subparser.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    # Loading one command alone is quicker, and lets `doctor` run when the others cannot load.
    arguments = build_parser(
        [name for name in argv[:1] if name in COMMANDS] or COMMANDS
    ).parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal cannot show is escaped, not fatal.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
        return status
    except InputError as error:
        return _fail(str(error), 2)
    except BrokenPipeError:
        # The reader left, as `head` does; keep the interpreter's last flush quiet.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _fail(f"{place}{error.strerror or error}", 1)
    except KeyboardInterrupt:
        return _fail("interrupted", 130)


def _fail(message: str, status: int) -> int:
    print(f"gr_indexcoding: {message}", file=sys.stderr)
    return status
