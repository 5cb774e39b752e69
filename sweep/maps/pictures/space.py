"""The orbit or the fleet in three dimensions, about its body."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgb
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d import Axes3D
from mpl_toolkits.mplot3d.art3d import Line3D

from sweep.design.scene import Globe, OrbitScene
from sweep.maps.drawing import styles
from sweep.maps.pictures.backdrop import coasts_of, relief_of
from sweep.maps.pictures.captions import add_key, days_text, set_title
from sweep.maps.pictures.tracks import CRAFT, SITE, usual_days

_FACES = 45  # from pole to pole
_PLAIN_GROUND = "#C9DCEA"


class _SeenPastTheGlobe(Line3D):
    """Matplotlib draws a line wholly in front of a surface or wholly behind it. This one leaves out what the globe
    hides, from whatever side it is seen."""

    radius = 0.0

    def draw(self, renderer: RendererBase) -> None:
        whole = np.array(self.get_data_3d(), float)
        eye = _direction(self.axes.elev, self.axes.azim)
        depth = eye @ whole
        is_hidden = (depth < 0) & ((whole**2).sum(axis=0) - depth**2 < self.radius**2)
        self.set_data_3d(np.where(is_hidden, np.nan, whole))
        super().draw(renderer)
        self.set_data_3d(whole)


def in_space(panel: Axes3D, scene: OrbitScene, days: float | None = None, *, is_small: bool = False) -> None:
    """Several craft have one revolution each. The body stands as it does at the start. A small picture has no axes."""
    key: dict[str, Artist] = {}
    globe, is_alone = scene.globe, scene.craft == 1
    start, reach = min(each.span[0] for each in scene.trajectories), globe.surface
    panel.set_proj_type("ortho")
    panel.computed_zorder = False
    _draw_globe(panel, scene, turned=(globe.spin or 0) * start)
    for each, style in zip(scene.trajectories, styles.curve_styles(len(scene.trajectories)), strict=True):
        times = each.times(days or (usual_days(scene) if is_alone else each.period))
        path, craft = each.places(times), np.vstack([each.places(times[:1], lead) for lead in each.leads])
        key[each.name] = _line(panel, globe, path, color=style["color"], linewidth=1.0, label="orbit")
        dots = _line(panel, globe, craft, color=style["color"], label="craft", **CRAFT)
        reach = max(reach, abs(path).max())
    panel.set(xlim=(-reach, reach), ylim=(-reach, reach), zlim=(-reach, reach))
    panel.set(xlabel="x (km)", ylabel="y (km)", zlabel="z, north (km)")
    panel.set_box_aspect((1, 1, 1), zoom=0.92)
    for axis in (panel.xaxis, panel.yaxis, panel.zaxis):
        axis.set_major_locator(MaxNLocator(4, symmetric=True))
        axis.set_tick_params(labelsize=8)
    panel.view_init(elev=18, azim=_best_side(scene))
    what = days_text(start, times[-1]) if is_alone or days else "one revolution"
    what = what if is_alone else f"{scene.craft:,} craft, for {what}"
    set_title(panel, scene.title, "; ".join(filter(None, (f"{what}, in inertial axes", scene.assumed))))
    if is_small:
        panel.set_axis_off()
        panel.set_box_aspect((1, 1, 1), zoom=1.45)
    add_key(
        panel, key | {"at the start": dots}, **({"loc": "upper left", "bbox_to_anchor": (1.1, 1)} if is_small else {})
    )


def _best_side(scene: OrbitScene) -> float:
    """From where the first orbit is seen neither edge on nor face on."""
    first = scene.trajectories[0]
    normal = np.cross(*first.places(first.span[0] + first.period * np.array([0, 0.01])))
    return float(np.degrees(np.arctan2(normal[1], normal[0]))) + 35


def _draw_globe(panel: Axes3D, scene: OrbitScene, turned: float) -> None:
    globe, relief = scene.globe, relief_of(scene.globe)
    latitudes, longitudes = np.linspace(90, -90, _FACES + 1)[:, None], np.linspace(-180, 180, 2 * _FACES + 1)
    colours = np.tile(to_rgb(_PLAIN_GROUND), (_FACES, 2 * _FACES, 1))
    if relief is not None:
        greys = relief.reshape(_FACES, len(relief) // _FACES, 2 * _FACES, -1).mean(axis=(1, 3))
        colours = np.repeat(np.interp(greys, (greys.min(), greys.max()), (0.5, 0.9))[..., None], 3, axis=2)
    mesh = np.moveaxis(_on_the_ground(globe, latitudes, longitudes + turned), -1, 0)
    panel.plot_surface(*mesh, facecolors=colours, rstride=1, cstride=1, shade=False, linewidth=0.3, zorder=1)
    coasts, faint = coasts_of(globe), {"color": "#555555", "linewidth": 0.6}
    _line(panel, globe, _on_the_ground(globe, coasts[:, 1], coasts[:, 0] + turned), label="coasts", **faint)
    _line(panel, globe, _on_the_ground(globe, 0 * longitudes, longitudes), linestyle=":", label="equator", **faint)
    if scene.sites:
        _, north, east = map(np.array, zip(*scene.sites, strict=True))
        _line(panel, globe, _on_the_ground(globe, north, east + turned), label="sites", **SITE)


def _on_the_ground(globe: Globe, latitudes: np.ndarray, longitudes: np.ndarray) -> np.ndarray:
    return globe.surface * _direction(latitudes, longitudes) * [1, 1, 1 - globe.flattening]


def _direction(latitude: Any, longitude: Any) -> np.ndarray:
    """By [..., 3], from degrees."""
    north, east = np.broadcast_arrays(np.radians(latitude), np.radians(longitude))
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1)


def _line(panel: Axes3D, globe: Globe, points: np.ndarray, **look: Any) -> Line3D:
    line = _SeenPastTheGlobe(*points.T, zorder=2, **look)
    line.radius = globe.surface
    panel.add_line(line)
    return line
