"""The ground track."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.transforms import ScaledTranslation

from sweep.design.scene import OrbitScene, Region
from sweep.maps.drawing import styles
from sweep.maps.drawing.styles import user_text
from sweep.maps.pictures.backdrop import coasts_of, credit_of, relief_of, within_a_turn
from sweep.maps.pictures.captions import add_key, days_text, set_title

SITE: dict[str, Any] = {
    "marker": "^",
    "linestyle": "",
    "color": styles.RED,
    "markeredgecolor": "white",
    "markersize": 9,
}
CRAFT: dict[str, Any] = {"marker": "o", "linestyle": "", "markeredgecolor": "white", "markersize": 7}

_WHOLE, _USUAL = 40, 16  # revolutions of all the craft together: the most that are drawn whole; and else how many
_MOST_TRACKS, _MOST_NAMES = 12, 12


def usual_days(scene: OrbitScene) -> float:
    """For which the tracks can still be told apart."""
    longest = max(last - first for first, last in (each.span for each in scene.trajectories))
    a_day = sum(len(each.leads) / each.period for each in scene.trajectories)
    if longest * a_day <= _WHOLE:
        return longest
    slowest = max(each.period for each in scene.trajectories)
    days = max(_USUAL / a_day, slowest)
    return min(longest, max(np.floor(days + 0.1), slowest) if days > 0.6 else days)


def ground_track(panel: Axes, scene: OrbitScene, days: float | None = None) -> None:
    """Of a large fleet, each craft has its dot, and only the first its track."""
    is_large = scene.craft > _MOST_TRACKS
    first = scene.trajectories[0]
    days = days or usual_days(scene._replace(trajectories=[first._replace(leads=(0.0,))]) if is_large else scene)
    key: dict[str, Artist] = {}
    for each, style in zip(scene.trajectories, styles.curve_styles(len(scene.trajectories)), strict=True):
        for count, lead in enumerate(each.leads):
            is_drawn = not is_large or (each is first and not count)
            times = each.times(days)[: None if is_drawn else 1]
            latitudes, longitudes, _ = scene.globe.under(each.places(times, lead), times)
            x, y = within_a_turn(longitudes, latitudes)
            if is_drawn:
                key[each.name] = panel.plot(x, y, color=style["color"], linewidth=1.1, label="track")[0]
            dot = panel.plot(x[:1], y[:1], color=style["color"], label="start", zorder=3, clip_on=False, **CRAFT)[0]
    key |= {"at the start": dot, **_ground(panel, scene)}
    spans = np.array([each.span for each in scene.trajectories])
    start, end = spans[:, 0].min(), spans[:, 1].max()
    whose = f"the first of {scene.craft:,} craft" if is_large else f"{scene.craft} craft" if scene.craft > 1 else ""
    what = f"ground track{f' of {whose}' if whose else ''}, for {days_text(start, min(start + days, end))}"
    set_title(panel, scene.title, "; ".join(filter(None, (what, scene.assumed))))
    below = panel.transAxes + ScaledTranslation(0, -0.48, panel.figure.dpi_scale_trans)
    place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": below, "borderaxespad": 0}
    add_key(panel, key, ncols=4 if max(map(len, key)) < 16 else 2, frameon=False, **place)


def _ground(panel: Axes, scene: OrbitScene) -> dict[str, Artist]:
    """Returns what the key is to have."""
    key: dict[str, Artist] = {}
    panel.set_facecolor("#F4F7F9")
    if (relief := relief_of(scene.globe)) is not None:
        panel.imshow(relief, cmap="gray", vmin=0, vmax=1, extent=(-180, 180, -90, 90))
    panel.plot(*within_a_turn(*coasts_of(scene.globe).T), color="#666666", linewidth=0.7, zorder=1.5, label="coasts")
    if scene.area:
        key["the area"] = _shade(panel, scene.area)
    if scene.sites:
        key["site" if len(scene.sites) == 1 else "sites"] = mark_sites(panel, scene, west=-180)
    panel.set(xlim=(-180, 180), ylim=(-90, 90), xticks=range(-180, 181, 60), yticks=range(-90, 91, 30), aspect="equal")
    panel.set(xlabel="east longitude (deg)", ylabel="latitude (deg)")
    panel.grid(True, alpha=0.25)
    write_credit(panel, scene)
    return key


def write_credit(panel: Axes, scene: OrbitScene) -> None:
    place: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points", "ha": "right", "va": "top"}
    panel.annotate(credit_of(scene.globe), (1, 0), (0, -22), fontsize=7, color="#666666", **place)


def _shade(panel: Axes, area: Region) -> Artist:
    """It is drawn twice, in case it crosses the edge of the map."""
    west = -180 if area.width == 360 else (area.west + 180) % 360 - 180
    if not (area.width or area.north - area.south):
        return panel.plot(west, area.south, "s", color=styles.GREEN, markeredgecolor="white", label="area")[0]
    look: dict[str, Any] = {
        "facecolor": (styles.GREEN, 0.22),
        "edgecolor": styles.GREEN,
        "label": "area",
        "zorder": 1.6,
    }
    boxes = (Rectangle((x, area.south), area.width, area.north - area.south, **look) for x in (west - 360, west))
    return [panel.add_patch(box) for box in boxes][-1]


def mark_sites(panel: Axes, scene: OrbitScene, west: float) -> Artist:
    """On a map that starts at this longitude; or on a polar one."""
    names, latitudes, longitudes = zip(*scene.sites, strict=True)
    x = np.radians(longitudes) if panel.name == "polar" else west + (np.array(longitudes) - west) % 360
    for name, *place in zip(names, x, latitudes, strict=True) if len(names) <= _MOST_NAMES else ():
        side: dict[str, Any] = {
            "xytext": (0, -14 if place[1] > 0 else 9),
            "textcoords": "offset points",
            "ha": "center",
        }
        tag = styles.TAG if name else None
        panel.annotate(user_text(name, 24), (place[0], place[1]), fontsize=8, bbox=tag, parse_math=False, **side)
    is_whole = np.ptp(panel.get_ylim()) == 180 or panel.get_autoscaley_on()
    return panel.plot(x, latitudes, label="sites", zorder=4, clip_on=not is_whole, **SITE)[0]
