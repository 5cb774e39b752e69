"""`sweep.propagate`."""

from dataclasses import replace
from typing import Any

import xarray as xr

from sweep.api.following import along_days, checked_days, followed, model_for, said_cautions
from sweep.api.many_epochs import read_epochs, with_own_dates
from sweep.api.ufuncs import flattened, hint_if_inside
from sweep.gravity.body import Body
from sweep.gravity.loading import as_body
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
) -> xr.Dataset:
    """Mean e, i, raan and argp along `day`, NaN after impact, with each orbit's `lifetime` and `min_altitude`.

    `raan` is from the prime meridian of day 0, and the angles run on past 360°. With an `epoch` the sky is the real
    one, each day's elements are on that day's equator, and `time`, `ltan`, `beta` and `eclipse` are added.

    The elements broadcast, and so does an array of epochs: plain arrays get the dimension `orbit` (or `orbit_0`,
    `orbit_1`, ...), and DataArrays keep theirs, with `initial_` put before any that is named for an element.
    `harmonics` is "J2" by default.

    Gives a ResonanceWarning near a resonance with the body's spin. Other reasons to doubt the answer are logged. All
    are kept in the attribute `cautions`.
    """
    days, body = checked_days(days), as_body(body)
    epochs = read_epochs(epoch)
    model = model_for("propagate", body, harmonics, max(epochs.each) if epochs else epoch, days)
    hint_if_inside(model, a)
    given = {"a": a, "e": e, "i": i, "raan": raan, "argp": argp} | ({"which_epoch": epochs.places} if epochs else {})
    like, numbers = flattened(given, values_each=8 * len(days))
    starts, places = Starts.of(model, *numbers[:5]), numbers[-1]
    if epochs:
        starts = replace(starts, epoch=epochs.dates[places.astype(int)])

    found = followed(model, starts, days, is_flown=False)
    del found["a"]  # which is the start's
    doubts = said_cautions(Orbits.of(body, model, starts, days.max(), found["min_altitude"]), is_flown=False)
    result = along_days(like, model, days, found).assign_attrs(cautions=doubts)
    return with_own_dates(result, epochs, places.astype(int).reshape(like.shape)) if epochs else result
