"""Drawing from a result: `sweep.plot`, and all that `sweep maps` does but parse and print."""

import datetime as dt
from collections.abc import Callable, Mapping
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.api.pictures import has_pictures, picture
from sweep.choosing.cells import stored_choice
from sweep.engine.result.selections import restored
from sweep.errors import InputError, quoted, suggest
from sweep.maps import contents, draw_map, draw_variable, is_variable_meant, map_names
from sweep.maps.figures.fields import pick_axes
from sweep.maps.slicing.view import View
from sweep.sky.epochs import read_epoch


def plot(
    ds: xr.Dataset,
    map_or_variable: str,
    *,
    ax: Axes | None = None,
    x: str | None = None,
    y: str | None = None,
    **at: Any,
) -> Axes:
    """Draw a picture of what sweep has returned, or of a selection from that, and return its Axes.

    With no `ax`, a new pyplot figure is made. Any variable can be drawn, and so can these:

    - Of a grid: its standard maps, such as "overview". `x` and `y` choose a variable's axes, and either can be
      "harmonics". A map has room for one set, which is the fullest unless you name it.
    - Of `orbit`, `propagate` and `fly`: "history", "ground_track" and "3d". For the last two, `days` says how long.
    - Of `orbit`: "sheet", for a slide; and with an area, "coverage" and "revisit".
    - Of `choose`: "trade"; and the pictures of its first row, such as its "sheet", with the margin on each need.

    Other keywords hold an axis at one of its values, as in ``altitude=100, harmonics="J2"``, or ``solution=2``.
    """
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax is a {type(ax).__name__}, and not one Matplotlib Axes. Give one, such as axes[0].")
    for key, value in {"map_or_variable": map_or_variable, "x": x or "", "y": y or ""}.items():
        if not isinstance(value, str):
            raise InputError(f"{key} is a {type(value).__name__}, and not a name. Give a name, in quotes.")
    if has_pictures(ds):
        if x or y:
            raise InputError("x and y are for a variable of a grid. This picture has its own axes: leave them out.")
        return picture(ds, map_or_variable, ax, at)
    result = restored(ds)
    typed, maps = {key: _as_typed(key, value) for key, value in at.items()}, map_names(*contents(result))
    view = View(result, typed)  # refuses a slice that the result does not have, before any figure is made
    name = map_or_variable if map_or_variable in result.data_vars else map_or_variable.lower()
    if name in ("trade", "sheet") and stored_choice(result):
        return picture(View(result, typed).decision.shortlist, name, ax, {})
    if name not in maps and name not in result.data_vars:
        known = dict.fromkeys([*maps, *contents(result)[0]])
        raise InputError(f"the result has no map or variable {quoted(name)}. {suggest(name, known)}")
    if name not in result.data_vars and (x or y):
        raise InputError(f"the map {name} has its own axes. Leave out x and y, or name a variable.")
    is_map = name in maps and not (x or y or is_variable_meant(name, view.chosen))
    axes = [] if is_map else _checked_axes(view, name, x, y)

    target = ax or _new_figure()
    figure = draw_map(result, name, typed, target) if is_map else draw_variable(View(result, typed, target), name, axes)
    return ax or (figure.axes[0] if figure.axes else figure.add_axes((0, 0, 1, 1), visible=False))


def _new_figure() -> Figure:
    from matplotlib import pyplot

    return pyplot.figure()


def _as_typed(key: str, value: Any) -> str:
    if isinstance(value, dt.date) or (getattr(value, "size", 0) == 1 and value.dtype.kind == "M"):
        return read_epoch(value).text
    value = np.asarray(value).item() if hasattr(value, "shape") and np.size(value) == 1 else value
    if isinstance(value, bool) or not isinstance(value, str | Real):
        raise InputError(f"{key} = {quoted(value)} is not one value. Give one, or select a range first with ds.sel.")
    return str(value)


def standard_maps(result: xr.Dataset, name: str | None, at: Mapping[str, str]) -> dict[str, Callable[[], Figure]]:
    """What draws each, by name: the one that is named, or else all."""
    View(result, at)  # refuses a slice that the result does not have
    names = map_names(*contents(result))
    if name and name not in names:
        raise InputError(f"it has no map {quoted(name)}. {suggest(name, names)}")
    return {each: partial(draw_map, result, each, at) for each in ([name] if name else names)}


def map_of_variable(
    result: xr.Dataset, variable: str, x: str | None, y: str | None, at: Mapping[str, str]
) -> dict[str, Callable[[], Figure]]:
    view = View(result, at)
    if variable not in result.data_vars:
        raise InputError(f"it has no variable {quoted(variable)}. {suggest(variable, map(str, result))}")
    axes = _checked_axes(view, variable, x, y)
    return {"_".join([variable, "over", *axes]): partial(draw_variable, view, variable, axes)}


def _checked_axes(view: View, variable: str, x: str | None, y: str | None) -> list[str]:
    x, y = (name and view.coordinate(name) for name in (x, y))
    usable = [str(dim) for dim in view.result[variable].dims if view.result.sizes[dim] > 1]
    if not view.result[variable].dims:
        raise InputError(f"{variable} has no axis to draw it along. Choose another variable.")
    for name in filter(None, (x, y)):
        if view.dim_of(name) not in usable:
            raise InputError(f"{variable} does not vary along {name}. Choose from: {', '.join(usable) or 'none'}.")
        if view.dim_of(name) in view.chosen or view.dim_of(x or "") == view.dim_of(y or ""):
            raise InputError(f"{name} is used twice among x, y and the axes that are held. Keep one.")
    return pick_axes(view, variable, x, y)
