"""The chart of repeat cycles: their length against altitude."""

from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sweep.maps.drawing.styles import BLUE, user_text

_MOST_LABELS = 400


def cycle_chart(heading: str, cycles: list[dict[str, Any]]) -> Figure:
    figure = Figure(figsize=(12, 8), layout="constrained")
    panel = figure.add_subplot()
    days, altitudes = ([cycle[key] for cycle in cycles] for key in ("cycle_days", "altitude"))
    panel.plot(days, altitudes, "o", color=BLUE, markersize=3 if len(cycles) <= _MOST_LABELS else 1)
    if len(cycles) <= _MOST_LABELS:
        for cycle, *place in zip(cycles, days, altitudes, strict=True):
            panel.annotate(cycle["revs"], (place[0], place[1]), (3, 0), textcoords="offset points", va="center", size=7)
        panel.set_title("Each number is the revolutions in that cycle.", fontsize=10)
    panel.set(xlabel="length of the cycle (nodal days)", ylabel="altitude (km)", xlim=(0, max(days) + 1.2))
    panel.xaxis.set_major_locator(MaxNLocator(16, integer=True))
    panel.grid(True, alpha=0.3)
    figure.suptitle(user_text(heading, 110), parse_math=False)
    return figure
