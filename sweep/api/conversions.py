"""The public functions of orbital elements: checked arguments in, labelled results out.

Kilometres, degrees and days throughout. Elements refer to the body's equator, and `raan` to its prime meridian.
"""

import sys
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from sweep.errors import InputError, ResonanceWarning, quoted
from sweep.gravity.body import Body
from sweep.gravity.harmonics import Model, harmonic_set
from sweep.gravity.loading import as_body
from sweep.inputs import limits
from sweep.inputs.quantities import FRAME, checked, labels
from sweep.reporting.notes import say_once
from sweep.reporting.progress import Progress
from sweep.theory.rates.averaged import Rates
from sweep.theory.rates.broadcasting import broadcast
from sweep.theory.states.kepler import Elements

if TYPE_CHECKING:
    import xarray as xr

_CAUTION_SAMPLE = 4  # orbits


def rates(
    a: Any, e: Any, i: Any, raan: Any = None, argp: Any = None, *, body: Body | str = "moon", harmonics: str = "J2"
) -> Rates:
    """How fast mean elements drift: argp_dot, raan_dot, mean_anomaly_dot, i_dot (deg/day), e_dot and e_drift (1/day).

    An angle that is left out is averaged out. The arguments broadcast like a ufunc's: scalars, NumPy arrays, dask
    arrays (the result stays lazy) and DataArrays (by dimension name). A rate is NaN where periapsis is below the
    surface, and where it has no limit at e = 0, i = 0 or i = 180.
    """
    model = harmonic_set(as_body(body), harmonics)
    _hint_if_inside(model, a)
    given = {"a": a, "e": e, "i": i} | {name: x for name, x in (("raan", raan), ("argp", argp)) if x is not None}
    return Rates(*_like_a_ufunc(partial(broadcast, model), given, Rates._fields))


def to_osculating(
    a: Any, e: Any, i: Any, raan: Any, argp: Any, mean_anomaly: Any, *, body: Body | str = "moon", harmonics: str = "J2"
) -> Elements:
    """The osculating elements of mean ones: what to give a numerical propagator. Broadcasts as `rates` does."""
    return _convert("to_osculating", Elements(a, e, i, raan, argp, mean_anomaly), body, harmonics)


def to_mean(
    a: Any, e: Any, i: Any, raan: Any, argp: Any, mean_anomaly: Any, *, body: Body | str = "moon", harmonics: str = "J2"
) -> Elements:
    """The mean elements of osculating ones: what to give the rest of sweep. The inverse of `to_osculating`."""
    return _convert("to_mean", Elements(a, e, i, raan, argp, mean_anomaly), body, harmonics)


def propagate(
    a: Any, e: Any, i: Any, raan: Any, argp: Any, *, days: Any, body: Body | str = "moon", harmonics: str | None = None
) -> "xr.Dataset":
    """Mean e, i, raan and argp along `day`, NaN after impact, with each orbit's `lifetime` and `min_altitude`.

    `raan` is in the body's frame at day 0. The angles run on past 360°. The elements broadcast: plain arrays get the
    dimension `orbit` (or `orbit_0`, `orbit_1`, ...), and DataArrays keep theirs, with `initial_` put before any that
    is named for an element. Gives a ResonanceWarning near a resonance with the body's spin. Other reasons to doubt
    the answer are logged, and kept in the attribute `cautions`. `harmonics` is "J2" by default.
    """
    import xarray as xr

    from sweep.theory.evolution.propagation import evolve
    from sweep.theory.evolution.resonance import resonance

    if harmonics is None:
        harmonics = "J2"
        say_once(
            "propagate is using its default of J2 alone, under which no orbit ever falls. "
            "Name the forces, as in harmonics='50x50+earth'."
        )
    body = as_body(body)
    model = harmonic_set(body, harmonics)
    _hint_if_inside(model, a)
    days = np.atleast_1d(checked("days", days))
    if days.ndim > 1 or not days.size or not ((days >= 0) & (days <= limits.DAYS)).all():
        raise InputError(f"days = {quoted(days)} should be a list of days from 0 to the limit of {limits.DAYS:,}.")
    given = {"a": a, "e": e, "i": i, "raan": raan, "argp": argp}
    names = ("e", "i", "raan", "argp")
    if any(isinstance(x, xr.DataArray) for x in given.values()):
        like = xr.apply_ufunc(lambda *x: np.zeros(_common_shape(x)), *given.values(), dask="allowed")
        given = {
            k: x.broadcast_like(like).transpose(*like.dims) if isinstance(x, xr.DataArray) else x
            for k, x in given.items()
        }
        like = like.rename({name: f"initial_{name}" for name in names if name in like.coords or name in like.dims})
    else:
        shape = _common_shape(list(given.values()))
        like = xr.DataArray(
            np.zeros(shape), dims=["orbit"] if len(shape) == 1 else [f"orbit_{k}" for k in range(len(shape))]
        )
    elements = np.stack([np.broadcast_to(checked(name, x), like.shape).ravel() for name, x in given.items()])
    if resonant := resonance(model, *elements[:3]):
        warnings.warn(
            f"{model.label}: {resonant[min(resonant)]} Check it by unaveraged flight.", ResonanceWarning, stacklevel=2
        )
    rising, places = np.unique(days, return_inverse=True)
    with Progress() as progress:
        progress.begin("Propagating", 1)
        evolution = evolve(model, elements, rising, on_progress=progress.reach)
    histories = evolution.histories[:, places].reshape(*like.shape, len(days), 4)
    variables = {name: ((*like.dims, "day"), histories[..., k], labels(name)) for k, name in enumerate(names)}
    for name in ("lifetime", "min_altitude"):
        variables[name] = (like.dims, getattr(evolution, name).reshape(like.shape), labels(name))
    doubts = _cautions(body, model, elements, rising[-1], evolution.min_altitude)
    coords = {**like.coords, "day": ("day", days, labels("day"))}
    return xr.Dataset(variables, coords, {"harmonics": harmonics, "frame": FRAME, "cautions": "\n".join(doubts)})


def _cautions(body: Body, model: Model, elements: np.ndarray, days: float, min_altitude: np.ndarray) -> list[str]:
    """For a sample of the orbits that were followed, with the lowest survivor among them."""
    from sweep.design.cautions import Orbits, cautions

    followed = np.flatnonzero(np.isfinite(min_altitude))
    if not (followed.size and days):
        return []
    lowest = np.where(min_altitude > 0, min_altitude, np.inf)[followed].argmin()
    some = followed[np.union1d(np.linspace(0, len(followed) - 1, _CAUTION_SAMPLE).astype(int), lowest)]
    a, e, i, raan, argp = elements[:, some]
    sentences = []
    for caution in cautions(Orbits(body, model, a, e, i, raan, argp, days, min_altitude[some]), with_resonances=False):
        k = int(caution.applies.argmax())
        sentences.append(f"{model.label}, a = {a[k]:g} km, e = {e[k]:g}, i = {i[k]:g}°: {caution.sentence(k)}")
        say_once(f"Caution for {sentences[-1]}", key=(body.name, model.label, caution.topic))
    return sentences


def _hint_if_inside(model: Model, a: Any) -> None:
    """A lazy array is not looked at."""
    if getattr(a, "chunks", None) is None and 0 < np.fmax.reduce(checked("a", a), None, initial=0) < model.surface:
        say_once(
            f"Every a is under the surface, at {model.surface:.10g} km, so every result is NaN. "
            f"a counts from the centre: for an altitude, add {model.surface:.10g}."
        )


def _convert(direction: str, given: Elements, body: Body | str, harmonics: str) -> Elements:
    model = harmonic_set(as_body(body), harmonics)
    _hint_if_inside(model, given.a)
    return Elements(*_like_a_ufunc(partial(_convert_arrays, direction, model), given._asdict(), Elements._fields))


def _convert_arrays(direction: str, model: Model, **elements: np.ndarray) -> tuple[np.ndarray, ...]:
    from sweep.theory.states import short_period

    given = np.stack(np.broadcast_arrays(*elements.values()))
    return tuple(getattr(short_period, direction)(model, given.reshape(6, -1)).reshape(given.shape))


def _like_a_ufunc(function: Callable[..., Any], given: dict[str, Any], outputs: Sequence[str]) -> Sequence[Any]:
    """Call a function of NumPy arrays on whatever the user has. Neither xarray nor dask is imported for it."""
    xr = sys.modules.get("xarray")
    on_arrays = partial(_on_arrays, function, tuple(given), len(outputs))
    if xr is None or not any(isinstance(x, xr.DataArray) for x in given.values()):
        return on_arrays(*given.values())
    results = xr.apply_ufunc(on_arrays, *given.values(), output_core_dims=[()] * len(outputs), dask="allowed")
    for name, result in zip(outputs, results, strict=True):
        result.name, result.attrs = name, labels(name)
    return results


def _on_arrays(function: Callable[..., Any], names: Sequence[str], outputs: int, *values: Any) -> tuple[Any, ...]:
    _common_shape(values)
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
    return tuple(function(**{name: checked(name, x) for name, x in zip(names, values, strict=True)}))


def _common_shape(values: Sequence[Any]) -> tuple[int, ...]:
    try:
        shapes = [tuple(1 if length != length else length for length in np.shape(x)) for x in values]  # dask: unknown
        return np.broadcast_shapes(*shapes)
    except ValueError as error:
        raise InputError(f"the elements do not broadcast: {error}. Give each its own axis, as in a[:, None].") from None
