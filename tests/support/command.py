"""Runs `gr_indexcoding` as a user does."""

import subprocess
import sys

COMMAND = [
    sys.executable,
    "-c",
    "import sys; from gnuradio.indexcoding.cli.main import main; sys.exit(main())",
]


def run_command(*arguments, timeout=300, **options):
    options.setdefault("text", True)
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, timeout=timeout, **options
    )
