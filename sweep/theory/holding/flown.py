"""A plan in unaveraged flight, as operators would fly it.

On each burn day they find the orbit's mean elements, and work out the jump from those to the plan's. Its impulses
follow within a revolution or two, each when the spacecraft comes to its place. Between the two that move z, the orbit
is off both its old and its new path. So the one that raises it comes first.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sweep.gravity.body import DAY
from sweep.gravity.model import Model
from sweep.reporting.shares import OnProgress
from sweep.theory.elements import kepler
from sweep.theory.elements.state_vectors import to_mean
from sweep.theory.evolution.burn_coordinates import coordinates_of, sense_of
from sweep.theory.flight.flying import Flight, first_states, fly, kicked
from sweep.theory.ground import Ground
from sweep.theory.holding.impulses import impulses_of
from sweep.theory.starts import Starts

_LEAST_IMPULSE = 1e-4  # m/s
_NORMAL = 2  # the index of the impulse that turns the plane

Coast = Callable[[Starts, float, float], np.ndarray]
"""It flies a start, whose state is of the first day, to the last. It gives the state then, or NaN if it falls."""


class Flown(NamedTuple):
    flight: Flight  # of one orbit
    dv: np.ndarray  # m/s, by [burn day]


def fly_held(
    model: Model,
    start: Starts,
    burn_days: np.ndarray,
    targets: np.ndarray,
    days: np.ndarray,
    ground: Ground | None,
    on_progress: OnProgress,
) -> Flown:
    """As `fly`, for one start. A day that has an impulse shows the state before it."""
    legs: list[Flight] = []

    def coast(start: Starts, first: float, last: float) -> np.ndarray:
        own = days[(days <= last) & ((days > first) if legs else True)]
        leg = fly(model, start, np.r_[own, last], first_day=first, ground=ground)
        legs.append(leg._replace(states=leg.states[:, :-1]))
        on_progress(last / days[-1])
        return leg.states[0, -1]

    dv = carry_out(model, start, burn_days, targets, days[-1], coast)
    each = Flight(*(np.concatenate(parts, axis=1 if parts[0].ndim > 1 else 0) for parts in zip(*legs, strict=True)))
    flight = Flight(
        states=np.pad(each.states, ((0, 0), (0, len(days) - each.states.shape[1]), (0, 0)), constant_values=np.nan),
        lifetime=each.lifetime[-1:],
        min_altitude=each.min_altitude.min(keepdims=True),
        max_altitude=each.max_altitude.max(keepdims=True),
        escaped=each.escaped[-1:],
        clearance=each.clearance.min(keepdims=True),
        terrain_lifetime=each.terrain_lifetime.min(keepdims=True),
    )
    return Flown(flight, dv)


def carry_out(
    model: Model, start: Starts, burn_days: np.ndarray, targets: np.ndarray, last_day: float, coast: Coast
) -> np.ndarray:
    """Coast from impulse to impulse, and then to the last day. Returns the m/s that are spent for each burn day."""
    sense, spent = float(sense_of(start.i)[0]), np.zeros(len(burn_days))
    day, state = 0.0, first_states(model, start)[0]

    def coast_to(last: float) -> bool:
        """Whether there is more to fly."""
        nonlocal day, state
        if min(last, last_day) > day or not np.isfinite(state).all():
            first, day = day, min(last, last_day)
            state = coast(replace(start, states=state[None]), first, day)
        return bool(day < last_day and np.isfinite(state).all())

    def mean_elements() -> np.ndarray:
        return to_mean(model, state[:, None], day, start.area_to_mass)[:, 0]

    for burn in np.flatnonzero(np.isfinite(targets).any(axis=1)):
        if not coast_to(burn_days[burn]):
            return spent
        now = coordinates_of(mean_elements()[:5], sense)
        angles, sizes = impulses_of(model.gm, now, np.where(np.isnan(targets[burn]), now, targets[burn]), sense)
        left = np.flatnonzero(abs(sizes) > _LEAST_IMPULSE)
        while left.size and np.isfinite(waits := _days_until(model, mean_elements(), sense, angles[left])).all():
            is_along, raises = left != _NORMAL, sizes[left] > 0
            waits[is_along & ~raises & (is_along & raises).any()] = np.inf
            impulse, left = left[waits.argmin()], np.delete(left, waits.argmin())
            if not coast_to(np.ceil((day + waits.min()) * DAY) / DAY):
                return spent
            state = _kicked(state, sizes[impulse], is_normal=impulse == _NORMAL)
            spent[burn] += abs(sizes[impulse])
    coast_to(last_day)
    return spent


def _days_until(model: Model, mean: np.ndarray, sense: float, angles: np.ndarray) -> np.ndarray:
    """Until the mean orbit next comes to each of these angles."""
    a, e, _, raan, argp, anomaly = mean
    wanted = kepler.mean_anomaly(e, angles - np.radians(argp + sense * raan))
    return (wanted - anomaly) % 360 / model.mean_motion(a)


def _kicked(state: np.ndarray, dv: float, *, is_normal: bool) -> np.ndarray:
    """By so many m/s: along the velocity; or else turning that about the radius, which leaves the speed alone."""
    x, y, z, *velocity = state
    along, normal = (0, dv / 1000) if is_normal else (dv / 1000, 0)
    return np.array([x, y, z, *kicked((x, y, z), tuple(velocity), along, normal)])
