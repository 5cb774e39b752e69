"""A user's selection from a result, put back in the shape that the maps expect."""

from dataclasses import replace
from typing import Any

import xarray as xr

from sweep.engine.families import FAMILY_OF, dims_in_grid
from sweep.engine.gridfile.axes import DIMENSIONS, dimension_of
from sweep.engine.gridfile.text import stored_table
from sweep.errors import InputError


def restored(selection: Any) -> xr.Dataset:
    """With each axis rising but the clock's, and an axis of one value for each that was selected away."""
    if not isinstance(selection, xr.Dataset) or "sets" not in selection.attrs or not selection.data_vars:
        raise InputError(
            f"this {type(selection).__name__} is not a result of sweep. Give the whole Dataset from sweep.run, "
            "sweep.evaluate or xarray.open_dataset, with its attributes."
        )
    axes = stored_table(selection.attrs.get("grid_file", ""), "grid") or {}
    dims = ["harmonics", *(dimension_of(key, axes) for key in axes), "root"]
    result = selection.drop_vars("raan", errors="ignore") if "ltan" in dims else selection  # it lies over two axes
    for dim in dims:
        if dim not in result.coords:
            if any(dim in _dims_of(str(name), dims) for name in result):
                raise InputError(f"the selection has lost its value of {dim}. Select it again, without drop=True.")
        elif result[dim].ndim == 0:
            result = _with_axis(result, dim, [name for name in result if dim in _dims_of(str(name), dims)])
        elif not result.sizes[dim]:
            raise InputError(f"the selection has no value of {dim}. Select a range that is on the grid.")
        elif dim not in ("harmonics", "ltan") and not result.indexes[dim].is_monotonic_increasing:
            result = result.sortby(dim)
    return result


def _dims_of(variable: str, dims: list[str]) -> list[str]:
    """In the whole result, which has `dims`. None are known for a variable that the user has added."""
    if variable not in FAMILY_OF:
        return []
    family = FAMILY_OF[variable]
    return list(replace(family, dims=dims_in_grid(family, dims)).dims_of(variable))


def _with_axis(result: xr.Dataset, dim: str, variables: list[Any]) -> xr.Dataset:
    scalars = [name for name in result.coords if dim in (name, DIMENSIONS.get(str(name)))]
    coords = {name: (dim, result[name].values[None], result[name].attrs) for name in scalars}
    wider = {name: result[name].variable.set_dims((*result[name].dims, dim)) for name in variables}
    return result.drop_vars(scalars).assign_coords(coords).assign(wider)
