"""From a problem to a labelled signal set. Plain Python and NumPy: nothing of GNU Radio."""

from .design_file import load_design
from .designer import design
from .matrices import code_from_matrix, problem_from_adjacency
from .problem_file import load_problem, parse_problem
from .shortest.minrank import minrank

__all__ = [
    "code_from_matrix",
    "design",
    "load_design",
    "load_problem",
    "minrank",
    "parse_problem",
    "problem_from_adjacency",
]
