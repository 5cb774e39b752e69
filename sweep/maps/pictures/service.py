"""Maps of the ground: how one orbit serves each place of an area."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sweep.inputs.site import Sites
from sweep.maps.drawing.canvas import user_text
from sweep.maps.drawing.styles import BLUE, RED
from sweep.theory.coverage.areas import GroundMap

_CAP = np.radians(50)  # an area that lies all round a pole, and beyond this latitude, is drawn about that pole
_NEVER = "#D9D9D9"


def ground_maps(heading: Sequence[str], ground: GroundMap, life: float, sites: Sites | None) -> Figure:
    """Its coverage and its longest gaps. `heading` has the lines of the title, and `life` is in days."""
    is_cap = np.ptp(ground.longitude) > 6.28 and len(ground.latitude) > 1 and _pole_of(ground)
    figure = Figure(figsize=(11, 6 if is_cap else 8), layout="constrained")
    figure.suptitle("\n".join(user_text(line, 115) for line in heading), parse_math=False)
    is_brief, is_long = ground.coverage.max() < 0.1, ground.revisit[ground.revisit < life].max(initial=0) > 5
    fields = {
        "served (minutes a day)" if is_brief else "served (% of the time)": ground.coverage
        * (1440 if is_brief else 100),
        "longest gap (days)" if is_long else "longest gap (hours)": ground.revisit * (1 if is_long else 24),
    }
    never = ground.coverage == 0, ground.revisit >= life
    for k, ((label, values), is_never) in enumerate(zip(fields.items(), never, strict=True), 1):
        panel = figure.add_subplot(1, 2, k, projection="polar") if is_cap else figure.add_subplot(2, 1, k)
        shown = np.ma.masked_array(values, is_never)
        panel.set_title(label + ("; grey is never served" if is_never.any() else ""), fontsize=11)
        if min(values.shape) == 1:
            _along_a_line(panel, ground, shown, label)
        else:
            _as_a_map(panel, ground, shown, "viridis" if k == 1 else "magma_r", sites)
    return figure


def _pole_of(ground: GroundMap) -> int:
    """1 for the north, −1 for the south, and 0 if the area is about neither."""
    return int(ground.latitude[0] >= _CAP) - int(ground.latitude[-1] <= -_CAP)


def _along_a_line(panel: Axes, ground: GroundMap, values: np.ma.MaskedArray, label: str) -> None:
    is_circle = len(ground.latitude) == 1
    along = np.degrees(ground.longitude if is_circle else ground.latitude)
    panel.plot(along, values.ravel(), color=BLUE, marker="o" if values.size == 1 else "")
    is_never = np.ma.getmaskarray(values).ravel()
    panel.vlines(along[is_never], 0, 1, color=_NEVER, linewidth=5, transform=panel.get_xaxis_transform())
    panel.set(xlabel="east longitude (deg)" if is_circle else "latitude (deg)", ylabel=label)
    panel.set_ylim(0, 1.1 * (values.filled(0).max() or 1))
    panel.grid(True, alpha=0.3)


def _as_a_map(panel: Axes, ground: GroundMap, values: np.ma.MaskedArray, colours: str, sites: Sites | None) -> None:
    latitudes, longitudes = np.degrees(ground.latitude), np.degrees(ground.longitude)
    marks = np.reshape([(each.longitude, each.latitude) for each in sites.each] if sites else [], (-1, 2)).T
    marks[0] = longitudes[0] + (marks[0] - longitudes[0]) % 360
    if panel.name == "polar":
        pole = _pole_of(ground)
        longitudes, marks[0] = ground.longitude, np.radians(marks[0])
        panel.set(
            theta_offset=-pole * np.pi / 2, theta_direction=pole, ylim=(90 * pole, latitudes[0 if pole > 0 else -1])
        )
        panel.yaxis.set_major_locator(MaxNLocator(4))
        panel.tick_params(axis="y", labelsize=8, labelcolor="#777777")
        panel.yaxis.set_major_formatter("{x:g}°")
    else:
        panel.set(
            xlim=longitudes[[0, -1]], ylim=latitudes[[0, -1]], xlabel="east longitude (deg)", ylabel="latitude (deg)"
        )
    panel.set_autoscale_on(False)
    mesh = panel.pcolormesh(longitudes, latitudes, values, cmap=colormaps[colours].with_extremes(bad=_NEVER))
    panel.plot(*marks, "^", color=RED, markeredgecolor="white")
    if values.count():
        bar = panel.figure.colorbar(mesh, ax=panel, pad=0.1 if panel.name == "polar" else 0.02, shrink=0.85)
        bar.ax.ticklabel_format(useOffset=False)
