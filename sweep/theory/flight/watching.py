"""Watching one step of a flight for the surface, the terrain, escape, and a force that switches.

A fraction of the step runs from 0 to 1.

This is event location on the collocation polynomial, which is the step's dense output: see Hairer, Nørsett and Wanner
(1993, Solving Ordinary Differential Equations I). Crossings are found by bisection, and extremes and the terrain by
sampling.
"""

import numpy as np

from sweep.theory.expansion.moment import moment_at
from sweep.theory.flight import collocation
from sweep.theory.flight.collocation import place_on
from sweep.theory.forces import Forces, switches
from sweep.theory.ground import PIXEL, Ground, radius_under
from sweep.theory.jit.compiling import inlined, inner
from sweep.theory.jit.lanes import LANES, load, sqrt, store
from sweep.theory.jit.vectors import dot, into, store_vector

FLYING, ENDED, ESCAPED, LOST = range(4)
DAY_REACHED, STEP, TO_SWITCH, WRITTEN, LOWEST, HIGHEST, CLEARANCE, IMPACT, TOUCH, KICKED = range(10)
POSITION, VELOCITY, LOG = 10, 13, 16
"""The places in a flight's log, which holds all that is needed to take it up again after a pause; and its length.

IMPACT is the day on which it meets the sphere, and TOUCH the terrain. Each is inf until then. TO_SWITCH is inf,
unless the next step is to end where a force switches. KICKED counts the impulses that have been made."""

WORK_ROWS = 3

_NEAR_AN_END = 0.01  # of a step. No node is so near, so a switch there is as good as on the end
_EVENLY = np.linspace(0, 1, LANES)


@inner
def first_switch(forces: Forces, path: np.ndarray, day: float, step: float, work: np.ndarray) -> float:
    """The fraction at which a force first goes on or off, or inf. Each round refines one gap between samples."""
    first, last = _NEAR_AN_END, 1 - _NEAR_AN_END
    for _ in range(4):
        s = first + (last - first) * load(_EVENLY, 0)
        store(work, 0, s)
        moment = moment_at(forces.sky, forces.own, day + step * s)
        store(work, 1, switches(forces, moment, into(moment.body_axes, place_on(path, s))))
        lane = 1
        while lane < LANES and (work[1, lane] > 0) == (work[1, 0] > 0):
            lane += 1
        if lane == LANES:
            return np.inf
        first, last = work[0, lane - 1], work[0, lane]
    return (first + last) / 2


@inner
def watch_terrain(
    forces: Forces,
    ground: Ground,
    path: np.ndarray,
    step: float,
    end: float,
    log: np.ndarray,
    work: np.ndarray,
) -> float:
    """Note the least clearance up to the fraction `end`, a pixel at a time. Returns the fraction of a touch, or inf."""
    least = min(_radius(path, 0.0), _radius(path, _turning_point(path, -1.0, 0.0, end, work)), _radius(path, end))
    if least - ground.highest >= log[CLEARANCE]:
        return np.inf
    velocity = collocation.velocity_on(path, end / 2, 1.0)
    passes = int(end * np.sqrt(dot(velocity, velocity)) / least / PIXEL / LANES) + 1
    for count in range(passes):
        for lane in range(LANES):
            work[0, lane] = end * (count + lane / LANES) / passes
        s = load(work, 0)
        moment = moment_at(forces.sky, forces.own, log[DAY_REACHED] + step * s)
        store_vector(work, 0, into(moment.body_axes, place_on(path, s)))
        for lane in range(LANES):
            place = work[0, lane], work[1, lane], work[2, lane]
            r = np.sqrt(dot(place, place))
            if r - ground.highest < log[CLEARANCE]:
                log[CLEARANCE] = min(log[CLEARANCE], r - radius_under(ground, place))
                if log[CLEARANCE] <= 0:
                    return end * (count + lane / LANES) / passes
    return np.inf


@inlined
def watch_height(
    gm: float,
    side: float,
    path: np.ndarray,
    step: float,
    end: float,
    log: np.ndarray,
    radii: np.ndarray,
) -> float:
    """Note the lowest point up to the fraction `end`, for a `side` of −1, or the highest, for +1.

    Returns its fraction, if it is a new record; or else NaN.
    """
    record = HIGHEST if side > 0 else LOWEST
    places = place_on(path, end * load(_EVENLY, 0))
    store(radii, 0, side * sqrt(dot(places, places)))
    best, least = 0, radii[0, 0]
    for lane in range(1, LANES):
        best, least = lane if radii[0, lane] > radii[0, best] else best, min(least, radii[0, lane])

    # The point is within a tenth of the step of a sample. r cannot curve faster than gravity, nor go farther between
    # two samples than it does over all eight.
    sampled = radii[0, best]
    unseen = min(2 * gm / (sampled * sampled) * (0.1 * step) ** 2, sampled - least)
    if sampled + unseen <= side * log[record]:
        return np.nan
    s = _turning_point(path, side, end * _EVENLY[max(best - 1, 0)], end * _EVENLY[min(best + 1, LANES - 1)], radii)
    found = side * _radius(path, s)
    if not found > sampled:
        s, found = end * _EVENLY[best], sampled
    if found <= side * log[record]:
        return np.nan
    log[record] = side * found
    return s


@inner
def escape(path: np.ndarray, farthest: float, end: float) -> float:
    """The fraction at which the path passes this radius, if it has by `end`; or else inf."""
    return crossing(path, farthest, end, 0.0) if _radius(path, end) > farthest else np.inf


@inner
def _radius(path: np.ndarray, s: float) -> float:
    place = place_on(path, s)
    return np.sqrt(dot(place, place))


@inner
def _turning_point(path: np.ndarray, side: float, low: float, high: float, work: np.ndarray) -> float:
    """The lowest or the highest point between two fractions: where the radial velocity changes its sign.

    Each round narrows that down to one gap between the lanes, and the last ends with a straight line.
    """
    before = after = 0.0
    for _ in range(2):
        s = low + (high - low) * load(_EVENLY, 0)
        store(work, 0, side * dot(place_on(path, s), collocation.velocity_on(path, s, 1.0)))
        lane = 1
        while lane < LANES and not work[0, lane - 1] > 0 >= work[0, lane]:
            lane += 1
        if lane == LANES:
            return high if work[0, LANES - 1] > 0 else low
        before, after = work[0, lane - 1], work[0, lane]
        low, high = low + (high - low) * _EVENLY[lane - 1], low + (high - low) * _EVENLY[lane]
    return low + (high - low) * before / (before - after)


@inner
def crossing(path: np.ndarray, radius: float, outside: float, inside: float) -> float:
    """Bisect between a fraction at which the path is outside a sphere and one at which it is inside."""
    for _ in range(45):
        middle = (outside + inside) / 2
        if _radius(path, middle) < radius:
            inside = middle
        else:
            outside = middle
    return inside
