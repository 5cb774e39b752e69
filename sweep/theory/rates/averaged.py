"""The averaged rates, from the kernel's sums: on a grid, at scattered points, or broadcast like a ufunc."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sweep.gravity.harmonics import Model
from sweep.theory.expansion.angles import cosines
from sweep.theory.expansion.layout import ALMOST_CIRCULAR
from sweep.theory.jit.compiling import compiled
from sweep.theory.rates.kernel import Sums, sum_at_points
from sweep.theory.rates.resampling import memory_order, sum_on_grid
from sweep.theory.rates.series import series_of


class Rates(NamedTuple):
    """The drift of the mean elements."""

    argp_dot: Any  # deg/day
    raan_dot: Any  # deg/day, inertial
    mean_anomaly_dot: Any  # deg/day, the mean motion included
    e_dot: Any  # per day
    i_dot: Any  # deg/day
    e_drift: Any  # speed of the eccentricity vector, per day


SIX = Rates._fields

_NEEDS = {
    "argp_dot": ("apse_dot", "raan_dot"),
    "raan_dot": ("raan_dot",),
    "mean_anomaly_dot": ("anomaly_dot",),
    "e_dot": ("e_dot",),
    "i_dot": ("i_dot",),
    "e_drift": ("apse_dot", "raan_dot", "e_dot"),
    "latitude_dot": ("longitude_dot", "raan_dot"),  # Ṁ + ω̇, which has a limit at e = 0 even where they have none
}
_POINTS_AT_ONCE = 1 << 16
_WORTH_A_GRID = 500  # points


def on_grid(
    model: Model,
    a: Any,
    e: Any,
    i: Any,
    raan: Any = None,
    argp: Any = None,
    names: Sequence[str] = SIX,
    floor: float | None = None,
) -> Sums:
    """Rates over [a, e, i, Ω, ω], from 1-D axes. An angle that is averaged out, or does not matter, is 1 long.

    Orbits whose periapsis is below `floor`, by default the surface, give NaN.
    """
    series = series_of(model, raan is not None, argp is not None)
    given = (a, e, i, raan if series.order else 0, argp if series.highest_k else 0)
    a, e, i, *_ = axes = [np.array(axis, float, ndmin=1) for axis in given]
    floor = model.surface if floor is None else floor
    products = _products(names)
    with np.errstate(all="ignore"):
        live = [name for name in products if not series.vanishes(name)]
        sums = sum_on_grid(series, axes, live) if live else {}
        layout = memory_order(sums[live[0]]) if live else (0, 1, 2, 3, 4)  # so that [a · e, angles] is a plain view
        shape = [len(axes[axis]) for axis in layout]
        flat = {name: values.transpose(layout).reshape(len(a) * len(e), -1) for name, values in sums.items()}
        each_i = np.broadcast_to(i[:, None, None], tuple(map(len, axes[2:])))[None, None].transpose(layout)
        orbits = np.repeat(a, len(e)), np.tile(e, len(a)), each_i.reshape(1, -1)
        rates = _finish(model, flat, names, *orbits, floor)
    return {name: values.reshape(shape).transpose(np.argsort(layout)) for name, values in rates.items()}


def at_points(
    model: Model,
    a: Any,
    e: Any,
    i: Any,
    raan: Any = None,
    argp: Any = None,
    names: Sequence[str] = SIX,
    floor: float | None = None,
) -> Sums:
    """Rates point by point, in bounded memory, for arguments that broadcast together."""
    series = series_of(model, raan is not None, argp is not None)
    given = np.broadcast_arrays(a, e, i, 0 if raan is None else raan, 0 if argp is None else argp)
    floor = model.surface if floor is None else floor
    live = [name for name in _products(names) if not series.vanishes(name)]
    rates = {name: np.empty(given[0].shape) for name in names}
    for start in range(0, given[0].size, _POINTS_AT_ONCE):
        some = slice(start, start + _POINTS_AT_ONCE)
        a, e, i, *_ = points = [(x[some] if x.ndim == 1 else x.flat[some]).astype(float) for x in given]
        with np.errstate(all="ignore"):
            sums = sum_at_points(series, points, live) if live else {}
            columns = {name: values[:, None] for name, values in sums.items()}
            for name, values in _finish(model, columns, names, a, e, i[:, None], floor).items():
                rates[name].reshape(-1)[some] = values[:, 0]
    return rates


def broadcast(model: Model, a: Any, e: Any, i: Any, raan: Any = None, argp: Any = None) -> Rates:
    """The six rates for arguments of any compatible shapes. Whatever grid they hold is found and used."""
    given = [None if x is None else np.asarray(x, float) for x in (a, e, i, raan, argp)]
    shape = np.broadcast_shapes(*(x.shape for x in given if x is not None))
    if 0 in shape:
        return Rates(*(np.empty(shape) for _ in SIX))
    given = [None if x is None else _without_repeats(x[(None,) * (len(shape) - x.ndim)]) for x in given]
    rates = _on_any_shape(model, given, len(shape))
    whole = (rates[name] if rates[name].shape == shape else np.broadcast_to(rates[name], shape).copy() for name in SIX)
    return Rates(*(values[()] for values in whole))


def _on_any_shape(model: Model, given: list[Any], ndim: int) -> Sums:
    spans = [[] if x is None else [axis for axis in range(ndim) if x.shape[axis] > 1] for x in given]
    used = [axis for span in spans for axis in span]
    shared = [axis for axis in range(ndim) if used.count(axis) > 1]
    shape = np.broadcast_shapes(*(x.shape for x in given if x is not None))
    has_gaps = any(x is not None and np.isnan(x).any() for x in given[2:])
    if has_gaps:  # a set that ignores an angle would ignore its NaN too
        gaps = sum(x * 0 for x in given[2:] if x is not None)
        filled = [given[0], given[1], *(None if x is None else np.nan_to_num(x) for x in given[2:])]
        return {name: values + gaps for name, values in _on_any_shape(model, filled, ndim).items()}
    if not shared:
        axes: list[Any] = [None if x is None else x.ravel() for x in given]
        rates = on_grid(model, *axes)
        lengths = next(iter(rates.values())).shape
        used = [axis for span, length in zip(spans, lengths, strict=True) if length > 1 for axis in span]
        order = [*used, *(axis for axis in range(ndim) if axis not in used)]
        split = [shape[axis] if axis in used else 1 for axis in order]
        return {name: values.reshape(split).transpose(np.argsort(order)) for name, values in rates.items()}
    if math.prod(shape) < _WORTH_A_GRID * math.prod(shape[axis] for axis in shared):
        return at_points(model, *given)
    rates = {name: np.empty(shape) for name in SIX}
    for k in range(shape[shared[0]]):  # each step along a shared axis holds a grid of its own
        step = (slice(None),) * shared[0] + (slice(k, k + 1),)
        part = [x[step] if shared[0] in span else x for x, span in zip(given, spans, strict=True)]
        for name, values in _on_any_shape(model, part, ndim).items():
            rates[name][step] = values
    return rates


def _without_repeats(x: np.ndarray) -> np.ndarray:
    """The array, cut to length 1 along each axis in which it is constant, as a mesh is."""
    for axis in range(x.ndim):
        first, last = (x[(slice(None),) * axis + (end,)] for end in (slice(1), slice(-1, None)))
        if x.shape[axis] > 1 and (x.strides[axis] == 0 or ((first == last).all() and (first == x).all())):
            x = first
    return x


def _products(names: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(product for name in names for product in _NEEDS[name]))


def _finish(
    model: Model, sums: Sums, names: Sequence[str], a: np.ndarray, e: np.ndarray, i: np.ndarray, floor: float
) -> Sums:
    """Turn sums by [orbit, angles] into rates, in place. `i` has a row for each orbit, or one for all."""
    shape = (len(a), i.shape[1])
    zeros = [product for product in _products(names) if product not in sums]
    sums |= {product: np.zeros(shape) for product in zeros}
    if "e_drift" in names:
        sums["e_drift"] = np.empty(shape)
    unused = np.empty((0, 0))
    parts = ("e_dot", "raan_dot", "apse_dot", "anomaly_dot", "longitude_dot", "e_drift")
    _combine(
        *(unused if part == "e_dot" and part in zeros else sums.get(part, unused) for part in parts),
        model.mean_motion(a),
        e,
        cosines(i),
    )
    renamed = {"argp_dot": "apse_dot", "mean_anomaly_dot": "anomaly_dot", "latitude_dot": "longitude_dot"}
    rates = {name: sums[renamed.get(name, name)] for name in names}
    circular, equatorial = e <= ALMOST_CIRCULAR, (i < 1e-100) | (i == 180)
    edges = [np.flatnonzero(circular), (slice(None), np.flatnonzero(equatorial)) if len(i) == 1 else equatorial]
    underground = np.flatnonzero(~(a * (1 - e) >= floor))
    for name, values in rates.items():
        values[underground] = np.nan
        for edge in edges if name not in zeros else ():
            part = values[edge]
            values[edge] = np.where(abs(part) > 1e20, np.nan, np.where(abs(part) < 1e-100, 0.0, part))
    return rates


@compiled
def _combine(
    e_dot: np.ndarray,
    raan_dot: np.ndarray,
    apse: np.ndarray,
    anomaly: np.ndarray,
    longitude: np.ndarray,
    e_drift: np.ndarray,
    n: np.ndarray,
    e: np.ndarray,
    cos_i: np.ndarray,
) -> None:
    """One pass that makes ω̇ of `apse`, Ṁ of `anomaly`, Ṁ + ω̇ of `longitude`, and e_drift. Empty arrays are skipped."""
    for j in range(len(n)):
        c, mean_motion, radians_e = cos_i[min(j, len(cos_i) - 1)], n[j], max(e[j], ALMOST_CIRCULAR) * (math.pi / 180)
        for k in range(apse.shape[1]):
            apse[j, k] -= c[k] * raan_dot[j, k]
        for k in range(anomaly.shape[1]):
            anomaly[j, k] += mean_motion
        for k in range(longitude.shape[1]):
            longitude[j, k] += mean_motion - c[k] * raan_dot[j, k]
        for k in range(0 if e_dot.size else e_drift.shape[1]):
            e_drift[j, k] = abs(radians_e * apse[j, k])
        for k in range(e_drift.shape[1] if e_dot.size else 0):
            e_drift[j, k] = math.sqrt(e_dot[j, k] ** 2 + (radians_e * apse[j, k]) ** 2)
