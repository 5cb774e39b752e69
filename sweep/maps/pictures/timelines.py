"""Orbits in time: their heights, and any other of their variables."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from sweep.design.scene import OrbitScene, Timeline
from sweep.maps.drawing import styles
from sweep.maps.drawing.canvas import axis_label
from sweep.maps.figures.histories import draw_angle, hide_round_off
from sweep.maps.pictures.captions import add_key, set_title

_LIMIT: dict[str, Any] = {"color": styles.GREEN, "linewidth": 1.3, "linestyle": "-."}
_ELEMENTS = ("e", "i", "raan", "argp")
_DWARFS = 5  # times
_MOST_DOTS = 40  # along a line, for each sample to be marked


def history(figure: Figure, scene: OrbitScene) -> Axes:
    """The heights, over the four elements that change."""
    if not any(np.isfinite(each.series["e"]).any() for each in scene.timelines):  # a hyperbola has no such elements
        heights(panel := figure.add_subplot(), scene)
        return panel
    figure.set_size_inches(10, 7.5)
    layout: Any = [["heights", "heights"], _ELEMENTS[:2], _ELEMENTS[2:]]
    panels = figure.subplot_mosaic(layout, height_ratios=[1.7, 1, 1], sharex=True)
    heights(panels["heights"], scene)
    panels["heights"].tick_params(labelbottom=True)
    for name in _ELEMENTS:
        _draw(panels[name], scene.timelines, name, None)
    for name in ("heights", *_ELEMENTS[:2]):
        panels[name].set_xlabel("")
    return panels["heights"]


def heights(panel: Axes, scene: OrbitScene) -> None:
    """Of periapsis and apoapsis, with any limits and burns. A flight has the spacecraft's own too."""
    key: dict[str, Artist] = {}
    is_alone = len(scene.timelines) == 1
    for each, colour in zip(scene.timelines, _colours(scene.timelines), strict=True):
        low, high = each.series["periapsis_altitude"], each.series["apoapsis_altitude"]
        look = _look(each, colour)
        key["periapsis" if is_alone else "; ".join(filter(None, (each.name, each.ending)))] = panel.plot(
            each.days, low, label="periapsis", **look
        )[0]
        look |= {"color": styles.SKY} if is_alone else {"linestyle": ":"}
        key["apoapsis" if is_alone else ""] = panel.plot(each.days, high, label="apoapsis", **look)[0]
        if "height" in each.series and (is_alone or np.isnan(high).any()):
            dots: dict[str, Any] = {"linestyle": "", "marker": ".", "markersize": 2, "color": "black", "zorder": 1.9}
            key["the spacecraft"] = panel.plot(each.days, each.series["height"], label="height", **dots)[0]
    for limit in scene.band or ():
        key["the limits"] = panel.axhline(limit, **_LIMIT)
    if scene.burns:
        days, sizes = np.transpose(scene.burns)
        marks: dict[str, Any] = {"color": styles.ORANGE, "transform": panel.get_xaxis_transform(), "label": "burns"}
        key[f"burns: {len(days):,}, of {sizes.sum():,.3g} m/s in all"] = panel.vlines(days, 0, 0.05, **marks)
    _against_time(panel)
    _scale_of_heights(panel, scene)
    set_title(panel, scene.title, f"periapsis and apoapsis, from {scene.elements}")
    add_key(panel, key, ncols=5 if is_alone else 2, loc="upper right" if is_alone else "best")


def _scale_of_heights(panel: Axes, scene: OrbitScene) -> None:
    """With room for the key. It is logarithmic if apoapsis would otherwise dwarf all that periapsis does."""
    panel.set_ylabel("altitude (km)")
    lows, highs = (
        np.concatenate([x.series[f"{end}_altitude"] for x in scene.timelines]) for end in ("periapsis", "apoapsis")
    )
    lowest, highest = np.fmin.reduce(lows), np.fmax.reduce(highs)
    if np.fmin.reduce(highs) > _DWARFS * np.fmax.reduce(lows) and lowest > highest / 1000:
        panel.set(yscale="log", ylim=(min([lowest, *(scene.band or ())]) / 1.3 or lowest / 2, 2.5 * highest))
        panel.yaxis.set(major_locator=LogLocator(subs=(1, 3)), major_formatter="{x:,g}", minor_locator=NullLocator())
        return
    hide_round_off(panel)
    bottom, top = panel.get_ylim()
    if bottom < 0.1 * (top - bottom):
        bottom = float(np.clip(bottom, -0.1 * top, -0.03 * top))
        panel.axhspan(bottom, 0, color="#7A6A58", linewidth=0)
    panel.set_ylim(bottom, top + 0.15 * (top - bottom))


def variable(panel: Axes, heading: str, timelines: list[Timeline], name: str, about: Mapping[Any, Any] | None) -> None:
    """`about` has the attributes of a variable that a Dataset holds."""
    add_key(panel, _draw(panel, timelines, name, about), loc="best")
    set_title(panel, heading)


def _draw(panel: Axes, timelines: list[Timeline], name: str, about: Mapping[Any, Any] | None) -> dict[str, Artist]:
    key: dict[str, Artist] = {}
    for each, colour in zip(timelines, _colours(timelines), strict=True):
        if name == "longitude" or (name in ("raan", "argp") and about is None):
            key[each.name] = draw_angle(panel, each.days, each.series[name], _look(each, colour))
        else:
            key[each.name] = panel.plot(each.days, each.series[name], **_look(each, colour))[0]
    label = axis_label(name, about)
    panel.set_ylabel(label.replace("longitude of the ", "").replace("argument of ", ""), parse_math=False)
    hide_round_off(panel)
    _against_time(panel)
    return key


def _colours(timelines: list[Timeline]) -> list[Any]:
    return [style["color"] for style, _ in zip(cycle(styles.curve_styles(len(timelines))), timelines)]


def _look(timeline: Timeline, colour: Any) -> dict[str, Any]:
    return {"color": colour, "linewidth": 1.2, "marker": "." if len(timeline.days) <= _MOST_DOTS else ""}


def _against_time(panel: Axes) -> None:
    panel.set_xlabel("time (days)")
    panel.margins(x=0)
    panel.grid(True, alpha=0.3)
    panel.ticklabel_format(axis="y", useOffset=False)
