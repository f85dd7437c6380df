"""Print who wants and knows what, and each receiver's distances and gains or its plan."""

import argparse
import json
from typing import Any

from ..analysis.report import report
from ..analysis.report_text import report_text
from ..formats.design_file import load_design
from ..model.design import Design


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("design", metavar="DESIGN", help="a design file")
    parser.add_argument("--json", action="store_true", help="print JSON, with whole distributions")


def run(arguments: argparse.Namespace) -> int:
    design = load_design(arguments.design)
    print_report(design, report(design), arguments.json)
    return 0


def print_report(design: Design, figures: dict[str, Any], as_json: bool) -> None:
    print(json.dumps(figures, indent=2) if as_json else report_text(design, figures), flush=True)
