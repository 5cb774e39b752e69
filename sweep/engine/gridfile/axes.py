"""From the axes that a grid file gives, to the dimensions of its result and the second coordinates on them."""

from collections.abc import Collection

import numpy as np

from sweep.engine.gridfile.apsides import PAIR, is_paired
from sweep.errors import InputError, located
from sweep.gravity.altitudes import a_of_period, semi_major_axes
from sweep.gravity.body import Body
from sweep.gravity.harmonics import Model
from sweep.inputs.quantities import as_typed

Arrays = dict[str, np.ndarray]

DIMENSIONS = {"altitude": "a", "period": "a", "ltan": "raan"}
"""For each second coordinate."""


def check_choice(keys: Collection[str]) -> None:
    for group in (("altitude", "a", "period", PAIR[0]), ("e", PAIR[1]), ("raan", "ltan")):
        if len(given := [key for key in group if key in keys]) > 1:
            raise InputError(f"grid: both {given[0]!r} and {given[1]!r} are given. Keep one.")
    if (PAIR[0] in keys) != (PAIR[1] in keys):
        raise InputError(f"grid: {PAIR[0]!r} and {PAIR[1]!r} go together, in place of a and e. Give both, or neither.")


def dimensions_of(given: Arrays, body: Body, model: Model) -> tuple[Arrays, Arrays, list[str]]:
    """The dimensions in their order, the second coordinates, and notes on likely slips."""
    axes, seconds, notes = dict(given), {}, []
    for key in PAIR if is_paired(axes) else ():
        with located(f"grid.{key}"):
            notes += semi_major_axes(body, "altitude", axes[key])[2]
    if is_paired(axes) and axes[PAIR[1]][-1] < axes[PAIR[0]][0]:
        raise InputError(f"grid: every {PAIR[1]} is below every {PAIR[0]}. Swap them.")
    for key in {"a", "altitude"} & {*axes}:
        with located(f"grid.{key}"):
            axes["a"], seconds["altitude"], notes = semi_major_axes(body, key, axes.pop(key))
    if "period" in axes:
        with located("grid.period"):
            axes["a"] = a_of_period(body, axes["period"])
        seconds = {"altitude": as_typed(axes["a"] - body.surface_radius), "period": axes.pop("period")}
    if "ltan" in axes:
        seconds["ltan"] = axes.pop("ltan")
        with located("grid.ltan"):
            axes["raan"] = _nodes(seconds["ltan"], model)
    return {dim: axes[dim] for dim in ("a", "e", *PAIR, "i", "raan", "argp") if dim in axes}, seconds, notes


def _nodes(ltan: np.ndarray, model: Model) -> np.ndarray:
    """They run on past 360°, so as to keep in order."""
    if model.sky is None:
        raise InputError("a local time needs a date. Add one at the top, such as epoch = 2028-03-01.")
    if ltan[0] < 0 or ltan[-1] > 24:
        raise InputError(f"{ltan[0] if ltan[0] < 0 else ltan[-1]:g} is not a time of day. Give hours from 0 to 24.")
    return model.sky.raan_at(ltan[0]) + 15 * np.sign(model.sky.spin) * (ltan - ltan[0])
