"""One start, in each of the forms that a user may have to type elsewhere."""

from typing import Any

import numpy as np

from sweep.gravity.harmonics import Model
from sweep.theory.elements import kepler
from sweep.theory.elements.short_period import to_osculating
from sweep.theory.elements.state_vectors import to_users_axes, with_true_anomaly, within_a_turn

_HIGH = 1.5  # lunar radii: an a above which the Earth's plane matters more than the equator


def in_every_frame(model: Model, start: np.ndarray) -> dict[str, Any]:
    """What a solution gains, from its six mean elements as a column."""
    if not model.can_evolve:
        return {"start": None, "osculating": None, "state": None}
    osculating = to_osculating(model, start)
    state = kepler.to_state(model.gm, osculating)
    forms: dict[str, Any] = {"start": _named(start), "osculating": _named(osculating), "state": _vectors(state)}
    if model.sky:
        icrf = to_users_axes(model, state)
        forms |= {"icrf": _vectors(icrf), "icrf_elements": with_true_anomaly(model.gm, icrf[0])}
        forms["ltan"] = float(model.sky.local_time(start[kepler.RAAN, 0]))
        if model.sky.body == "moon" and start[kepler.A, 0] > _HIGH * model.surface:
            mean_ellipse = to_users_axes(model, kepler.to_state(model.gm, start))
            tilted = with_true_anomaly(model.gm, kepler.in_axes(model.sky.neighbours_plane(), mean_ellipse)[0])
            forms["earth_plane"] = {name: tilted[name] for name in ("i", "argp")}
    return forms


def _named(elements: np.ndarray) -> dict[str, float]:
    return dict(zip(kepler.Elements._fields, within_a_turn(elements)[:, 0].tolist(), strict=True))


def _vectors(states: np.ndarray) -> dict[str, list[float]]:
    return {"position": states[0, :3].tolist(), "velocity": states[0, 3:].tolist()}
