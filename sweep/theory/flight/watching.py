"""Watching one step of a flight for the surface, for the terrain, and for escape. A fraction of the step is 0 to 1."""

import numpy as np

from sweep.theory.expansion.moment import Sky, moment_at
from sweep.theory.flight import collocation
from sweep.theory.flight.collocation import Scheme, place_on
from sweep.theory.ground import PIXEL, Ground, radius_under
from sweep.theory.jit.compiling import inner
from sweep.theory.jit.lanes import LANES, load, store
from sweep.theory.jit.vectors import dot, into, store_vector

FLYING, ARRIVED, CRASHED, ESCAPED, LOST = range(5)
DAY_REACHED, STEP, LOWEST, CLEARANCE, WRITTEN, POSITION, VELOCITY = 0, 1, 2, 3, 4, 5, 8
"""The places in a flight's log, which holds all that is needed to take it up again after a pause."""

WORK_ROWS = 3


@inner
def watch_terrain(
    sky: Sky, ground: Ground, path: np.ndarray, day: float, step: float, end: float, log: np.ndarray, work: np.ndarray
) -> float:
    """Note the least clearance up to the fraction `end`, a pixel at a time. Returns the fraction of a touch, or inf."""
    least = min(_radius(path, 0.0), _radius(path, _lowest_between(path, 0.0, end)), _radius(path, end))
    if least - ground.highest >= log[CLEARANCE]:
        return np.inf
    velocity = collocation.velocity_on(path, end / 2, 1.0)
    passes = int(end * np.sqrt(dot(velocity, velocity)) / least / PIXEL / LANES) + 1
    for count in range(passes):
        for lane in range(LANES):
            work[0, lane] = end * (count + lane / LANES) / passes
        s = load(work, 0)
        store_vector(work, 0, into(moment_at(sky, day + step * s).body_axes, place_on(path, s)))
        for lane in range(LANES):
            place = work[0, lane], work[1, lane], work[2, lane]
            r = np.sqrt(dot(place, place))
            if r - ground.highest < log[CLEARANCE]:
                log[CLEARANCE] = min(log[CLEARANCE], r - radius_under(ground, place))
                if log[CLEARANCE] <= 0:
                    return end * (count + lane / LANES) / passes
    return np.inf


@inner
def watch_sphere(
    gm: float,
    scheme: Scheme,
    surface: float,
    farthest: float,
    path: np.ndarray,
    step: float,
    end: float,
    log: np.ndarray,
    radii: np.ndarray,
) -> tuple[int, float]:
    """Note the lowest point of the path up to the fraction `end`. Returns the fate, and the fraction that was flown."""
    places = place_on(path, end * load(scheme.nodes, 0))
    store(radii, 0, dot(places, places))
    nearest = 0
    for lane in range(LANES):
        nearest = lane if radii[0, lane] < radii[0, nearest] else nearest
    r = np.sqrt(radii[0, nearest])
    before = end * scheme.nodes[nearest - 1] if nearest > 0 else 0.0
    after = end * scheme.nodes[nearest + 1] if nearest < LANES - 1 else end
    # The lowest point is at an end, or else within a tenth of the step of a node. r cannot curve faster than gravity.
    deepest_dip = 2 * gm / (r * r) * (0.1 * step) ** 2
    if min(r - deepest_dip, _radius(path, end)) < log[LOWEST]:
        s = _lowest_between(path, before, after)
        s = s if _radius(path, s) < _radius(path, end) else end
        log[LOWEST] = min(log[LOWEST], _radius(path, s))
        if log[LOWEST] < surface:
            return CRASHED, _crossing(path, surface, 0.0, s)
    if _radius(path, end) > farthest:
        return ESCAPED, _crossing(path, farthest, end, 0.0)
    return FLYING, end


@inner
def _radius(path: np.ndarray, s: float) -> float:
    place = place_on(path, s)
    return np.sqrt(dot(place, place))


@inner
def _lowest_between(path: np.ndarray, low: float, high: float) -> float:
    """By bisection on the sign of the radial velocity."""
    for _ in range(20):
        middle = (low + high) / 2
        if dot(place_on(path, middle), collocation.velocity_on(path, middle, 1.0)) < 0:
            low = middle
        else:
            high = middle
    return (low + high) / 2


@inner
def _crossing(path: np.ndarray, radius: float, outside: float, inside: float) -> float:
    """Bisect between a fraction at which the path is outside a sphere and one at which it is inside."""
    for _ in range(45):
        middle = (outside + inside) / 2
        if _radius(path, middle) < radius:
            inside = middle
        else:
            outside = middle
    return inside
