"""The limits on one orbit. Each says where a path is farthest outside it in each interval, and which way is out.

All of them are convex, or nearly. So that direction gives a cutting plane which no good path crosses.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from sweep.gravity.model import Model
from sweep.inputs.hold import Hold
from sweep.theory.clearance import passes_under
from sweep.theory.evolution.burn_coordinates import PLANE_X, PLANE_Y, Z_X, Z_Y, A, joined, to_elements
from sweep.theory.ground import lunar_ground
from sweep.theory.holding.schedule import Schedule

NAMES = ("altitude", "clearance", "ltan", "i", "longitude", "drag")
"""A longitude is kept in flight, by stationary/keeping.py.

The last is not the user's: with drag and no band, each burn day leaves a within `MADE_UP` of the start's."""

MADE_UP = 1.0  # km

_MINUTES_A_RADIAN = 720 / np.pi
_SHARE = 0.004  # of the room that a limit leaves, for its margin


class Worst(NamedTuple):
    """By [interval]."""

    sample: np.ndarray
    excess: np.ndarray  # in the limit's own unit; negative inside it
    slope: np.ndarray  # of that, by [interval, coordinate]


class Limit(NamedTuple):
    name: str
    margin: float  # plans aim this far inside it, so that their own small errors do not take them out
    worst: Callable[[np.ndarray], Worst]  # of a path


def limits_of(
    model: Model, hold: Hold, schedule: Schedule, start: np.ndarray, sense: float, *, has_a_slot: bool
) -> list[Limit]:
    """`start` has the coordinates on day 0, before any burn. With a slot, the limit on i is about the equator."""
    found = []
    if hold.altitude:
        low, high = hold.altitude
        margin = _margin_of_a_band(model, low, high, start)
        found.append(Limit("altitude", margin, partial(_band, model.surface + low, model.surface + high)))
    elif model.has_drag:
        found.append(Limit("drag", 0.1 * MADE_UP, partial(_made_up, start[A])))
    if hold.clearance is not None:
        found.append(Limit("clearance", 0.1, partial(_terrain, model.spin_rate(), schedule, sense, hold.clearance)))
    if hold.ltan:
        sun = schedule.as_path(np.radians(model.sun_turn(schedule.days)))
        nodes = to_elements(tuple(start), sense)[3] + sun
        found.append(Limit("ltan", _SHARE * hold.ltan, partial(_local_time, nodes, sense, hold.ltan)))
    if hold.i:
        middle = 0.0 if has_a_slot else float(_tilt(start, sense))
        found.append(Limit("i", _SHARE * hold.i, partial(_inclination, middle, sense, hold.i)))
    return found


def _margin_of_a_band(model: Model, low: float, high: float, start: np.ndarray) -> float:
    """In km. It costs fuel, so moving one side of the band away must not widen the margin at the other.

    Without drag, a stays as it is, and only the nearer side counts. With drag both may, so the margin follows the swing
    of the orbit's own height instead.
    """
    altitude = start[A] - model.surface
    room = start[A] * np.hypot(start[Z_X], start[Z_Y]) if model.has_drag else min(altitude - low, high - altitude)
    return min(float(np.clip(_SHARE * room, 0.06, 0.5)), 0.01 * (high - low))


def _band(lowest: float, highest: float, path: np.ndarray) -> Worst:
    """Between these radii."""
    a, e = path[..., A], np.hypot(path[..., Z_X], path[..., Z_Y])
    middle = (lowest + highest) / 2
    sample, excess, place = _at_worst(abs(a - middle) + a * e - (highest - middle), path)
    z = place[:, Z_X] + 1j * place[:, Z_Y]
    return Worst(sample, excess, joined(a=np.sign(place[:, A] - middle) + abs(z), z=place[:, A] * _unit(z)))


def _made_up(first_a: float, path: np.ndarray) -> Worst:
    change = path[:, 0, A] - first_a
    return Worst(np.zeros(len(path), int), abs(change) - MADE_UP, joined(a=np.sign(change)))


def _terrain(spin: float, schedule: Schedule, sense: float, least: float, path: np.ndarray) -> Worst:
    """Along a direction û in the plane, the orbit is at r = a (1 − |z|²) / (1 + z · û)."""
    a, e, *angles = to_elements(tuple(np.moveaxis(path, -1, 0)), sense)
    history = np.stack([a, np.minimum(e, 0.99), *np.degrees(angles)], axis=-1)
    clearance, sample, anomaly = passes_under(lunar_ground(), spin, history, schedule.times, least + 0.1)
    place = path[np.arange(len(path)), sample]
    a, z = place[:, A], place[:, Z_X] + 1j * place[:, Z_Y]
    direction, below = _unit(z) * np.exp(1j * anomaly), 1 + abs(z) * np.cos(anomaly)
    r = a * (1 - abs(z) ** 2) / below
    return Worst(sample, least - clearance, joined(a=-r / a, z=(r * direction + 2 * a * z) / below))


def _local_time(nodes: np.ndarray, sense: float, minutes: float, path: np.ndarray) -> Worst:
    """`nodes` are where the node would be, if it kept its local time."""
    raan = to_elements(tuple(np.moveaxis(path, -1, 0)), sense)[3]
    drift = np.unwrap((raan - nodes).ravel()).reshape(raan.shape) if sense else raan - nodes
    sample, excess, place = _at_worst(_MINUTES_A_RADIAN * abs(drift) - minutes, path)
    tilt = place[:, PLANE_X] + 1j * place[:, PLANE_Y]
    eastward = 1j * sense * _unit(tilt) / np.maximum(abs(tilt), 1e-3) if sense else 1j
    return Worst(
        sample, excess, joined(plane=_MINUTES_A_RADIAN * np.sign(drift[np.arange(len(sample)), sample]) * eastward)
    )


def _inclination(middle: float, sense: float, degrees: float, path: np.ndarray) -> Worst:
    change = np.degrees(_tilt(path, sense) - middle)
    sample, excess, place = _at_worst(abs(change) - degrees, path)
    steeper = _unit(place[:, PLANE_X] + 1j * place[:, PLANE_Y]) if sense else 1 + 0j
    return Worst(sample, excess, joined(plane=np.degrees(np.sign(change[np.arange(len(sample)), sample])) * steeper))


def _tilt(coordinates: np.ndarray, sense: float) -> np.ndarray:
    """The inclination; or its supplement, for a retrograde orbit near the equator."""
    return np.hypot(coordinates[..., PLANE_X], coordinates[..., PLANE_Y]) if sense else coordinates[..., PLANE_X]


def _at_worst(excess: np.ndarray, path: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """In each interval: the sample time, the excess then, and the coordinates then."""
    intervals, sample = np.arange(len(path)), excess.argmax(axis=1)
    return sample, excess[intervals, sample], path[intervals, sample]


def _unit(z: np.ndarray) -> np.ndarray:
    return np.exp(1j * np.angle(z))
