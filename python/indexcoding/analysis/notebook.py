"""How a design shows itself in a notebook."""

import html

from ..model.design import Design
from .report_text import report_text


def report_html(design: Design) -> str:
    # A narrow window would wrap the tables' lines.
    style = "white-space: pre; overflow-x: auto"
    return f'<pre style="{style}">{html.escape(report_text(design))}</pre>'
