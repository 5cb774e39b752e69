"""Calling a function of NumPy arrays on whatever the user has: scalars, NumPy, dask or xarray."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from math import prod
from typing import TYPE_CHECKING, Any

import numpy as np

from sweep.errors import InputError
from sweep.gravity.model import Model
from sweep.inputs.machine import check_memory
from sweep.inputs.quantities import checked
from sweep.labels import labels
from sweep.reporting.notes import say_once

if TYPE_CHECKING:
    import xarray as xr

_OF_THE_DAYS = ("day", "time", "ltan")


def like_a_ufunc(function: Callable[..., Any], given: dict[str, Any], outputs: Sequence[str]) -> Sequence[Any]:
    """The function gets checked arrays by keyword, and gives one for each output. It imports no xarray or dask."""
    xr = sys.modules.get("xarray")
    on_arrays = partial(_on_arrays, function, tuple(given), len(outputs))
    if xr is None or not any(isinstance(x, xr.DataArray) for x in given.values()):
        return on_arrays(*given.values())
    results = xr.apply_ufunc(on_arrays, *given.values(), output_core_dims=[()] * len(outputs), dask="allowed")
    for name, result in zip(outputs, results, strict=True):
        result.name, result.attrs = name, labels(name)
    return results


def _on_arrays(function: Callable[..., Any], names: Sequence[str], outputs: int, *values: Any) -> tuple[Any, ...]:
    common_shape(values)
    on_numpy = partial(_on_numpy, function, names)
    if not any(hasattr(x, "__dask_graph__") for x in values):
        return on_numpy(*values)
    import dask.array as da

    arrays = [
        x if isinstance(x, da.Array) else da.asarray(checked(name, x)) for name, x in zip(names, values, strict=True)
    ]
    ndim = max(x.ndim for x in arrays)
    _, arrays = da.core.unify_chunks(*(part for x in arrays for part in (x, tuple(range(ndim - x.ndim, ndim)))))
    signature = ",".join(["()"] * len(arrays)) + "->" + ",".join(["()"] * outputs)
    return tuple(da.apply_gufunc(on_numpy, signature, *arrays, output_dtypes=[float] * outputs, allow_rechunk=True))


def _on_numpy(function: Callable[..., Any], names: Sequence[str], *values: Any) -> tuple[Any, ...]:
    count = prod(common_shape(values))
    check_memory(6 * count, f"{count:,} orbits", "Take fewer at a time, or give dask arrays, which stay lazy.")
    return tuple(function(**{name: checked(name, x) for name, x in zip(names, values, strict=True)}))


def common_shape(values: Sequence[Any]) -> tuple[int, ...]:
    try:
        shapes = [tuple(1 if length != length else length for length in np.shape(x)) for x in values]  # dask: unknown
        return np.broadcast_shapes(*shapes)
    except ValueError as error:
        raise InputError(f"the elements do not broadcast: {error}. Give each its own axis, as in a[:, None].") from None


def flattened(given: dict[str, Any], values_each: int) -> tuple["xr.DataArray", dict[str, np.ndarray]]:
    """For a function that adds a `day` axis: an array with the labels of the result, and each name's values by [orbit].

    Plain arrays get the dimension `orbit`, or `orbit_0`, `orbit_1` and so on. DataArrays keep theirs, with `initial_`
    put before any label that the result uses itself. `values_each` is how many numbers each orbit will have.
    """
    import xarray as xr

    if any(isinstance(x, xr.DataArray) for x in given.values()):
        like = xr.apply_ufunc(lambda *x: np.broadcast_to(0.0, common_shape(x)), *given.values(), dask="allowed")
        given = {
            name: x.broadcast_like(like).transpose(*like.dims) if isinstance(x, xr.DataArray) else x
            for name, x in given.items()
        }
        like = with_initial(like, {*given, *_OF_THE_DAYS} - {"a", "area_to_mass"})
    else:
        shape = common_shape(list(given.values()))
        dims = ["orbit"] if len(shape) == 1 else [f"orbit_{k}" for k in range(len(shape))]
        like = xr.DataArray(np.broadcast_to(0.0, shape), dims=dims)
    check_memory(like.size * values_each, f"the histories of {like.size:,} orbits", "Ask for fewer days, or orbits.")
    return like, {name: np.broadcast_to(checked(name, x), like.shape).ravel() for name, x in given.items()}


def with_initial(like: "xr.DataArray", taken: set[str]) -> "xr.DataArray":
    """With new names for the labels that are taken. A result that has been round before has `initial_` ones too, and
    they move on."""
    labels = {*map(str, like.coords), *map(str, like.dims)}
    names: dict[str, str] = {}
    for label in sorted(labels & taken):
        while label in labels:
            names[label] = f"initial_{label}"
            label = names[label]
    return like.rename(names)


def hint_if_inside(model: Model, a: Any) -> None:
    """A lazy array is not looked at."""
    if getattr(a, "chunks", None) is None and 0 < np.fmax.reduce(checked("a", a), None, initial=0) < model.surface:
        say_once(
            f"Every a is under the surface, at {model.surface:.10g} km, so every result is NaN. "
            f"a counts from the centre: for an altitude, add {model.surface:.10g}."
        )
