"""`sweep.propagate`."""

from typing import Any

import numpy as np
import xarray as xr

from sweep.api.following import (
    along_days,
    checked_days,
    followed,
    model_for,
    request_for,
    said_cautions,
    said_spacecraft,
)
from sweep.api.many_epochs import read_epochs, with_own_dates
from sweep.api.spacecraft import area_argument, ready
from sweep.api.ufuncs import flattened, hint_if_inside, with_initial
from sweep.gravity.body import Body
from sweep.gravity.loading import as_body
from sweep.gravity.model import Model
from sweep.inputs.spacecraft import USUAL_CD, USUAL_CR
from sweep.theory.starts import Starts
from sweep.trust.orbits import Orbits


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
    area_to_mass: Any = None,
    cr: float = USUAL_CR,
    cd: float = USUAL_CD,
    weather: Any = None,
) -> xr.Dataset:
    """Mean a, e, i, raan and argp along `day`, NaN after impact, with each orbit's `lifetime` and `min_altitude`.

    `raan` is from the prime meridian of day 0, and the angles run on past 360°. With an `epoch` the sky is the real
    one, each day's elements are on that day's equator, and `time`, `ltan`, `beta` and `eclipse` are added.

    The elements broadcast, and so does an array of epochs: plain arrays get the dimension `orbit` (or `orbit_0`,
    `orbit_1`, ...), and DataArrays keep theirs, with `initial_` put before any that is named for an element.
    `harmonics` is "J2" by default.

    A set with `sunlight` or `drag` needs `area_to_mass`, in m²/kg, which broadcasts too. With `drag`, `lifetime` ends
    at re-entry, and `weather` is "mean", "low", "high", a CelesTrak file, or such as `dict(f107=150, ap=15)`.

    Gives a ResonanceWarning near a resonance with the body's spin. Other reasons to doubt the answer are logged. All
    are kept in the attribute `cautions`.
    """
    days, body = checked_days(days), as_body(body)
    epochs = read_epochs(epoch)
    model = model_for("propagate", body, harmonics, max(epochs.each) if epochs else epoch, days)
    model = ready(model, area_to_mass, cr, cd, weather)
    hint_if_inside(model, a)
    given = {"a": a, "e": e, "i": i, "raan": raan, "argp": argp} | area_argument(area_to_mass)
    like, numbers = flattened(given | ({"which_epoch": epochs.places} if epochs else {}), values_each=8 * len(days))
    if epochs:
        places = numbers.pop("which_epoch").astype(int)
        numbers["epoch"] = epochs.dates[places]
    starts = Starts.of(model, **numbers)

    request = request_for(model, days, is_flown=False)
    found = followed(model, starts, days, request)
    if "a" in like.dims or "a" in like.coords:
        like, found = _with_both_as(model, like, found)
    doubts = said_cautions(Orbits.of(body, model, starts, request, found))
    about = said_spacecraft(model, starts, days, found["lifetime"])
    result = along_days(like, body, model, days, found).assign_attrs(about, cautions=doubts)
    return with_own_dates(result, epochs, places.reshape(like.shape)) if epochs else result


def _with_both_as(
    model: Model, like: xr.DataArray, found: dict[str, np.ndarray]
) -> tuple[xr.DataArray, dict[str, np.ndarray]]:
    """The starts are labelled `a`. Under gravity alone that label is the whole history of a, and keeps its name."""
    if model.spacecraft_terms:
        return with_initial(like, {"a"}), found
    return like, {name: values for name, values in found.items() if name != "a"}
