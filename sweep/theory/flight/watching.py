"""Watching one step of a flight for the surface, the terrain, escape, and a force that switches.

A fraction of the step runs from 0 to 1.

This is event location on the collocation polynomial, which is the step's dense output: see Hairer, Nørsett and Wanner
(1993, Solving Ordinary Differential Equations I). Crossings and extremes are found by bisection, and the terrain by
sampling.
"""

import numpy as np

from sweep.theory.expansion.moment import moment_at
from sweep.theory.flight import collocation
from sweep.theory.flight.collocation import Scheme, place_on
from sweep.theory.forces import Forces, switches
from sweep.theory.ground import PIXEL, Ground, radius_under
from sweep.theory.jit.compiling import inner
from sweep.theory.jit.lanes import LANES, load, store
from sweep.theory.jit.vectors import dot, into, store_vector

FLYING, ENDED, ESCAPED, LOST = range(4)
DAY_REACHED, STEP, TO_SWITCH, WRITTEN, LOWEST, HIGHEST, CLEARANCE, IMPACT, TOUCH, KICKED = range(10)
POSITION, VELOCITY, LOG = 10, 13, 16
"""The places in a flight's log, which holds all that is needed to take it up again after a pause; and its length.

IMPACT is the day on which it meets the sphere, and TOUCH the terrain. Each is inf until then. TO_SWITCH is inf,
unless the next step is to end where a force switches. KICKED counts the impulses that have been made."""

WORK_ROWS = 3

_NEAR_AN_END = 0.01  # of a step. No node is so near, so a switch there is as good as on the end


@inner
def first_switch(forces: Forces, path: np.ndarray, day: float, step: float, work: np.ndarray) -> float:
    """The fraction at which a force first goes on or off, or inf. Each round refines one gap between samples."""
    first, last = _NEAR_AN_END, 1 - _NEAR_AN_END
    for _ in range(4):
        for lane in range(LANES):
            work[0, lane] = first + (last - first) * lane / (LANES - 1)
        s = load(work, 0)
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
    least = min(_radius(path, 0.0), _radius(path, _turning_point(path, -1.0, 0.0, end)), _radius(path, end))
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


@inner
def watch_height(
    gm: float,
    scheme: Scheme,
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
    places = place_on(path, end * load(scheme.nodes, 0))
    store(radii, 0, dot(places, places))
    best = 0
    for lane in range(LANES):
        best = lane if side * radii[0, lane] > side * radii[0, best] else best

    # The point is at an end, or else within a tenth of the step of a node. r cannot curve faster than gravity.
    r, at_end = np.sqrt(radii[0, best]), _radius(path, end)
    unseen = 2 * gm / (r * r) * (0.1 * step) ** 2
    if max(side * r + unseen, side * at_end) <= side * log[record]:
        return np.nan
    before = end * scheme.nodes[best - 1] if best > 0 else 0.0
    after = end * scheme.nodes[best + 1] if best < LANES - 1 else end
    s = _turning_point(path, side, before, after)
    s = s if side * _radius(path, s) > side * at_end else end
    if side * _radius(path, s) <= side * log[record]:
        return np.nan
    log[record] = _radius(path, s)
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
def _turning_point(path: np.ndarray, side: float, low: float, high: float) -> float:
    """The lowest or the highest point between two fractions, by bisection on the sign of the radial velocity.

    The lowest decides an impact, so it is found more finely.
    """
    for _ in range(20 if side < 0 else 8):
        middle = (low + high) / 2
        if side * dot(place_on(path, middle), collocation.velocity_on(path, middle, 1.0)) > 0:
            low = middle
        else:
            high = middle
    return (low + high) / 2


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
