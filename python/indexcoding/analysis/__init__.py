"""Figures and pictures computed from a design."""

__all__: list[str] = []
