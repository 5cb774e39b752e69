"""Titles, keys and labels that hold users' text, which stays text."""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from sweep.maps.drawing.styles import user_text

_MOST_IN_A_KEY = 16
_CHARACTERS_AN_INCH = 13


def set_title(panel: Axes, *lines: str) -> None:
    inches = panel.get_position().width * panel.figure.bbox.width / panel.figure.dpi
    width = max(int(_CHARACTERS_AN_INCH * inches), 50)
    panel.set_title("\n".join(user_text(line, width) for line in lines if line), fontsize=10, parse_math=False)


def add_key(panel: Axes, handles: dict[str, Artist], **place: Any) -> None:
    """Entries with no name are left out. So is a key that would be too long to read."""
    named = {f"\u200b{user_text(name, 50)}": each for name, each in handles.items() if name}  # Matplotlib drops "_name"
    if 0 < len(named) <= _MOST_IN_A_KEY:
        look: dict[str, Any] = {"fontsize": 8, "framealpha": 0.85, "loc": "upper right"} | place
        for text in panel.legend(list(named.values()), list(named), **look).get_texts():
            text.set_parse_math(False)


def days_text(first: float, last: float) -> str:
    length = last - first
    if abs(length - 1) < 5e-4:
        return f"a day from day {first:g}" if first else "the first day"
    span = f"{24 * length:.3g} hours" if length < 1 else f"{length:.3g} days"
    return f"{span} from day {first:g}" if first else f"the first {span}"
