"""Aligned text tables."""

from ..support.table import format_table as format_table
