"""`sweep.fly`."""

from typing import Any

import numpy as np
import xarray as xr

from sweep.api.propagation import along_days, checked_days, said_cautions, set_or_default
from sweep.api.ufuncs import flattened
from sweep.gravity.body import Body
from sweep.gravity.dating import dated
from sweep.gravity.harmonics import harmonic_set
from sweep.gravity.loading import as_body
from sweep.reporting.notes import say_once
from sweep.reporting.progress import Progress
from sweep.theory.elements import kepler
from sweep.theory.elements.kepler import State
from sweep.theory.elements.state_vectors import from_users_axes, to_users_axes
from sweep.theory.flight import flying


def fly(
    x: Any,
    y: Any,
    z: Any,
    vx: Any,
    vy: Any,
    vz: Any,
    *,
    days: Any,
    body: Body | str = "moon",
    harmonics: str | None = None,
    epoch: Any = None,
) -> xr.Dataset:
    """Unaveraged flight: x to vz along `day`, with each orbit's `lifetime`, `min_altitude` and `escaped`.

    States are inertial, centred on the body, and in km and km/s. With an `epoch` they are in ICRF axes, and otherwise
    in the body's own at day 0. They broadcast as the elements of `propagate` do.

    A flight ends when it meets the surface, or escapes to two Hill radii. `lifetime` is that day, or inf, and the
    states after it are NaN. Reasons to doubt the answer are logged, and kept in the attribute `cautions`.
    """
    days, body = checked_days(days), as_body(body)
    model = dated(body, harmonic_set(body, set_or_default("fly", harmonics)), epoch, days.max())
    model.check_can_evolve()
    like, given = flattened(State(x, y, z, vx, vy, vz)._asdict(), values_each=3 * 6 * len(days))  # in three copies
    starts = from_users_axes(model, given.T)
    rising, places = np.unique(days, return_inverse=True)
    with Progress() as progress:
        progress.begin("Flying", 1)
        flown = flying.fly(model, starts, rising, progress.reach)
    if np.isfinite(given).any() and not (flown.lifetime > 0).any():
        say_once(
            f"No state starts between the surface, at {model.surface:.10g} km, and the distance of escape, "
            f"{model.farthest:,.0f} km. Check the body, that states are centred on it, and that they are in km."
        )

    states = to_users_axes(model, flown.states.reshape(-1, 6)).reshape(flown.states.shape)[:, places]
    values = dict(zip(State._fields, np.moveaxis(states, -1, 0), strict=True))
    values |= {"lifetime": flown.lifetime, "min_altitude": flown.min_altitude, "escaped": flown.escaped}
    with np.errstate(all="ignore"):
        elements = kepler.from_state(model.gm, starts, np.zeros(given.shape))[:5]
    is_orbit = (elements[0] * (1 - elements[1]) >= model.surface) & (elements[1] < 1) & ~flown.escaped
    lowest = np.where(is_orbit, flown.min_altitude, np.nan)
    doubts = said_cautions(body, model, elements, rising[-1], lowest, is_flown=True)
    return along_days(like, model, days, values, "flight").assign_attrs(cautions="\n".join(doubts))
