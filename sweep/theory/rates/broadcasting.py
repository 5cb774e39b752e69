"""The rates for arguments of any compatible shapes, as a ufunc takes them. Any grid in them is found and used."""

import math
from typing import Any

import numpy as np

from sweep.gravity.model import Model
from sweep.theory.rates.averaged import RATE_NAMES, Rates, at_points, on_grid
from sweep.theory.rates.kernel import Sums
from sweep.theory.rates.plan import I
from sweep.theory.rates.scattered import sum_in_lanes

_WORTH_A_GRID = 500  # points

_Elements = list[Any]
"""a, e, i, Ω and ω as arrays with the same number of axes. An angle that is averaged out is None."""


def broadcast(model: Model, a: Any, e: Any, i: Any, raan: Any = None, argp: Any = None) -> Rates:
    """The six rates, in the arguments' common shape."""
    given = [None if x is None else np.asarray(x, float) for x in (a, e, i, raan, argp)]
    shape = _common_shape(given)
    if 0 in shape:
        return Rates(*(np.empty(shape) for _ in RATE_NAMES))
    given = [None if x is None else _without_repeats(np.array(x, copy=None, ndmin=len(shape))) for x in given]
    rates = _with_gaps(model, given)
    whole = (
        rates[name] if rates[name].shape == shape else np.broadcast_to(rates[name], shape).copy() for name in RATE_NAMES
    )
    return Rates(*(values[()] for values in whole))


def _common_shape(given: _Elements) -> tuple[int, ...]:
    return np.broadcast_shapes(*(x.shape for x in given if x is not None))


def _without_repeats(x: np.ndarray) -> np.ndarray:
    """The array, cut to length 1 along each axis in which it is constant, as a mesh is."""
    for axis in range(x.ndim):
        first, last = _part(x, axis, slice(1)), _part(x, axis, slice(-1, None))
        if x.shape[axis] > 1 and (x.strides[axis] == 0 or ((first == last).all() and (first == x).all())):
            x = first
    return x


def _part(x: np.ndarray, axis: int, part: slice) -> np.ndarray:
    return x[(slice(None),) * axis + (part,)]


def _with_gaps(model: Model, given: _Elements) -> Sums:
    """A set that ignores an angle would ignore its NaN too, so each NaN is put back afterward."""
    angles = [x for x in given[I:] if x is not None]
    if not any(np.isnan(x).any() for x in angles):
        return _on_any_shape(model, given)
    gaps = sum(0 * x for x in angles)
    filled = [*given[:I], *(None if x is None else np.nan_to_num(x) for x in given[I:])]
    return {name: values + gaps for name, values in _on_any_shape(model, filled).items()}


def _on_any_shape(model: Model, given: _Elements) -> Sums:
    """The arguments make a grid if no two vary along the same axis. Each step along such a shared axis may hold one."""
    shape = _common_shape(given)
    spans = [[] if x is None else [axis for axis, length in enumerate(x.shape) if length > 1] for x in given]
    shared = [axis for axis in range(len(shape)) if sum(axis in span for span in spans) > 1]
    if not shared:
        return _on_their_grid(model, given, spans)
    if math.prod(shape) < _WORTH_A_GRID * math.prod(shape[axis] for axis in shared):
        return at_points(model, *given, summed_by=sum_in_lanes)  # type: ignore[misc]
    axis, rates = shared[0], {name: np.empty(shape) for name in RATE_NAMES}
    for step in (slice(k, k + 1) for k in range(shape[axis])):
        some = [_part(x, axis, step) if axis in span else x for x, span in zip(given, spans, strict=True)]
        for name, values in _on_any_shape(model, some).items():
            _part(rates[name], axis, step)[...] = values
    return rates


def _on_their_grid(model: Model, given: _Elements, spans: list[list[int]]) -> Sums:
    """`spans` lists the axes along which each argument varies. The kernel's five axes are unfolded into those."""
    shape = _common_shape(given)
    axes: list[Any] = [None if x is None else x.ravel() for x in given]
    rates = on_grid(model, *axes)
    lengths = rates[RATE_NAMES[0]].shape  # 1 for an angle that the set ignores
    used = [axis for span, length in zip(spans, lengths, strict=True) if length > 1 for axis in span]
    order = [*used, *(axis for axis in range(len(shape)) if axis not in used)]
    unfolded = [shape[axis] if axis in used else 1 for axis in order]
    return {name: values.reshape(unfolded).transpose(np.argsort(order)) for name, values in rates.items()}
