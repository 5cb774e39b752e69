"""The odds of a start, given the errors of its injection. Samples about it are followed in just the same way.

This is a Monte Carlo dispersion analysis.
"""

from dataclasses import replace

import numpy as np

from sweep.gravity.model import Model
from sweep.inputs.injection import Errors
from sweep.reporting.shares import OnProgress
from sweep.theory.batches import batches
from sweep.theory.elements import kepler
from sweep.theory.scatter import scattered
from sweep.theory.starts import Starts
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Arrays, Track, osculating_of

_SAMPLES_AT_ONCE = 50_000  # or those of one start
_PERFECT = {"lifetime": np.inf, "min_altitude": np.inf, "hold_dv": 0.0}


def sample_times(model: Model, request: Request) -> None:
    return None


def watch(track: Track, request: Request) -> Arrays:
    """A start that is itself underground has NaN. With `band_days`, the periapsis is by [orbit, day] too."""
    errors = request.table(Errors)
    valid = np.flatnonzero(track.starts.are_above(track.model.surface))
    found: Arrays = {}
    for some, report in batches(len(valid), 1, track.on_progress, max(_SAMPLES_AT_ONCE // errors.samples, 1)):
        samples = _followed_samples(track, track.starts.take(valid[some]), request, report)
        for name, values in _summed_up(samples).items():
            found.setdefault(name, np.full((len(track.starts), *values.shape[1:]), np.nan))[valid[some]] = values
    return found


def _followed_samples(track: Track, starts: Starts, request: Request, on_progress: OnProgress) -> Arrays:
    """Each is by [start, sample, ...]. One that is injected underground has crashed on day 0."""
    errors = request.table(Errors)
    left_out = errors.samples - (request.first_samples or errors.samples)
    errors = errors.model_copy(update={"samples": errors.samples - left_out})
    has_band = request.band_days is not None
    watchers: tuple[str, ...] = ("fate", "fuel") if request.hold else ("fate",)
    if has_band:
        watchers += ("history",)
    own = replace(
        request,
        watchers=watchers,
        explains=False,
        tables={},
        variants={},
        history_days=request.band_days,
        are_samples=True,
    )
    found = track.follow(track.model, scattered(starts, errors), own, on_progress)

    samples = {name: np.nan_to_num(found[name], nan=0.0, posinf=np.inf) for name in ("lifetime", "min_altitude")}
    if request.hold:
        samples["hold_dv"] = np.nan_to_num(found["hold_dv"], nan=np.inf)
    if has_band:
        samples["periapsis"] = np.nan_to_num(_periapsis(track.model, found, own) - track.model.surface)
    samples = {name: x.reshape(len(starts), errors.samples, *x.shape[1:]) for name, x in samples.items()}
    if not left_out:
        return samples
    return {name: np.pad(x, ((0, 0), (0, left_out)), constant_values=_PERFECT[name]) for name, x in samples.items()}


def _periapsis(model: Model, history: Arrays, request: Request) -> np.ndarray:
    """Its radius, by [orbit, day]. That of a flight is osculating."""
    if not request.is_flown:
        return np.asarray(history["a"] * (1 - history["e"]))
    assert request.history_days is not None
    states = np.stack([history[name] for name in kepler.State._fields], axis=-1)
    elements = osculating_of(model, states, request.history_days)
    return np.asarray(elements[..., kepler.A] * (1 - elements[..., kepler.E]))


def _summed_up(samples: Arrays) -> Arrays:
    found = {"survival": np.mean(samples["lifetime"] == np.inf, axis=1)}
    found["lifetime_p05"], found["lifetime_p95"] = _percentiles(samples["lifetime"])
    found["min_altitude_p05"], _ = _percentiles(samples["min_altitude"])
    if "hold_dv" in samples:
        _, found["hold_dv_p95"] = _percentiles(samples["hold_dv"])
    if "periapsis" in samples:
        found["periapsis_p05"], found["periapsis_p95"] = _percentiles(samples["periapsis"])
    return found


def _percentiles(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The 5th and the 95th, along the samples: the last that are left, once a twentieth is taken off each end.

    Each is a sample's own value, so inf is no trouble. And `lifetime_p05` is inf just when `survival` reaches 0.95.
    """
    ordered, taken_off = np.sort(values, axis=1), values.shape[1] // 20
    return ordered[:, taken_off], ordered[:, -1 - taken_off]
