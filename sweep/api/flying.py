"""`sweep.fly`."""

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
from sweep.api.scenes import ground_track_of
from sweep.api.spacecraft import area_argument, ready
from sweep.api.ufuncs import flattened, with_initial
from sweep.errors import InputError, quoted
from sweep.gravity.body import Body
from sweep.gravity.loading import as_body
from sweep.inputs.spacecraft import USUAL_CD, USUAL_CR
from sweep.labels import labels
from sweep.reporting.notes import say_once
from sweep.theory.elements.kepler import State
from sweep.theory.elements.subpoints import Subpoint
from sweep.theory.starts import Starts
from sweep.trust.orbits import Orbits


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
    area_to_mass: Any = None,
    cr: float = USUAL_CR,
    cd: float = USUAL_CD,
    weather: Any = None,
    ground_track: bool = False,
) -> xr.Dataset:
    """Unaveraged flight: x to vz along `day`, with each orbit's `lifetime`, `min_altitude` and `escaped`.

    States are inertial, centred on the body, and in km and km/s. With an `epoch` they are in ICRF axes, and otherwise
    in the body's own at day 0. They and the spacecraft are taken as in `propagate`.

    A flight ends when it meets the surface, re-enters, or escapes to two Hill radii. `lifetime` is that day, or inf,
    and the states after it are NaN. Reasons to doubt the answer are logged, and kept in the attribute `cautions`.

    `ground_track` adds the `latitude` and the east `longitude` under the spacecraft, and its `altitude`. At the Earth
    and Mars they are geodetic, on the ellipsoid.
    """
    days, body = checked_days(days), as_body(body)
    model = ready(model_for("fly", body, harmonics, epoch, days), area_to_mass, cr, cd, weather)
    if not isinstance(ground_track, bool | np.bool_):
        raise InputError(f"ground_track = {quoted(ground_track)} is neither True nor False. Give one of those.")
    if ground_track:
        model.spin_rate()  # which a body of the user's own may lack
    given = State(x, y, z, vx, vy, vz)._asdict() | area_argument(area_to_mass)
    like, numbers = flattened(given, values_each=6 * len(days))
    states = np.stack([numbers.pop(name) for name in State._fields])
    starts = Starts.of_states(model, states.T, **numbers)
    request = request_for(model, days, is_flown=True)
    found = followed(model, starts, days, request)
    if np.isfinite(states).any() and not (found["lifetime"] > 0).any():
        say_once(
            f"No state starts between the surface, at {model.surface:.10g} km, and the distance of escape, "
            f"{model.farthest:,.0f} km. Check the body, that states are centred on it, and that they are in km."
        )

    is_orbit = starts.are_above(model.surface) & (starts.e < 1) & ~found["escaped"]
    lowest = np.where(is_orbit, found["min_altitude"], np.nan)
    doubts = said_cautions(Orbits.of(body, model, starts, request, min_altitude=lowest))
    about = said_spacecraft(model, starts, days, found["lifetime"])
    if not ground_track:
        return along_days(like, body, model, days, found, "flight").assign_attrs(about, cautions=doubts)
    found |= ground_track_of(model, np.stack([found[name] for name in State._fields], axis=2), days)._asdict()
    result = along_days(with_initial(like, {*Subpoint._fields}), body, model, days, found, "flight")
    result["altitude"].attrs = labels("height")
    return result.assign_attrs(about, cautions=doubts)
