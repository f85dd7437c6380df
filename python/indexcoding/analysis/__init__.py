"""Figures and pictures computed from a design."""

from .plot_curves import plot_error_rates
from .plot_graph import plot_graph
from .plot_signals import plot_constellation, plot_effective_sets
from .report import report
from .theory import mutual_information, required_snr, theory_error_rate

__all__ = [
    "mutual_information",
    "plot_constellation",
    "plot_effective_sets",
    "plot_error_rates",
    "plot_graph",
    "report",
    "required_snr",
    "theory_error_rate",
]
