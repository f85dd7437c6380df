"""From a problem to a labelled signal set. Plain Python and NumPy: nothing of GNU Radio."""

from .designer import design

__all__ = ["design"]
