"""Tables for a terminal or a log."""

import math
from collections.abc import Sequence
from typing import Any


def table(rows: Sequence[Sequence[str]], text_columns: int = 1) -> str:
    """Aligned columns, never wrapped or cut, whatever the terminal's width: text to the left, numbers to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    cells = ([f"{cell:{'<' if k < text_columns else '>'}{widths[k]}}" for k, cell in enumerate(row)] for row in rows)
    return "\n".join("  ".join(row).rstrip() for row in cells)


def cell_text(value: Any, form: str) -> str:
    """A number in this format; or a word, for a truth or for a lifetime that has no end."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value == math.inf:
        return "survives"
    return "-" if math.isnan(value) else format(value, form)


def on_day(day: float) -> str:
    """When something happens. "On day 0.0" would read as a fault."""
    return f"on day {day:,.1f}" if not day < 0.05 else "within the first hours" if day > 0 else "at the start"


def as_plain_text(cell: str) -> str:
    """For a user's words in a CSV file. A spreadsheet would run what starts like a formula, but for an apostrophe."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
