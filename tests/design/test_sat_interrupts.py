"""Ctrl-C during a call of the SAT solver, which some of its releases keep for themselves."""

import signal
import subprocess
import sys

import pytest

# Twenty pigeons and nineteen holes keep the solver busy for hours.
SEARCH = """
import os, signal, subprocess
from gnuradio.indexcoding.search.budget import UNLIMITED, Budget
from gnuradio.indexcoding.search.sat import Formula

formula = Formula()
sits = formula.variables(20, 19)
formula.one_along(sits)
formula.one_along(sits.T)
subprocess.Popen(["sh", "-c", f"sleep 0.2; kill -INT {os.getpid()}"])
signal.alarm(20)
budget = Budget(UNLIMITED)
"""
# What pycryptosat 5.17 does, for machines that have another release.
LIKE_5_17 = """
import os, signal, time, pycryptosat

class Solver(pycryptosat.Solver):
    def solve(self, confl_limit):
        heard = []
        previous = signal.signal(signal.SIGINT, lambda *_: heard.append(True))
        while not heard:
            time.sleep(0.01)
        os.write(1, b"c \\n")
        os.write(2, b"*** INTERRUPTED ***\\n")
        signal.signal(signal.SIGINT, previous)
        return None, None

pycryptosat.Solver, pycryptosat.__version__ = Solver, "5.17.0"
"""
both_solvers = pytest.mark.parametrize("solver", ["", LIKE_5_17], ids=["installed", "like 5.17"])


def run(program):
    def hear_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    command = [sys.executable, "-c", program]
    result = subprocess.run(command, capture_output=True, text=True, preexec_fn=hear_ctrl_c)
    return result.returncode, result.stdout, result.stderr


@both_solvers
def test_it_ends_the_search_quietly(solver):
    ending = "with budget.ending_on_interrupt(): print(formula.solve(budget).name)"
    assert run(solver + SEARCH + ending) == (0, "UNKNOWN\n", "")


@both_solvers
def test_it_reaches_a_caller_that_did_not_ask_to_catch_it(solver):
    ending = "try: formula.solve(budget)\nexcept KeyboardInterrupt: print('stopped')"
    assert run(solver + SEARCH + ending) == (0, "stopped\n", "")
