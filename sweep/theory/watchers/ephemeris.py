"""The ephemeris of some orbits: where on its ellipse each craft is, and where the Sun and the neighbour are.

It is a table of equinoctial elements (Broucke and Cefola, 1972), which theory/coverage interpolates. In the mean theory
a craft goes round at its mean rate. A flight's table passes through the spacecraft itself.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sweep.gravity.body import built_in
from sweep.gravity.model import Model
from sweep.sky import table
from sweep.theory.coverage.geometry import NEIGHBOUR, SKY_COLUMNS
from sweep.theory.elements import kepler
from sweep.theory.rates.averaged import at_points
from sweep.theory.starts import Starts


@dataclass(frozen=True, eq=False)
class Ephemeris:
    """Each part is made when a watcher first needs it, and then serves them all."""

    model: Model
    starts: Starts
    days: np.ndarray
    elements: np.ndarray  # by [orbit, day, element]: five mean ones, or a flight's six osculating ones
    lifetime: np.ndarray

    @cached_property
    def lives(self) -> np.ndarray:
        """By [orbit]: the days for which it is watched. NaN if it has none."""
        lives = np.minimum(self.lifetime, self.days[-1])
        return np.where((lives > 0) & np.isfinite(self.elements[:, 0, kepler.E]), lives, np.nan)

    @cached_property
    def ellipses(self) -> np.ndarray:
        """By [orbit, day, column]. An orbit that ends keeps the last ellipse that it had."""
        return _ellipses(self)

    @cached_property
    def sky(self) -> np.ndarray:
        """By [day, column]. In the Moon's idealised sky the Earth stays over longitude 0, and there is no Sun."""
        return sky_rows(self.model, self.days)


def _ellipses(orbits: Ephemeris) -> np.ndarray:
    elements, is_flown = orbits.elements, orbits.elements.shape[2] == 6
    is_known = np.isfinite(elements).all(axis=2)
    latest = np.maximum.accumulate(np.where(is_known, np.arange(len(orbits.days)), 0), axis=1)
    a, e, i, raan, argp, *anomaly = np.moveaxis(np.take_along_axis(elements, latest[..., None], axis=1), 2, 0)

    # The first axis is carried along with the plane, and does not turn within it. This is its angle from the node.
    node_steps = kepler.nearest(np.diff(raan), 0) * np.cos(np.radians(i[:, 1:] + i[:, :-1]) / 2)
    axis = -_summed(node_steps)
    first_axis, second_axis, _ = kepler.orbit_axes(i.ravel(), raan.ravel(), axis.ravel())
    apse = argp - axis

    excess = _excess_rates(orbits)[:, None]
    rate = orbits.model.mean_motion(a) * (1 + excess)
    steps = (rate[:, 1:] + rate[:, :-1]) / 2 * np.diff(orbits.days)
    if is_flown:  # the mean rate only counts the whole turns
        flown = kepler.nearest(np.diff(apse + anomaly[0]), steps)
        steps = np.where(is_known[:, 1:] & is_known[:, :-1] & (flown > 0), flown, steps)
    else:
        a = a * (1 - excess / 2)  # the mean distance, which the same forces shift
    first = apse[:, :1] + (anomaly[0][:, :1] if is_flown else orbits.starts.mean_anomaly[:, None])

    k, h = e * np.cos(np.radians(apse)), e * np.sin(np.radians(apse))
    columns = np.broadcast_to(orbits.days, a.shape), np.radians(first + _summed(steps)), a, k, h
    axes = (vectors.reshape(*a.shape, 3) for vectors in (first_axis, second_axis))
    return np.concatenate([np.stack(columns, axis=2), *axes], axis=2)


def _summed(steps: np.ndarray) -> np.ndarray:
    """From steps by [orbit, day − 1], and 0 on the first day."""
    return np.pad(np.cumsum(steps, axis=1), ((0, 0), (1, 0)))


def _excess_rates(orbits: Ephemeris) -> np.ndarray:
    """By [orbit]: the share by which the start goes round its plane faster than √(GM/a³)."""
    model, starts = orbits.model, orbits.starts
    rates = at_points(model, starts.a, starts.e, starts.i, names=["latitude_dot", "raan_dot"])
    in_plane = rates["latitude_dot"] + rates["raan_dot"] * np.cos(np.radians(starts.i))
    return np.clip(np.nan_to_num(in_plane / model.mean_motion(starts.a) - 1), -0.5, 0.5)


def sky_rows(model: Model, days: np.ndarray) -> np.ndarray:
    if model.sky:
        return np.hstack([table.neighbour_of_day(model.sky, days), table.sun_of_day(model.sky, days)])
    primary, angles = built_in("moon").primary, np.radians(model.spin_rate() * days)
    assert primary
    rows = np.zeros((len(days), SKY_COLUMNS))
    rows[:, NEIGHBOUR : NEIGHBOUR + 2] = primary.distance * np.c_[np.cos(angles), np.sin(angles)]
    return rows
