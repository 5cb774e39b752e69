"""Mean elements in time, with the body turning under the orbit."""

from functools import cache
from typing import NamedTuple

import numpy as np

from sweep.gravity.harmonics import Model
from sweep.theory.drift import Forces
from sweep.theory.kepler import orbit_axes
from sweep.theory.rates import at_points
from sweep.theory.series import series_of
from sweep.theory.stepper import Tableau, integrate

_TOLERANCE = 1e-11  # error in each step, in e and in radians
_TOLERANCE_WITH_TESSERALS = 1e-7  # above order 4, whose fast, small terms set the step


class Evolution(NamedTuple):
    histories: np.ndarray  # [orbit, day, (e, i, raan, argp)]; NaN after impact
    lifetime: np.ndarray  # days; inf for a survivor
    min_altitude: np.ndarray  # km


def evolve(model: Model, elements: np.ndarray, days: np.ndarray, with_histories: bool = True) -> Evolution:
    """Follow the orbits elements[(a, e, i, raan, argp), orbit] through `days`, which rise from 0 or later."""
    histories = np.full((elements.shape[1], len(days) * with_histories, 4), np.nan)
    lifetime, min_altitude = np.full((2, elements.shape[1]), np.nan)
    valid = (elements[0] * (1 - elements[1]) >= model.surface) & np.isfinite(elements).all(axis=0)
    if not valid.any():
        return Evolution(histories, lifetime, min_altitude)
    a, e, i, raan, argp = elements[:, valid]
    series = series_of(model, True, True)
    if series.order or series.highest_k:
        paths, fates = histories[valid], np.empty((len(a), 2))
        apse, _, normal = orbit_axes(i, raan, argp)
        vectors = np.sqrt(1 - e * e)[:, None] * normal, e[:, None] * apse
        orbits = np.column_stack(
            [*vectors, a, 1 - model.surface / a, _longest_step(model, a), *np.radians([raan, argp])]
        )
        tolerance = _TOLERANCE_WITH_TESSERALS if model.order > 4 else _TOLERANCE
        integrate(Forces.of(model), _dormand_prince(), tolerance, orbits, np.array(days, float), paths, fates)
        paths[..., 1:] = np.degrees(paths[..., 1:])
        lifetime[valid], highest_e = fates.T
    else:  # no rate depends on an angle, so the elements follow straight lines
        rates = at_points(model, a, e, i, names=["raan_dot", "argp_dot"])
        slopes = np.column_stack([0 * e, 0 * i, rates["raan_dot"], rates["argp_dot"]])
        paths = elements[1:, valid].T[:, None] + slopes[:, None] * days[: histories.shape[1], None]
        lifetime[valid], highest_e = np.inf, e
    histories[valid] = paths
    min_altitude[valid] = np.where(np.isfinite(lifetime[valid]), 0, a * (1 - highest_e) - model.surface)
    return Evolution(histories, lifetime, min_altitude)


def _longest_step(model: Model, a: np.ndarray) -> np.ndarray:
    """Days in which no angle turns far, so that no step can skip a whole cycle and still look right."""
    n = model.mean_motion(a)
    field = 3 * np.sqrt(5) * np.hypot(model.c, model.s).max() * (model.radius / a) ** 2
    fastest = n * (field + 3 * model.tide * a**3 / model.gm) + (abs(model.spin_rate()) if model.turns else 0)
    return np.minimum(30 / fastest, 100)


@cache
def _dormand_prince() -> Tableau:
    from scipy.integrate import RK45

    weights = np.zeros((7, 7))
    weights[:6, :5], weights[6, :6] = RK45.A, RK45.B
    return Tableau(weights, np.r_[RK45.C, 1], RK45.E, np.ascontiguousarray(RK45.P))
