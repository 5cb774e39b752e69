"""Mean elements to states and back. Both are by [number, orbit].

States are in the axes that users give and get: the ICRF if the set has a real sky, or else the body's own at day 0.
"""

import numpy as np

from sweep.gravity.model import Model
from sweep.theory.elements import kepler, short_period
from sweep.theory.elements.kepler import RAAN, A, E
from sweep.theory.elements.short_period import Areas

_ECCENTRIC = 0.1  # below this e, one state of SGP4 gives the mean a to 0.7 km


def from_mean(model: Model, mean: np.ndarray, areas: Areas = None) -> np.ndarray:
    """The osculating states of mean elements at day 0, by [number, orbit], in km and km/s."""
    return to_users_axes(model, kepler.to_state(model.gm, short_period.to_osculating(model, mean, areas=areas))).T


def to_mean(model: Model, states: np.ndarray, days: np.ndarray | float = 0, areas: Areas = None) -> np.ndarray:
    """The mean elements of states on these days, each in the axes of its day. The angles are from 0° to 360°."""
    turn = np.zeros(states.shape)  # of the body since day 0, as a change of the elements
    turn[RAAN] = (model.spin or 0) * days if model.turns or model.sky else 0
    of_day = kepler.in_axes(model.sky.axes_of_day(days), states.T) if model.sky else states.T
    with np.errstate(all="ignore"):
        osculating = kepler.from_state(model.gm, of_day, 0 * turn)
    return within_a_turn(short_period.to_mean(model, osculating - turn, days, areas) + turn)


def with_own_a(mean: np.ndarray, own_a: float) -> np.ndarray:
    """For the mean elements of a state from SGP4, given its element set's own a. They are changed in place.

    SGP4's short-period terms are cut short in e. So near the perigee of an eccentric orbit its speed, and the a that
    follows from it, can be off by over 100 km, though the height of perigee is right. There the set's own a is taken.
    """
    eccentric, periapsis = mean[E] > _ECCENTRIC, mean[A] * (1 - mean[E])
    mean[A, eccentric], mean[E, eccentric] = own_a, 1 - periapsis[eccentric] / own_a
    return mean


def to_users_axes(model: Model, states: np.ndarray) -> np.ndarray:
    """From the body's axes at day 0. Here, and in the inverse, states are by [orbit, 6]."""
    return kepler.in_axes(model.sky.body_axes().T, states) if model.sky else states


def from_users_axes(model: Model, states: np.ndarray) -> np.ndarray:
    return kepler.in_axes(model.sky.body_axes(), states) if model.sky else states


def within_a_turn(elements: np.ndarray) -> np.ndarray:
    """With Ω, ω and M from 0° to 360°. Round-off just below 0 becomes 0."""
    return np.vstack([elements[:RAAN], np.round(elements[RAAN:], 12) % 360])


def with_true_anomaly(gm: float, state: np.ndarray) -> dict[str, float]:
    """The osculating elements of one state in its own axes, by name, with both anomalies."""
    elements = within_a_turn(kepler.from_state(gm, state[None], np.zeros((6, 1))))
    true_anomaly = np.degrees(kepler.true_anomaly(elements[kepler.E], elements[kepler.MEAN_ANOMALY])) % 360
    names = (*kepler.Elements._fields, "true_anomaly")
    return dict(zip(names, np.r_[elements[:, 0], true_anomaly].tolist(), strict=True))
