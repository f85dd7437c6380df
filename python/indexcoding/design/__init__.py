"""From a problem to a labelled signal set. Plain Python and NumPy: nothing of GNU Radio."""

__all__: list[str] = []
