"""sweep maps"""

import re
import sys
from argparse import Namespace
from collections.abc import Callable
from functools import partial

import xarray as xr
from matplotlib.figure import Figure

from sweep.api.figures import write_figures
from sweep.errors import InputError, located, quoted, suggest
from sweep.maps import draw_map, fields, lifetimes, map_names
from sweep.maps.view import View, dim_of
from sweep.store.reading import open_result


def command(arguments: Namespace) -> None:
    result = open_result(arguments.result)
    at = {}
    for pair in arguments.at:
        name, equals, value = pair.partition("=")
        if not equals or name in at:
            raise InputError(f"--at {quoted(pair)}: write each axis once, as AXIS=VALUE, such as e=0.02.")
        at[name] = value
    with located(arguments.result):
        figures = _one_variable(arguments, result, at) if arguments.variable else _standard(arguments, result, at)
    stem = arguments.result.absolute().stem
    ending = "".join(re.sub(r"[^\w.+=-]", "_", f"_{name}={value}")[:40] for name, value in at.items())
    named = {f"{stem}_maps/{name}{ending}.{arguments.format}": draw for name, draw in figures.items()}
    for path in write_figures(arguments.out or arguments.result.parent, stem, named):
        print(f"Wrote {path}", file=sys.stderr)


def _standard(arguments: Namespace, result: xr.Dataset, at: dict[str, str]) -> dict[str, Callable[[], Figure]]:
    View(result, at)  # refuses a slice that the result does not have
    names = map_names([str(name) for name in result], {str(dim): size for dim, size in result.sizes.items()})
    if arguments.x or arguments.y or not names:
        raise InputError(f"name what to draw with --variable. Choose from: {', '.join(map(str, result))}.")
    if arguments.map and arguments.map not in names:
        raise InputError(f"it has no map {quoted(arguments.map)}. {suggest(arguments.map, names)}")
    return {name: partial(draw_map, result, name, at) for name in ([arguments.map] if arguments.map else names)}


def _one_variable(arguments: Namespace, result: xr.Dataset, at: dict[str, str]) -> dict[str, Callable[[], Figure]]:
    view, variable = View(result, at), arguments.variable.lower()
    if arguments.map:
        raise InputError("both --map and --variable are given. Keep one.")
    if variable not in result.data_vars:
        raise InputError(f"it has no variable {quoted(variable)}. {suggest(variable, map(str, result))}")
    x, y = (name and view.coordinate(name) for name in (arguments.x, arguments.y))
    usable = [str(dim) for dim in result[variable].dims if dim != "harmonics" and result.sizes[dim] > 1]
    for name in filter(None, (x, y)):
        if dim_of(name) not in usable:
            raise InputError(f"{variable} does not vary along {name}. Choose from: {', '.join(usable) or 'none'}.")
        if dim_of(name) in view.chosen or dim_of(x or "") == dim_of(y or ""):
            raise InputError(f"{name} is used twice among --x, --y and --at. Keep one.")
    axes = fields.pick_axes(view, variable, x, y)
    draw = partial(fields.any_variable, view, variable)
    if variable.endswith("lifetime"):
        draw = partial(lifetimes.lifetime, view, variable=variable)
    return {"_".join([variable, "over", *axes]): partial(draw, *axes)}
