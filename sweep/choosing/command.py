"""The `sweep orbit` command that gives one cell.

A start that was solved for is given by its own elements, in all their digits. Its design could have other solutions.
"""

import math
import shlex
from collections.abc import Mapping
from typing import Any

from sweep.choosing.cells import Cells
from sweep.engine.families import Family, dims_in_grid
from sweep.engine.gridfile.axes import AXES, dimension_of
from sweep.engine.gridfile.ranges import value_text
from sweep.engine.gridfile.text import stored_table
from sweep.engine.result.commands import orbit_command, table_flags
from sweep.inputs.local_times import clock_text, read_local_time

_SOLVED = ("e", "i", "argp")


def command_of(cells: Cells, cell: Mapping[str, Any]) -> str:
    """`cell` has its coordinates and its variables. Empty if it has no orbit, or if only Python was given the body."""
    about, family = cells.result.attrs, cells.family
    if not (family and "sets" in about and (first := orbit_command(about, str(cell["harmonics"])))):
        return ""
    numbers = _given(cells, cell, family) | solved_elements(cells, cell, family)
    if any(isinstance(value, float) and math.isnan(value) for value in numbers.values()):
        return ""
    words = [first, *(f"--{flag.replace('_', '-')} {_typed(flag, value)}" for flag, value in numbers.items())]
    if "root" not in cells.dims:
        words.append(family.flags)
    if family.follows:
        words += [f"--epoch {shlex.quote(about['epoch'])}"] if "epoch" in about and "epoch" not in numbers else []
        words.append(f"--days {_typed('days', about['solve_days'])}")
    if family.can_fly:
        words += [*table_flags(about), "--verify" * (about.get("solve_method") == "flight")]
    return " ".join(filter(None, words))


def _given(cells: Cells, cell: Mapping[str, Any], family: Family) -> dict[str, Any]:
    """By flag: the family's axes, as the grid file has them. A local time needs a date, which rates do not have."""
    typed = stored_table(cells.result.attrs["grid_file"], "grid") or {}
    dims = dims_in_grid(family, cells.dims)
    keys = [key for key in AXES if key in typed and key in cell and dimension_of(key, typed) in dims]
    keys = ["raan" if key == "ltan" and not family.follows else key for key in keys]
    return {key if key == "ltan" else AXES[key].flag or key: cell[key] for key in keys}


def solved_elements(cells: Cells, cell: Mapping[str, Any], family: Family) -> dict[str, Any]:
    """By flag. A circular orbit has no argp."""
    stem = family.count.removesuffix("_count") if family.count else "start"
    found = {name: cell[f"{stem}_{name}"] for name in _SOLVED if f"{stem}_{name}" in cells.variables}
    return {name: value for name, value in found.items() if not (name == "argp" and math.isnan(value))}


def _typed(flag: str, value: Any) -> str:
    if flag == "epoch":
        return value_text(value)
    if flag == "ltan" and read_local_time(clock := clock_text(value).removesuffix(":00")) == value:
        return clock
    return repr(float(value) + 0.0).removesuffix(".0")
