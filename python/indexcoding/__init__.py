"""Index coding over PSK and QAM for GNU Radio."""
# ruff: noqa

from .design.errors import InputError
from .design.examples import example
from .design.model import Design
from .design.problem import Problem, Receiver
from .design.problem_file import load_problem, parse_problem
from .design.design_file import load_design
from .analysis.report import report

from .design import *
from .analysis import *
from .blocks import *
from .link import *
