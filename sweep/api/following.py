"""What `propagate` and `fly` share: from their arguments to the starts, and from what is watched to a Dataset."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sweep.api.scenes import attributes_for_pictures
from sweep.errors import InputError, ResonanceWarning, quoted
from sweep.evaluation.cases import evaluate
from sweep.gravity.body import Body
from sweep.gravity.dating import dated, frame_attributes
from sweep.gravity.equipping import spacecraft_attributes
from sweep.gravity.harmonics import harmonic_set
from sweep.gravity.model import Model
from sweep.inputs import limits
from sweep.inputs.quantities import checked
from sweep.labels import labels
from sweep.reporting.notes import say_once
from sweep.reporting.progress import Progress
from sweep.reporting.shares import OnProgress, part_of
from sweep.theory.expansion.tables.cache import is_worth_a_table
from sweep.theory.starts import Starts
from sweep.theory.watchers.request import Request
from sweep.trust.cautions import cautions
from sweep.trust.orbits import Orbits
from sweep.trust.sampling import sample
from sweep.trust.spacecraft import decay_note

_CAUTION_SAMPLE = 4  # orbits, besides the extreme ones
_ROUND_OFF = 1e-9  # km


def checked_days(given: Any) -> np.ndarray:
    days = np.atleast_1d(checked("days", given))
    if days.ndim > 1 or not days.size or not ((days >= 0) & (days <= limits.DAYS)).all():
        raise InputError(f"days = {quoted(days)} should be a list of days from 0 to the limit of {limits.DAYS:,}.")
    return days


def model_for(function: str, body: Body, harmonics: str | None, epoch: Any, days: np.ndarray) -> Model:
    if harmonics is None:
        say_once(
            f"{function} is using its default of J2 alone, under which no orbit ever falls. "
            "Name the forces, as in harmonics='50x50+earth'."
        )
    return dated(body, harmonic_set(body, "J2" if harmonics is None else harmonics), epoch, days.max())


def request_for(model: Model, days: np.ndarray, *, is_flown: bool) -> Request:
    watchers = ("history", "lighting", "fate") if model.sky and not is_flown else ("history", "fate")
    return Request(days=float(days.max()), watchers=watchers, is_flown=is_flown, history_days=np.unique(days))


def followed(model: Model, starts: Starts, days: np.ndarray, request: Request) -> dict[str, np.ndarray]:
    """Histories by [orbit, day], for days in any order, and then each orbit's fate."""
    rising, places = np.unique(days, return_inverse=True)
    with Progress() as progress:
        progress.begin("Flying" if request.is_flown else "Propagating", 1)
        found = _by_kind_of_a(model, starts, request, progress.reach)
    if not np.array_equal(rising, days):
        found |= {name: values[:, places] for name, values in found.items() if values.ndim == 2}
    return found


def _by_kind_of_a(model: Model, starts: Starts, request: Request, on_progress: OnProgress) -> dict[str, np.ndarray]:
    """An a in whole metres was typed, and gets the field's table for itself. Any other is likely a random draw, and
    shares its neighbours'. So an orbit's own a settles its digits, and its company does not."""
    is_drawn = abs(starts.a - starts.a.round(3)) > _ROUND_OFF
    if request.is_flown or not (is_drawn.any() and is_worth_a_table(model, request.days)):
        return evaluate(model, starts, request, on_progress).watched
    drawn, typed, share = np.flatnonzero(is_drawn), np.flatnonzero(~is_drawn), float(is_drawn.mean())
    scattered = replace(starts.take(drawn), is_a_scattered=True)
    first = evaluate(model, scattered, request, part_of(on_progress, 0, share)).watched
    if not typed.size:
        return first
    second = evaluate(model, starts.take(typed), request, part_of(on_progress, share, 1 - share)).watched
    places = np.argsort(np.r_[drawn, typed])
    return {name: np.concatenate([first[name], second[name]])[places] for name in first}


def along_days(
    like: xr.DataArray,
    body: Body,
    model: Model,
    days: np.ndarray,
    values: Mapping[str, np.ndarray],
    method: str = "mean",
) -> xr.Dataset:
    """A Dataset of values by [orbit, day] or by [orbit], with the orbits laid out as in `like`."""
    variables, has_air = {}, bool(model.reentry)
    for name, each in values.items():
        dims = (*like.dims, "day") if each.ndim == 2 else like.dims
        variables[name] = (dims, each.reshape(like.shape + each.shape[1:]), labels(name, method, has_air=has_air))
    coords = {**like.coords, "day": ("day", days, labels("day"))}
    if model.sky:
        coords["time"] = ("day", model.sky.time(days).astype("datetime64[ns]"), {"long_name": "date, in UTC"})
    return xr.Dataset(
        variables, coords, {"harmonics": model.label, **frame_attributes(model), **attributes_for_pictures(body, model)}
    )


def said_spacecraft(model: Model, starts: Starts, days: np.ndarray, lifetime: np.ndarray) -> dict[str, Any]:
    """The attributes on the spacecraft and its air. If any orbit re-enters, how roughly that is known is logged."""
    attributes = spacecraft_attributes(
        model, starts.epoch.min(initial=np.inf), starts.epoch.max(initial=-np.inf) + days.max()
    )
    if model.has_drag and np.isfinite(lifetime).any():
        attributes["notes"] = decay_note(model, attributes.get("weather", ""), "sweep.orbit gives the range.")
        say_once(attributes["notes"])
    return attributes


def said_cautions(orbits: Orbits) -> str:
    """For a sample of those that were followed, which have a `min_altitude`. Each is logged, or is a warning."""
    assert orbits.min_altitude is not None
    if not orbits.days:
        return ""
    orbits = orbits.take(np.flatnonzero(np.isfinite(orbits.min_altitude)))
    some, label, sentences = orbits.take(sample(orbits, _CAUTION_SAMPLE)), orbits.model.label, []
    for caution in cautions(some):
        k = int(caution.applies.argmax())
        sentences.append(f"{label}, a = {some.a[k]:g} km, e = {some.e[k]:g}, i = {some.i[k]:g}°: {caution.sentence(k)}")
        if caution.kind == "resonance":
            warning = f"{label}: {caution.words(k)[0]} Check it by unaveraged flight, with sweep.fly."
            warnings.warn(warning, ResonanceWarning, stacklevel=3)
        else:
            say_once(f"Caution for {sentences[-1]}", key=(orbits.body.name, label, caution.topic))
    return "\n".join(sentences)
