"""Maps of the ground: how one orbit or fleet serves each place of an area."""

from typing import Literal

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sweep.design.scene import OrbitScene
from sweep.inputs.viewing import latitude_text, longitude_text
from sweep.maps.drawing.styles import BLUE, TAG, user_text
from sweep.maps.pictures.backdrop import coasts_of, within_a_turn
from sweep.maps.pictures.captions import set_title
from sweep.maps.pictures.tracks import mark_sites, write_credit
from sweep.theory.coverage.areas import GroundMap

Service = Literal["coverage", "revisit"]

_CAP = np.radians(50)  # an area that lies all round a pole, and beyond this latitude, is drawn about that pole
_NEVER = "#D9D9D9"


def ground_maps(scene: OrbitScene, ground: GroundMap) -> Figure:
    """Its coverage and its longest gaps."""
    assert scene.area
    is_polar = is_a_cap(ground)
    figure = Figure(figsize=(11, 6 if is_polar else 8), layout="constrained")
    figure.suptitle("\n".join(user_text(line, 115) for line in (scene.heading, scene.area.words)), parse_math=False)
    services: tuple[Service, ...] = "coverage", "revisit"
    for k, service in enumerate(services, 1):
        panel = figure.add_subplot(1, 2, k, projection="polar") if is_polar else figure.add_subplot(2, 1, k)
        ground_map(panel, scene._replace(heading="", area=None), ground, service)
    return figure


def ground_map(panel: Axes, scene: OrbitScene, ground: GroundMap, service: Service) -> None:
    if service == "coverage":
        is_never, is_brief = ground.coverage == 0, ground.coverage.max() < 0.1
        label, scale = ("served (minutes a day)", 1440) if is_brief else ("served (% of the time)", 100)
    else:
        is_never = ground.revisit >= scene.life * (1 - 1e-12)
        is_long = ground.revisit[~is_never].max(initial=0) > 5
        label, scale = ("longest gap (days)", 1) if is_long else ("longest gap (hours)", 24)
    shown = np.ma.masked_array(getattr(ground, service) * scale, is_never)
    if min(shown.shape) == 1:
        _along_a_line(panel, ground, shown, label)
    else:
        _as_a_map(panel, scene, ground, shown, "viridis" if service == "coverage" else "magma_r", label)
    what = label + ("; grey is never served" if is_never.any() else "")
    set_title(panel, scene.heading, scene.area.words if scene.area else "", what)


def is_a_cap(ground: GroundMap) -> bool:
    return bool(np.ptp(ground.longitude) > 6.28 and len(ground.latitude) > 1 and _pole_of(ground))


def _pole_of(ground: GroundMap) -> int:
    """1 for the north, −1 for the south, and 0 if the area is about neither."""
    return int(ground.latitude[0] >= _CAP - 1e-9) - int(ground.latitude[-1] <= 1e-9 - _CAP)


def _along_a_line(panel: Axes, ground: GroundMap, values: np.ma.MaskedArray, label: str) -> None:
    is_circle = len(ground.latitude) == 1
    along = np.degrees(ground.longitude if is_circle else ground.latitude)
    panel.plot(along, values.ravel(), color=BLUE, marker="o" if values.size == 1 else "")
    is_never = np.ma.getmaskarray(values).ravel()
    panel.vlines(along[is_never], 0, 1, color=_NEVER, linewidth=5, transform=panel.get_xaxis_transform())
    panel.set(xlabel="east longitude (deg)" if is_circle else "latitude (deg)", ylabel=label)
    panel.set_ylim(0, 1.1 * (values.filled(0).max() or 1))
    panel.grid(True, alpha=0.3)


def _as_a_map(
    panel: Axes, scene: OrbitScene, ground: GroundMap, values: np.ma.MaskedArray, colours: str, label: str
) -> None:
    latitudes, longitudes = np.degrees(ground.latitude), np.degrees(ground.longitude)
    west, coasts = longitudes[0], coasts_of(scene.globe).T
    if is_polar := panel.name == "polar":
        _about_the_pole(panel, ground)
        longitudes, coasts = ground.longitude, np.array([np.radians(coasts[0]), coasts[1]])
        coasts[:, _pole_of(ground) * coasts[1] < abs(latitudes).min()] = np.nan
    else:
        panel.set(xlim=longitudes[[0, -1]], ylim=latitudes[[0, -1]])
        panel.set(xlabel="east longitude (deg)", ylabel="latitude (deg)")
        coasts = np.array(within_a_turn(coasts[0], coasts[1], west))
    panel.set_autoscale_on(False)
    mesh = panel.pcolormesh(longitudes, latitudes, values, cmap=colormaps[colours].with_extremes(bad=_NEVER))
    if values.count() and np.ptp(values.compressed()) <= 1e-9 * values.max():  # or its scale would be of round-off
        mesh.set_clim(0, values.max() or 1)
    if coasts.size:
        panel.plot(*coasts, color="white", linewidth=1.6, alpha=0.6)
        panel.plot(*coasts, color="black", linewidth=0.6, label="coasts")
        write_credit(panel, scene)
    if scene.sites:
        mark_sites(panel, scene, west)
    if values.count():
        bar = panel.figure.colorbar(mesh, ax=panel, pad=0.1 if is_polar else 0.02, shrink=0.85, label=label)
        bar.ax.ticklabel_format(useOffset=False)


def _about_the_pole(panel: Axes, ground: GroundMap) -> None:
    """As seen from above it."""
    pole = _pole_of(ground)
    rim = np.degrees(ground.latitude[0 if pole > 0 else -1])
    panel.set(theta_offset=-pole * np.pi / 2, theta_direction=pole, ylim=(90 * pole, rim))
    meridians = range(0, 360, 45)
    panel.set_xticks(np.radians(meridians), [longitude_text(each) for each in meridians])
    parallels = [x for x in MaxNLocator(4).tick_values(*sorted((90 * pole, rim))) if abs(rim) - 1e-6 <= abs(x) < 90]
    panel.set_yticks(parallels, [latitude_text(each) for each in parallels], fontsize=8, bbox=TAG)
