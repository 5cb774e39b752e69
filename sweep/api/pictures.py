"""`sweep.plot` of what is no grid: orbits from `orbit`, `propagate` and `fly`, and rows from `choose` or `repeats`."""

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.api.scenes import Histories, ground_of, names_of, one_solution
from sweep.choosing.wording import PLAIN
from sweep.choosing.words import row_coordinates
from sweep.design.scene import ATTRIBUTE, OrbitScene
from sweep.errors import InputError, quoted, suggest
from sweep.maps.pictures import rows, service, sheet, space, timelines, tracks, trade
from sweep.maps.pictures.captions import add_key, set_title
from sweep.study.choice import NEEDS, Choice
from sweep.theory.coverage.areas import GroundMap

_OF_A_PATH = ("ground_track", "3d")
_OF_AN_ORBIT = ("history", *_OF_A_PATH)
_OF_AN_AREA: dict[str, service.Service] = {
    **dict.fromkeys(("coverage", "ground_coverage"), "coverage"),
    **dict.fromkeys(("revisit", "ground_revisit"), "revisit"),
}


def has_pictures(ds: Any) -> bool:
    if not isinstance(ds, xr.Dataset) or "sets" in ds.attrs:
        return False
    return ATTRIBUTE in ds.attrs or "solution" in ds.coords


def picture(ds: xr.Dataset, name: str, ax: Axes | None, at: Mapping[str, Any]) -> Axes:
    """Nothing is drawn, and no figure is made, unless it can be."""
    name = name if name in ds.variables else name.strip().lower().replace(" ", "_")
    at = dict(at)
    days = _checked_days(at.pop("days"), name) if "days" in at else None
    ds = _selected(ds, at)
    if 0 in [size for dim, size in ds.sizes.items() if dim != "burn"] or not ds.data_vars:
        raise InputError(f"ds is empty, so there is nothing to draw. {ds.attrs.get('message', '')}".rstrip())
    if ATTRIBUTE not in ds.attrs:
        return _of_rows(ds, name, ax, days)
    if '"solutions":' in ds.attrs[ATTRIBUTE][:40]:
        return _of_solutions(ds, name, ax, days)
    return _of_histories(ds, name, ax, days)


def _checked_days(given: Any, name: str) -> float:
    if name not in _OF_A_PATH:
        raise InputError(f"days is for {' and '.join(_OF_A_PATH)}, and not for {quoted(name)}. Leave it out.")
    if isinstance(given, bool) or not isinstance(given, Real) or not 0 < float(given) < math.inf:
        raise InputError(f"days = {quoted(given)} is not a length of time. Give a number above 0, such as 1.")
    return float(given)


def _selected(ds: xr.Dataset, at: Mapping[str, Any]) -> xr.Dataset:
    for dim, value in at.items():
        if dim not in ds.dims:
            raise InputError(f"ds has no dimension {quoted(dim)}. {suggest(dim, map(str, ds.dims))}")
        try:
            ds = ds.sel({dim: value})
        except (KeyError, IndexError, TypeError, ValueError):
            known = quoted(ds[dim].values.tolist())
            raise InputError(f"ds has no {dim} = {quoted(value)}. Choose from {known}.") from None
    return ds


def _of_histories(ds: xr.Dataset, name: str, ax: Axes | None, days: float | None) -> Axes:
    histories = Histories(ds)
    if name in ds.data_vars:
        if "day" not in ds[name].dims:
            return _by_row(ds[name], histories.forces, ax, histories.labels(range(min(ds[name].size, rows.MOST_BARS))))
        panel, lines = _panel(ax), histories.timelines({name: histories.values(name)})
        timelines.variable(panel, histories.heading, lines, name, ds[name].attrs)
        return panel
    if name in _OF_AN_AREA:
        raise InputError(f"{name} needs an area. Ask sweep.orbit, with such as area=dict(latitude=[-90, -80]).")
    scene = histories.scene()
    _check_is_known(name, [*_OF_AN_ORBIT, *ds.data_vars, *scene.timelines[0].series])
    return _of_a_scene(scene, name, ax, days)


def _of_solutions(ds: xr.Dataset, name: str, ax: Axes | None, days: float | None) -> Axes:
    solution, scene = one_solution(ds)
    ground, series = ground_of(solution), scene.timelines[0].series if scene.timelines else {}
    if name == "sheet":
        return sheet.sheet(_whole_figure(ax), scene, ground)
    if name in _OF_AN_AREA:
        return _of_the_ground(scene, ground, name, ax)
    _check_is_known(
        name, [*_OF_AN_ORBIT, "sheet", *(["coverage", "revisit"] if ground else []), *series, *ds.data_vars]
    )
    if name in _OF_AN_ORBIT or name in series:
        return _of_a_scene(scene, name, ax, days)
    if ds[name].dims == ("solution",) and ds.sizes["solution"] > 1:
        return _by_row(ds[name], scene.heading.partition(": solution")[0], ax)
    if not solution[name].size:
        raise InputError(f"{name} is empty, since this orbit has no burns. Draw 'history'.")
    return _by_row(solution[name], scene.heading, ax)


def _of_the_ground(scene: OrbitScene, ground: GroundMap | None, name: str, ax: Axes | None) -> Axes:
    if not ground:
        cure = "Give sweep.orbit such as area=dict(latitude=[-90, -80])."
        raise InputError(f"this orbit serves no area{', since it ends at once.' if scene.area else f'. {cure}'}")
    is_cap = service.is_a_cap(ground)
    panel = ax if ax and is_cap and ax.name == "polar" else _panel(ax, "polar" if is_cap and not ax else "")
    service.ground_map(panel, scene, ground, _OF_AN_AREA[name])
    return panel


def _of_a_scene(scene: OrbitScene, name: str, ax: Axes | None, days: float | None) -> Axes:
    if name in _OF_A_PATH:
        _check_has_paths(scene, name, days)
        panel = _panel(ax, "3d" if name == "3d" else "")
        (space.in_space if name == "3d" else tracks.ground_track)(panel, scene, days)
        return panel
    if not scene.timelines:
        is_a_file = scene.life and scene.trajectories
        cure = "Its craft have only 'ground_track' and '3d'." if is_a_file else "Give sweep.orbit days= or years=."
        raise InputError(f"ds has no history. {cure}")
    if name == "history" and ax is None:
        return timelines.history(_figure(), scene)
    panel = _panel(ax)
    if name == "history":
        timelines.heights(panel, scene)
    else:
        timelines.variable(panel, scene.heading, scene.timelines, name, None)
    return panel


def _check_has_paths(scene: OrbitScene, name: str, days: float | None) -> None:
    if not scene.trajectories:
        raise InputError("no orbit of ds gets off the ground, so there is no path to draw. Check its elements.")
    if name == "ground_track":
        scene.globe.under(np.ones(3), np.zeros(()))  # which needs the spin
    known = max(last - first for first, last in (each.span for each in scene.trajectories))
    if days and days > known * (1 + 1e-6):
        raise InputError(
            f"days = {days:g} is more than the {known:.6g} for which ds has the path. Take fewer; or for a longer "
            "one, use sweep.fly, with days that are close together."
        )


def _of_rows(ds: xr.Dataset, name: str, ax: Axes | None, days: float | None) -> Axes:
    ds = ds if "solution" in ds.dims else ds.expand_dims("solution")
    is_chosen, heading = all(key in ds.attrs for key in NEEDS), str(ds.attrs.get("title", ds.attrs.get("body", "")))
    if name == "trade" and is_chosen:
        return _trade(ds, heading, ax)
    if name in (*_OF_AN_ORBIT, "sheet", "revisit") and "command" in ds:
        from sweep.api.orbit import orbit

        return picture(orbit(ds.isel(solution=0)), name, ax, {"days": days} if days else {})
    _check_is_known(name, [*(["trade", "sheet"] if is_chosen else []), *ds.variables])
    places = zip(ds["solution"].values, row_coordinates(ds), strict=True)
    names = [": ".join(filter(None, (str(number), PLAIN.amounts(place)))) for number, place in places]
    return _by_row(ds[name].broadcast_like(ds["solution"]), heading, ax, names)


def _trade(ds: xr.Dataset, heading: str, ax: Axes | None) -> Axes:
    choice = Choice.of_a_shortlist(ds.attrs)
    if lost := [name for name in choice.names if name not in ds.variables]:
        raise InputError(f"ds has lost {lost[0]}, which its choice names. Give it with all its variables.")
    panel = _panel(ax)
    key = trade.trade_off(panel, ds, choice)
    set_title(panel, heading, "the trade-off" if len(choice.aims) > 1 else "the rows, of a choice with no trade-off")
    add_key(panel, key, **({"loc": "best"} if ax else {"loc": "upper center", "bbox_to_anchor": (0.5, -0.12)}))
    return panel


def _by_row(values: xr.DataArray, heading: str, ax: Axes | None, names: list[str] | None = None) -> Axes:
    if values.dtype.kind not in "fiub":
        raise InputError(f"{values.name} is not a number, so it cannot be drawn. Print ds.{values.name}.values.")
    panel = _panel(ax)
    rows.by_row(panel, heading, values, names or names_of(values, range(min(values.size, rows.MOST_BARS))))
    return panel


def _check_is_known(name: str, known: Iterable[Any]) -> None:
    if name == "trade":
        raise InputError("'trade' is a picture of what sweep.choose returns. Give it that.")
    if name not in (names := dict.fromkeys(map(str, known))):
        pictures = ", ".join(each for each in names if each in (*_OF_AN_ORBIT, "trade", "sheet", "coverage", "revisit"))
        others = f" Its pictures are {pictures}." if pictures else ""
        raise InputError(f"ds has no picture or variable {quoted(name)}. {suggest(name, names)}{others}")


def _figure(size: tuple[float, float] = (9, 5.6)) -> Figure:
    from matplotlib import pyplot

    return pyplot.figure(figsize=size, layout="constrained")


def _whole_figure(ax: Axes | None) -> Figure:
    if ax is not None:
        raise InputError("a sheet takes a whole figure. Leave out ax.")
    return _figure()


def _panel(ax: Axes | None, projection: str = "") -> Any:
    if ax is None:
        return _figure((7.5, 7) if projection else (9, 5.6)).add_subplot(projection=projection or None)
    if ax.name != (projection or "rectilinear"):
        cure = f"Make them with projection={projection!r}" if projection else "Give plain ones"
        raise InputError(f"ax are {ax.name} axes, which do not suit this picture. {cure}, or leave out ax.")
    return ax
