"""Where a flight is over the ground: its offset from a slot, and its plane."""

import math

import numpy as np

from sweep.gravity.model import Model
from sweep.theory.expansion.moment import Sky, axes_of_day, sky_of
from sweep.theory.jit.compiling import compiled
from sweep.theory.jit.vectors import Vector, cross, dot, into
from sweep.theory.stationary.belt import sense_of_spin


class Slot:
    """An east longitude, in degrees, from the model's epoch up to a last day."""

    def __init__(self, model: Model, longitude: float, last_day: float) -> None:
        self._sky, self._own = sky_of(model, last_day)
        self._longitude, self._spin, self._sense = float(longitude), model.spin_rate(), sense_of_spin(model)

    def east(self, days: np.ndarray, states: np.ndarray, which: np.ndarray | None = None) -> np.ndarray:
        """Degrees east of it, from −180 to 180, for states[day, 6] in users' axes; or only for these indices."""
        which = np.arange(len(days)) if which is None else which
        days, states = np.ascontiguousarray(days), np.ascontiguousarray(states)
        return _east_of(self._sky, self._own, self._longitude, days, states, which)

    def offsets(self, days: np.ndarray, states: np.ndarray, which: np.ndarray | None = None) -> np.ndarray:
        """The same angles, counted the way that the body turns."""
        return self._sense * self.east(days, states, which)

    def plane(self, day: float, state: np.ndarray) -> complex:
        """The osculating one, as the equatorial plane coordinates of evolution/burn_coordinates.py."""
        x, y, z = _momentum(self._sky, self._own, day, state)
        return complex(-y, self._sense * x) / abs(z)

    def angle(self, day: float) -> float:
        """In radians, from 0 to 2π: where the slot is in the axes of that day, counted along the path."""
        return math.radians(self._sense * (self._longitude + self._spin * day) % 360)


def farthest(offsets: np.ndarray) -> float:
    """The largest size of offsets at nearly even times. Each peak is refined by a parabola. NaN are passed over."""
    size = abs(offsets[np.isfinite(offsets)])
    if not len(size):
        return np.nan
    before, at, after = size[:-2], size[1:-1], size[2:]
    is_peak = (at > before) & (at >= after)
    before, at, after = before[is_peak], at[is_peak], after[is_peak]
    peaks = at + (after - before) ** 2 / (8 * (2 * at - before - after))
    return float(min(peaks.max(initial=size.max()), 180))


@compiled
def _east_of(
    sky: Sky, own: np.ndarray, longitude: float, days: np.ndarray, states: np.ndarray, which: np.ndarray
) -> np.ndarray:
    east = np.empty(len(which))
    for k in range(len(which)):
        n = which[k]
        x, y, _ = axes_of_day(sky, own, 0, days[n])
        place = states[n, 0], states[n, 1], states[n, 2]
        turns = np.arctan2(dot(y, place), dot(x, place)) / (2 * np.pi) - sky.turns_a_day * days[n] - longitude / 360
        east[k] = 360 * (turns - np.rint(turns))
    return east


@compiled
def _momentum(sky: Sky, own: np.ndarray, day: float, state: np.ndarray) -> Vector:
    """In the axes of that day."""
    return into(axes_of_day(sky, own, 0, day), cross((state[0], state[1], state[2]), (state[3], state[4], state[5])))
