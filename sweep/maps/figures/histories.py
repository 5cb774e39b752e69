"""One orbit in time: its periapsis over the ground, its eclipses, its eccentricity vector and its plane."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle
from matplotlib.ticker import FuncFormatter, MaxNLocator

from sweep.design.solution import Burn, Contact, Decay, ElementSeries, History, Offsets, Solution
from sweep.inputs.hold import Hold
from sweep.inputs.local_times import at_node, clock_text
from sweep.inputs.viewing import longitude_text
from sweep.maps.drawing.styles import BLUE, ORANGE, RED, SKY, UNDERGROUND, user_text
from sweep.maps.figures.holding import draw_hold, draw_jumps
from sweep.reporting.tables import on_day

_THEORY: dict[str, Any] = {"color": BLUE, "zorder": 2.1, "label": "averaged theory"}
_FLIGHT: dict[str, Any] = {
    "color": RED,
    "linestyle": "--",
    "linewidth": 0.8,
    "label": "unaveraged flight, as mean elements",
}
_ELEMENTS = {"e": "eccentricity", "i": "inclination (deg)", "raan": "node Ω (deg)", "argp": "periapsis ω (deg)"}
_SHADOW, _SUN = "#A9AFBC", "#A85F00"
_LEAST_SPAN = 1e-6  # of an axis, as a share of its values
_MOST_UNWRAPPED = 300  # degrees that an angle may cover, and be drawn in one piece
_GAPS = {"periapsis_altitude": "periapsis altitude (km)", "i": _ELEMENTS["i"], "raan": _ELEMENTS["raan"]}


def histories(heading: str, solution: Solution, is_descending: bool = False, hold: Hold | None = None) -> Figure:
    """For a solution that was followed. If it was flown too, the differences stand below."""
    history = solution.history
    assert history
    lower = ["argp", "raan"] if history.ltan is None else ["argp", "raan", "ltan"]
    burns = solution.held.burns if solution.held else []
    rows = {"periapsis": True, "burns": burns, "eclipse": history.eclipse is not None, "contact": history.contact}
    layout = [["longitude"] * 6] if history.offsets else []
    layout += [[name] * 6 for name, is_shown in rows.items() if is_shown]
    layout += [["path"] * 3 + ["e"] * 3, ["path"] * 3 + ["i"] * 3]
    layout.append([name for name in lower for _ in range(6 // len(lower))])
    layout += [[f"{name} gap" for name in _GAPS for _ in range(2)]] if history.flown else []
    heights = [1.6] + [1] * (len(layout) - 1)
    figure = Figure(figsize=(11, 1.2 + 2 * sum(heights)), layout="constrained")
    start = "from a = {:.3f} km, e = {:.6g}, i = {:.4f}°, Ω = {:g}°, ω = {:g}°".format(*history.start)
    figure.suptitle(f"{user_text(heading, 115)}\n{start}", parse_math=False)
    panels = figure.subplot_mosaic(layout, height_ratios=heights)  # type: ignore[arg-type]

    _periapsis(panels["periapsis"], history, solution.watched)
    if history.offsets and solution.station:
        _longitude(panels["longitude"], history.offsets, solution.station.longitude)
    _path(panels["path"], history, burns)
    for name, label in _ELEMENTS.items():
        _against_time(panels[name], history, name, label)
    for name, label in _GAPS.items() if history.flown else ():
        gap = getattr(history.flown, name) - getattr(history.mean, name)
        panels[f"{name} gap"].plot(history.days, gap, color="black", linewidth=0.8)
        panels[f"{name} gap"].set_title(f"flight minus theory: {label}", fontsize=10)
    for name, panel in panels.items():
        panel.grid(True, alpha=0.3)
        panel.ticklabel_format(axis="y", useOffset=False)
        if name != "path":
            panel.set(xlabel="time (days)", xlim=(0, history.days[-1]))
    if history.decay:
        _decay(panels["periapsis"], history, history.decay)
    if history.eclipse is not None and history.beta is not None:
        _eclipses(panels["eclipse"], history.days, history.eclipse, history.beta)
    if history.contact:
        _contact(panels["contact"], history.contact)
    if history.ltan is not None:
        _local_time(panels["ltan"], history.days, history.ltan, is_descending)
    if hold:
        draw_hold(panels, history, hold, burns, is_descending)
    figure.legend(*panels["periapsis"].get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
    return figure


def _tracks(history: History) -> list[tuple[ElementSeries, dict[str, Any]]]:
    if history.is_of_a_flight:
        return [(history.mean, _THEORY | {"label": _FLIGHT["label"]})]
    return [(history.mean, _THEORY), *([(history.flown, _FLIGHT)] if history.flown else [])]


def _against_time(panel: Axes, history: History, name: str, label: str) -> None:
    is_angle = name in ("argp", "raan")
    for track, style in _tracks(history):
        if is_angle and _goes_round(getattr(history.mean, name)):
            _plot_within_a_turn(panel, history.days, getattr(track, name), style)
        else:
            panel.plot(history.days, getattr(track, name), **style)
    panel.set_ylabel(label)
    hide_round_off(panel)


def draw_angle(panel: Axes, days: np.ndarray, angles: np.ndarray, style: dict[str, Any]) -> Line2D:
    """Whether or not it runs on past 360°."""
    angles, is_known = angles.copy(), np.isfinite(angles)
    if is_known.any() and np.ptp(angles[is_known]) <= 360:
        angles[is_known] = np.unwrap(angles[is_known] + 360 * (angles[is_known][0] < -1e-6), period=360)
    if _goes_round(angles):
        return _plot_within_a_turn(panel, days, angles, style)
    return panel.plot(days, angles, **style)[0]


def hide_round_off(panel: Axes) -> None:
    """Of what is all but constant."""
    low, high = panel.dataLim.intervaly
    if 0 <= high - low < (least := _LEAST_SPAN * max(abs(high), 1)):
        panel.set_ylim(low - least, high + least)


def _goes_round(angles: np.ndarray) -> bool:
    return bool(np.fmax.reduce(angles) - np.fmin.reduce(angles) > _MOST_UNWRAPPED)


def _plot_within_a_turn(panel: Axes, days: np.ndarray, angles: np.ndarray, style: dict[str, Any]) -> Line2D:
    """From 0° to 360°, with a break wherever the angle passes one of those."""
    breaks = np.flatnonzero(np.diff(np.floor(angles / 360))) + 1
    panel.set(ylim=(0, 360), yticks=range(0, 361, 90))
    return panel.plot(np.insert(days, breaks, np.nan), np.insert(angles % 360, breaks, np.nan), **style)[0]


def _periapsis(panel: Axes, history: History, watched: dict[str, float]) -> None:
    _against_time(panel, history, "periapsis_altitude", "periapsis altitude (km)")
    heights = history.mean.periapsis_altitude
    if spread := history.spread:
        band = "periapsis of 90% of the samples"
        panel.fill_between(spread.days, spread.p05, spread.p95, color=ORANGE, alpha=0.4, linewidth=0, label=band)
    if history.terrain is not None:
        floor = np.nanmin(history.terrain, initial=0) - 0.03 * np.nanmax(heights)
        panel.fill_between(history.days, floor, history.terrain, color="#7A6A58", lw=0, label="terrain under periapsis")
        panel.set_ylim(bottom=floor)
    elif np.nanmin(heights) < 0.5 * np.nanmax(heights):
        panel.axhline(0, color="#7A6A58", linewidth=3, label="surface")
    if np.isfinite(day := watched.get("closest_day", np.nan)):
        clearance = watched["min_clearance"]
        words = f"closest pass: {clearance:,.1f} km over the terrain" if clearance else "hits the terrain"
        panel.axvline(day, color="black", linestyle=":", label=f"{words}, {on_day(day)}")


def _longitude(panel: Axes, offsets: Offsets, slot: float) -> None:
    panel.fill_between(offsets.days, offsets.west, offsets.east, color=SKY, linewidth=0)
    panel.plot(offsets.days, (offsets.west + offsets.east) / 2, color=BLUE, linewidth=0.8)
    panel.set_ylabel(f"degrees east of {longitude_text(slot)}")
    panel.set_title("the spacecraft's longitude: its daily mean, within its daily swing", fontsize=10)


def _decay(panel: Axes, history: History, decay: Decay) -> None:
    """Over the periapsis. It runs on to the latest end."""
    panel.plot(
        history.days, history.mean.apoapsis_altitude(history.surface), color=BLUE, linestyle=":", label="its apoapsis"
    )
    band = "mean altitude, from the thickest air that is likely to the thinnest"
    panel.fill_between(decay.days, decay.earliest, decay.latest, color=BLUE, alpha=0.18, linewidth=0, label=band)
    panel.set(xlim=(0, decay.days[-1]), ylabel="altitude (km)")
    panel.set_title("the decay: periapsis, apoapsis, and the range", fontsize=10)
    if not decay.earliest[-1]:
        panel.set_ylim(bottom=0)


def _eclipses(panel: Axes, days: np.ndarray, minutes: np.ndarray, beta: np.ndarray) -> None:
    """The seasons come when the Sun is near the orbit's plane, so its angle is drawn over them."""
    panel.fill_between(days, 0, minutes, color=_SHADOW, linewidth=0)
    panel.set(ylabel="eclipse (minutes)", ylim=(0, 1.1 * np.nanmax(minutes, initial=1)))
    panel.set_title("eclipse seasons" if np.nanmax(minutes, initial=0) else "no eclipses", fontsize=10)
    sun = panel.twinx()
    sun.set_label("beta")
    sun.plot(days, beta, color=_SUN)
    sun.set(ylim=(-90, 90), yticks=range(-90, 91, 45))
    sun.set_ylabel("beta angle (deg)", color=_SUN)


def _contact(panel: Axes, contact: Contact) -> None:
    used = np.isfinite(contact.end)
    edges, hours, gaps = np.r_[0, contact.end[used]], 24 * contact.contact[used], contact.max_gap[used]
    panel.stairs(hours, edges, fill=True, color=SKY)
    panel.set(ylabel="contact (hours a day)", ylim=(0, 1.1 * (hours.max(initial=0) or 1)))
    panel.set_title("contact with the site, and its longest gaps", fontsize=10)
    other = panel.twinx()
    other.set_label("gaps")
    other.stairs(gaps, edges, baseline=None, color=_SUN, linewidth=1.5)
    other.set_ylim(0, 1.3 * (gaps.max(initial=0) or 1))
    other.set_ylabel("longest gap (hours)", color=_SUN)


def _path(panel: Axes, history: History, burns: list[Burn]) -> None:
    """It is broken at each burn."""
    jumps = history.days.searchsorted([burn.day for burn in burns]) + 1
    for track, style in _tracks(history):
        z = history.eccentricity_vector(track)
        x, y = z.real, z.imag
        panel.plot(np.insert(x, jumps, np.nan), np.insert(y, jumps, np.nan), **style)[0].set_linewidth(0.7)
        if track is history.mean:
            last = np.flatnonzero(np.isfinite(x))[-1]
            panel.plot(x[0], y[0], "o", color="black", label="start", zorder=3)
            panel.plot(x[last], y[last], "s", color="white", markeredgecolor="black", label="end", zorder=3)
    panel.legend(handles=[*panel.lines[1:3], *draw_jumps(panel, history, jumps)], fontsize=9)

    # A square about the path, no smaller than what is worth seeing.
    centre, half = panel.dataLim.min + np.array(panel.dataLim.size) / 2, max(0.56 * max(panel.dataLim.size), 1e-6)
    panel.set(xlim=centre[0] + np.array([-half, half]), ylim=centre[1] + np.array([-half, half]), aspect="equal")
    at_surface = history.mean.e[0] + history.mean.periapsis_altitude[0] / history.start[0]
    is_near = np.hypot(*(abs(centre) + half)) > at_surface
    if is_near:
        panel.set_facecolor(UNDERGROUND.facecolor)
        panel.add_artist(Circle((0, 0), at_surface, color="white", zorder=0.5))
    angle = "(Ω + ω)" if history.offsets else "ω"
    panel.set(xlabel=f"e cos {angle}", ylabel=f"e sin {angle}")
    panel.set_title("path of the eccentricity vector" + ("; grey is underground" if is_near else ""), fontsize=10)
    panel.xaxis.set_major_locator(MaxNLocator(5))
    panel.ticklabel_format(useOffset=False)


def _local_time(panel: Axes, days: np.ndarray, ltan: np.ndarray, is_descending: bool) -> None:
    hours, node = at_node(ltan, is_descending)
    panel.plot(days, hours, color=BLUE)
    low, high = np.nanmin(hours), np.nanmax(hours)
    panel.set(ylabel=f"local time, {node}", ylim=(low - 1 / 60, high + 1 / 60))
    steps = np.array([1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720]) / 60  # hours
    step = next((x for x in steps if x > (high - low) / 5), 24 * np.ceil((high - low) / 120))
    panel.set_yticks(step * np.arange(np.ceil((low - 1 / 60) / step), (high + 1 / 60) / step))
    panel.yaxis.set_major_formatter(FuncFormatter(lambda value, _: clock_text(value)[:5]))
