"""The cautions of a shortlist: what may make its best cell a wrong choice."""

import math

import numpy as np
import xarray as xr

from sweep.choosing.cells import Cells
from sweep.engine.result.stored_sets import fullest
from sweep.inputs.injection import Errors

_OPEN_ENDED = {"a": "altitude", "i": "i", "periapsis_altitude": "periapsis", "apoapsis_altitude": "apoapsis"}


def doubts_of(cells: Cells, rows: xr.Dataset, indices: dict[str, np.ndarray], cautions: list[str]) -> list[str]:
    """`indices` are those of the rows, by dimension, and `cautions` those of the first row's orbit."""
    own = [_of_crashes(cells, rows), _of_mountains(cells, rows), _of_few_samples(cells, rows), _of_sets(cells, rows)]
    first = [f"For the first: {each}" for each in cautions]
    return [*filter(None, own), *first, *filter(None, [_of_the_edge(cells, rows, indices)])]


def _of_crashes(cells: Cells, rows: xr.Dataset) -> str:
    """Unless the choice is about the end."""
    name = "terrain_lifetime" if "terrain_lifetime" in rows else "lifetime"
    if name not in rows or any("lifetime" in each for each in cells.choice.names):
        return ""
    count, days = np.isfinite(rows[name]).sum().item(), cells.result.attrs.get("solve_days", np.inf)
    if not count:
        return ""
    return f"Listed orbits END within the span ({count} here). To rule them out, require '{name} >= {days:g}'."


def _of_mountains(cells: Cells, rows: xr.Dataset) -> str:
    peak = cells.result.attrs.get("highest_peak", 0)
    names = ["min_altitude_p05"] + ["min_altitude", "tuned_min_altitude"] * ("min_clearance" not in cells.choice.names)
    for name in filter(rows.__contains__, names):
        if count := ((rows[name] > 0) & (rows[name] < peak)).sum().item():
            return f"Listed orbits come among the mountains ({count} here). Require '{name} >= {peak:g}'."
    return ""


def _of_few_samples(cells: Cells, rows: xr.Dataset) -> str:
    wanted = [each.value for each in cells.choice.require if each.name == "survival" and each.sign.startswith(">")]
    if not (wanted and (count := cells.result.attrs.get("errors_samples"))):
        return ""
    least, _ = Errors.from_keys({"a": 0, "samples": int(count)}).odds_between(rows["survival"][0].item())
    if least >= max(wanted):
        return ""
    odds = f"odds of {math.floor(100 * least)}% or more"
    return f"{count} samples show only that the first has {odds}. Give its command more --samples."


def _of_sets(cells: Cells, rows: xr.Dataset) -> str:
    if len(cells.labels) < 2 or "harmonics" in cells.choice.names or "sets" not in cells.result.attrs:
        return ""
    label = cells.labels[fullest(cells.result.attrs, cells.labels)]
    if (rows["harmonics"] == label).all():
        return ""
    return f"Listed orbits are not all of the fullest set. To keep to that, require 'harmonics == {label}'."


def _of_the_edge(cells: Cells, rows: xr.Dataset, indices: dict[str, np.ndarray]) -> str:
    """If the first is the one best by a variable."""
    sizes = cells.result.sizes
    dims = [dim for dim in _OPEN_ENDED if dim in indices and sizes[dim] > 2 and indices[dim][0] in (0, sizes[dim] - 1)]
    aim, *others = cells.choice.aims or [""]
    if not dims or others or aim not in rows.data_vars or (rows[aim] == rows[aim][0]).sum() > 1:
        return ""
    names = " and ".join(_OPEN_ENDED[dim] for dim in dims)
    return f"The first is at the grid's edge in {names}. A better one may lie beyond."
