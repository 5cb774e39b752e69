"""A user's selection from a result, put back in the shape that the maps expect."""

from dataclasses import replace
from typing import Any

import xarray as xr

from sweep.engine.families import FAMILY_OF, OF_A_REPEAT, dims_in_grid
from sweep.errors import InputError
from sweep.study.axes import DIMENSIONS, dimension_of
from sweep.study.keys import Study, stored_study


def restored(selection: Any) -> xr.Dataset:
    """With each axis rising but the clock's, and an axis of one value for each that was selected away."""
    if not isinstance(selection, xr.Dataset) or "sets" not in selection.attrs or not selection.data_vars:
        raise InputError(
            f"this {type(selection).__name__} is not a result of sweep. Give the whole Dataset that sweep or "
            "xarray.open_dataset returned, with its attributes."
        )
    study = stored_study(selection.attrs)
    dims = ["harmonics", *(dimension_of(key, study.axes) for key in study.axes), *study.settings.axes, "root"]
    result = selection.drop_vars("raan", errors="ignore") if "ltan" in dims else selection  # it lies over two axes
    for dim in dims:
        if dim not in result.coords:
            if any(dim in _dims_of(str(name), dims, study) for name in result):
                raise InputError(f"the selection has lost its value of {dim}. Select it again, without drop=True.")
        elif result[dim].ndim == 0:
            result = _with_axis(result, dim, [name for name in result if dim in _dims_of(str(name), dims, study)])
        elif not result.sizes[dim]:
            raise InputError(f"the selection has no value of {dim}. Select a range that is on the grid.")
        elif dim not in ("harmonics", "ltan", "repeat") and not result.indexes[dim].is_monotonic_increasing:
            result = result.sortby(dim)
    return result


def _dims_of(variable: str, dims: list[str], study: Study) -> list[str]:
    """In the whole result, which has `dims`. None are known for a variable that the user has added."""
    family = FAMILY_OF.get("start_a" if variable in OF_A_REPEAT else variable)
    if family is None:
        return []
    settings = study.settings.dims_for(variable, is_followed=family.follows)
    return [*replace(family, dims=dims_in_grid(family, dims)).dims_of(variable), *settings]


def _with_axis(result: xr.Dataset, dim: str, variables: list[Any]) -> xr.Dataset:
    scalars = [
        name for name in result.coords if dim in (name, DIMENSIONS.get(str(name)), "ltan" if name == "ltdn" else "")
    ]
    coords = {name: (dim, result[name].values[None], result[name].attrs) for name in scalars}
    wider = {name: result[name].variable.set_dims((*result[name].dims, dim)) for name in variables}
    return result.drop_vars(scalars).assign_coords(coords).assign(wider)
