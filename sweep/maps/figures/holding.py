"""What a hold adds to the plot of one orbit: its limits, and its burns."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Circle

from sweep.design.solution import Burn, History
from sweep.inputs.hold import Hold
from sweep.inputs.local_times import at_node
from sweep.maps.drawing.styles import BLUE, GREEN, ORANGE

_LIMIT: dict[str, Any] = {"color": GREEN, "linewidth": 1.3, "linestyle": "-."}


def draw_hold(panels: Mapping[Any, Axes], history: History, hold: Hold, burns: list[Burn], is_descending: bool) -> None:
    if hold.altitude:
        _band(panels["periapsis"], panels["path"], history, hold.altitude)
    if hold.i:
        _lines(panels["i"], np.clip(history.start[2] + np.array([-hold.i, hold.i]), 0, 180))
    if hold.longitude:
        _lines(panels["longitude"], np.array([-hold.longitude, hold.longitude]))
    if hold.ltan and history.ltan is not None:
        hours, _ = at_node(history.ltan, is_descending)
        _lines(panels["ltan"], hours[0] + np.array([-hold.ltan, hold.ltan]) / 60)
    if burns:
        days, sizes = np.array(burns)[:, :2].T
        panels["burns"].vlines(days, 0, sizes, color=ORANGE, linewidth=2, clip_on=False)
        panels["burns"].set(ylabel="Δv (m/s)", ylim=(0, None))
        decimals = 2 if sizes.sum() < 1 else 1
        panels["burns"].set_title(f"burns: {len(burns)}, of {sizes.sum():,.{decimals}f} m/s in all", fontsize=10)


def draw_jumps(panel: Axes, history: History, jumps: np.ndarray) -> list[Line2D]:
    """Of the eccentricity vector. `jumps` index the days that are just after a burn."""
    if not len(jumps):
        return []
    z = history.eccentricity_vector(history.mean)
    ends = np.column_stack([z[jumps - 1], z[jumps], np.full(len(jumps), np.nan)]).ravel()
    return panel.plot(ends.real, ends.imag, color=ORANGE, linewidth=1.6, label="burns", zorder=2.5)


def _band(heights: Axes, path: Axes, history: History, band: tuple[float, float]) -> None:
    """While a stays as it is, the band is a circle about e = 0."""
    apoapsis = history.mean.apoapsis_altitude(history.surface)
    if not history.decay:
        heights.plot(history.days, apoapsis, color=BLUE, linestyle=":", label="its apoapsis")
    heights.set_ylabel("altitude (km)")
    _lines(heights, np.array(band), "the limits")
    altitude = (history.mean.periapsis_altitude + apoapsis) / 2
    room = min(altitude[0] - band[0], band[1] - altitude[0])
    if np.nanmax(abs(altitude - altitude[0])) < 0.02 * room:
        path.add_artist(Circle((0, 0), room / history.start[0], fill=False, **_LIMIT))


def _lines(panel: Axes, levels: np.ndarray, label: str = "") -> None:
    for count, level in enumerate(levels):
        panel.axhline(level, label=label * (not count), **_LIMIT)
    low, high = panel.get_ylim()
    low, high = min(low, levels.min()), max(high, levels.max())
    panel.set_ylim(low - 0.03 * (high - low) * (low == levels.min()), high + 0.03 * (high - low))
