"""All that is asked of orbits that are followed, from as few propagations as will do.

One propagation gives the lifetime, the clearance and the sunlight. Only an orbit that passes under the sphere, over
low ground, is followed twice. Keeping changes the orbit, so it needs its own.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sweep.gravity.harmonics import Model
from sweep.reporting.shares import OnProgress, no_progress
from sweep.theory.elements import kepler
from sweep.theory.elements.state_vectors import to_users_axes
from sweep.theory.evolution.propagation import evolve
from sweep.theory.flight.flying import Flight, fly_from_mean
from sweep.theory.ground import lunar_ground
from sweep.theory.watchers.clearance import LOOK_DAYS, Closest, closest_passes
from sweep.theory.watchers.keeping import keeping
from sweep.theory.watchers.sunlight import sunlight_along

Arrays = dict[str, np.ndarray]

_SUN_LOOKS = 10  # the Sun is looked at on every so many of the terrain's days
_ROWS_AT_ONCE = 400_000  # of histories, so that memory does not grow with the number of orbits


class Asked(NamedTuple):
    days: float
    fate: bool = True  # lifetime and min_altitude
    terrain: bool = False
    sunlight: bool = False
    keep_every: float | None = None  # if keeping is asked for
    is_flown: bool = False

    def looks(self) -> tuple[np.ndarray, slice]:
        """The days on which the orbit is looked at, and those of them that are for the Sun."""
        if not (self.sunlight or (self.terrain and not self.is_flown)):
            return np.array([self.days]), slice(0)
        every = _SUN_LOOKS if self.terrain and not self.is_flown else 1
        count = every * int(np.ceil(self.days / (_SUN_LOOKS * LOOK_DAYS)))
        return np.linspace(0, self.days, count + 1), slice(None, None, every)


def fates(model: Model, elements: np.ndarray, asked: Asked, on_progress: OnProgress = no_progress) -> Arrays:
    """The variables by name, each by [orbit]. `elements` are (a, e, i, raan, argp) by [element, orbit]."""
    count, batches = elements.shape[1], []
    if asked.fate or asked.terrain or asked.sunlight:
        size = max(_ROWS_AT_ONCE // len(asked.looks()[0]), 8)
        for first in range(0, count, size):

            def reach(share: float, first: int = first) -> object:
                return on_progress((first + share * min(size, count - first)) / count)

            follow = _flown if asked.is_flown else _evolved
            batches.append(follow(model, elements[:, first : first + size], asked, reach))
    found = {name: np.concatenate([batch[name] for batch in batches]) for name in (batches[0] if batches else ())}
    if asked.keep_every:
        found |= keeping(model, elements, asked.days, asked.keep_every, on_progress)._asdict()
    return found


def _evolved(model: Model, elements: np.ndarray, asked: Asked, on_progress: OnProgress) -> Arrays:
    days, for_the_sun = asked.looks()
    histories, lifetime, min_altitude = evolve(model, elements, days, len(days) > 1, on_progress)
    found = {"lifetime": lifetime, "min_altitude": min_altitude}
    if asked.sunlight:
        found |= _sunlight(model, elements[0], histories[:, for_the_sun], days[for_the_sun])
    if asked.terrain:
        ground = lunar_ground()
        closest = np.array(closest_passes(ground, model.spin_rate(), elements[0], histories, days))
        if (goes_on := np.isfinite(lifetime) & (closest[0] > 0)).any():
            below = evolve(replace(model, surface=ground.lowest - 1), elements[:, goes_on], days, True, on_progress)
            closest[:, goes_on] = closest_passes(ground, model.spin_rate(), elements[0, goes_on], below.histories, days)
            unseen = np.flatnonzero(goes_on)[np.isfinite(below.lifetime)]  # it can fall right through between looks
            closest[0, unseen] = 0
        found |= _terrain(closest[0], closest[1])
        found |= {f"closest_{name}": values for name, values in zip(Closest._fields, closest, strict=True)}
    return found


def _flown(model: Model, elements: np.ndarray, asked: Asked, on_progress: OnProgress) -> Arrays:
    days, found = asked.looks()[0], Arrays()
    flight = fly_from_mean(model, elements, days, on_progress, lunar_ground() if asked.terrain else None)
    if asked.terrain:
        found |= _terrain(flight.clearance.copy(), flight.lifetime)
        found["terrain_lifetime"] = np.where(flight.escaped, flight.lifetime, found["terrain_lifetime"])
        if (asked.fate or asked.sunlight) and (differs := (flight.clearance == 0) | (flight.min_altitude == 0)).any():
            for whole, part in zip(flight, fly_from_mean(model, elements[:, differs], days, on_progress), strict=True):
                whole[differs] = part
    if asked.sunlight:
        found |= _sunlight(model, elements[0], _osculating_histories(model, flight, days), days)
    return found | {"lifetime": flight.lifetime, "min_altitude": flight.min_altitude, "escaped": flight.escaped}


def _osculating_histories(model: Model, flight: Flight, days: np.ndarray) -> np.ndarray:
    assert model.sky
    axes = np.tile(model.sky.axes_of_day(days), (len(flight.states), 1, 1))
    states = kepler.in_axes(axes, to_users_axes(model, flight.states.reshape(-1, 6)))
    with np.errstate(all="ignore"):
        elements = kepler.from_state(model.gm, states, np.zeros((6, len(states))))[1:5]
    return np.where(elements[0] < 1, elements, np.nan).T.reshape(len(flight.states), len(days), 4)


def _terrain(clearance: np.ndarray, day: np.ndarray) -> Arrays:
    return {
        "min_clearance": clearance,
        "terrain_lifetime": np.select([clearance > 0, clearance == 0], [np.inf, day], np.nan),
    }


def _sunlight(model: Model, a: np.ndarray, histories: np.ndarray, days: np.ndarray) -> Arrays:
    """Over the days that each orbit lasts. The local time is counted on round the clock."""
    sunlight = sunlight_along(model, a, histories, days)
    steps = (np.diff(sunlight.ltan, prepend=sunlight.ltan[:, :1]) + 12) % 24 - 12
    drift = 60 * np.fmax.reduce(abs(np.cumsum(steps, axis=1)), axis=1)
    return {"max_eclipse": np.fmax.reduce(sunlight.eclipse, axis=1), "ltan_drift": drift}
