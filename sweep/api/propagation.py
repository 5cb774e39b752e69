"""`sweep.propagate`."""

import warnings
from typing import Any

import numpy as np
import xarray as xr

from sweep.api.ufuncs import flattened, hint_if_inside
from sweep.errors import InputError, ResonanceWarning, quoted
from sweep.gravity.body import Body
from sweep.gravity.dating import dated, frame_attributes
from sweep.gravity.harmonics import Model, harmonic_set
from sweep.gravity.loading import as_body
from sweep.inputs import limits
from sweep.inputs.quantities import checked, labels
from sweep.reporting.notes import say_once
from sweep.reporting.progress import Progress
from sweep.theory.evolution.propagation import HISTORY, evolve
from sweep.theory.watchers.sunlight import sunlight_along
from sweep.trust.cautions import AVERAGING, RESONANCE, Orbits, cautions, resonances

_CAUTION_SAMPLE = 4  # orbits, spread over a; besides those that go lowest and highest


def propagate(
    a: Any,
    e: Any,
    i: Any,
    raan: Any,
    argp: Any,
    *,
    days: Any,
    body: Body | str = "moon",
    harmonics: str | None = None,
    epoch: Any = None,
) -> xr.Dataset:
    """Mean e, i, raan and argp along `day`, NaN after impact, with each orbit's `lifetime` and `min_altitude`.

    `raan` is from the prime meridian of day 0, and the angles run on past 360°. With an `epoch` the sky is the real
    one, each day's elements are on that day's equator, and `time`, `ltan`, `beta` and `eclipse` are added.

    The elements broadcast: plain arrays get the dimension `orbit` (or `orbit_0`, `orbit_1`, ...), and DataArrays keep
    theirs, with `initial_` put before any that is named for an element. `harmonics` is "J2" by default.

    Gives a ResonanceWarning near a resonance with the body's spin. Other reasons to doubt the answer are logged. All
    are kept in the attribute `cautions`.
    """
    days, body = checked_days(days), as_body(body)
    model = dated(body, harmonic_set(body, set_or_default("propagate", harmonics)), epoch, days.max())
    model.check_can_evolve()
    hint_if_inside(model, a)
    like, elements = flattened({"a": a, "e": e, "i": i, "raan": raan, "argp": argp}, values_each=12 * len(days))
    dropped, _ = resonances(body, model, *elements[:3])
    if dropped.applies.any():
        trouble, _ = dropped.words(int(dropped.applies.argmax()))
        warning = f"{model.label}: {trouble} Check it by unaveraged flight, with sweep.fly."
        warnings.warn(warning, ResonanceWarning, stacklevel=2)

    rising, places = np.unique(days, return_inverse=True)
    with Progress() as progress:
        progress.begin("Propagating", 1)
        evolution = evolve(model, elements, rising, on_progress=progress.reach)
    histories = dict(zip(HISTORY, np.moveaxis(evolution.histories[:, places], -1, 0), strict=True))
    if model.sky:
        histories |= sunlight_along(model, elements[0], evolution.histories[:, places], days)._asdict()
    fates = {"lifetime": evolution.lifetime, "min_altitude": evolution.min_altitude}
    doubts = said_cautions(body, model, elements, rising[-1], evolution.min_altitude)
    return along_days(like, model, days, histories | fates).assign_attrs(cautions="\n".join(doubts))


def set_or_default(function: str, harmonics: str | None) -> str:
    if harmonics is None:
        say_once(
            f"{function} is using its default of J2 alone, under which no orbit ever falls. "
            "Name the forces, as in harmonics='50x50+earth'."
        )
    return "J2" if harmonics is None else harmonics


def checked_days(given: Any) -> np.ndarray:
    days = np.atleast_1d(checked("days", given))
    if days.ndim > 1 or not days.size or not ((days >= 0) & (days <= limits.DAYS)).all():
        raise InputError(f"days = {quoted(days)} should be a list of days from 0 to the limit of {limits.DAYS:,}.")
    return days


def along_days(
    like: xr.DataArray, model: Model, days: np.ndarray, values: dict[str, np.ndarray], method: str = "mean"
) -> xr.Dataset:
    """A Dataset of values by [orbit, day] or by [orbit], with the orbits laid out as in `like`."""
    variables = {}
    for name, each in values.items():
        dims = (*like.dims, "day") if each.ndim == 2 else like.dims
        variables[name] = (dims, each.reshape(like.shape + each.shape[1:]), labels(name, method))
    coords = {**like.coords, "day": ("day", days, labels("day"))}
    if model.sky:
        coords["time"] = ("day", model.sky.time(days).astype("datetime64[ns]"), {"long_name": "date, in UTC"})
    return xr.Dataset(variables, coords, {"harmonics": model.label, **frame_attributes(model)})


def said_cautions(
    body: Body, model: Model, elements: np.ndarray, days: float, min_altitude: np.ndarray, is_flown: bool = False
) -> list[str]:
    """For a sample of the orbits that were followed, which does not depend on their order."""
    followed = np.flatnonzero(np.isfinite(min_altitude))
    if not (followed.size and days):
        return []
    followed = followed[np.lexsort(elements[::-1, followed])]
    elements, min_altitude = elements[:, followed], min_altitude[followed]
    a, e, i, _, _ = elements
    measures = a * (1 - e), -a * (1 + e), -e, np.where(min_altitude > 0, min_altitude, np.inf)
    resonant = [caution.applies.argmax() for caution in resonances(body, model, a, e, i)]
    spread = np.linspace(0, len(followed) - 1, _CAUTION_SAMPLE).astype(int)
    some = np.unique([*spread, *(measure.argmin() for measure in measures), *resonant])
    a, e, i, raan, argp = elements[:, some]
    sentences = []
    for caution in cautions(Orbits(body, model, a, e, i, raan, argp, days, min_altitude[some])):
        if is_flown and caution.topic in (AVERAGING, RESONANCE):
            continue
        k = int(caution.applies.argmax())
        sentences.append(f"{model.label}, a = {a[k]:g} km, e = {e[k]:g}, i = {i[k]:g}°: {caution.sentence(k)}")
        if caution.topic != RESONANCE:  # that one is a warning
            say_once(f"Caution for {sentences[-1]}", key=(body.name, model.label, caution.topic))
    return sentences
