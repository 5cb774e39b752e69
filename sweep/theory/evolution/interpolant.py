"""An orbit within one step of the stepper.

A `curve` is by [state, power]: each of the six numbers of the state as a polynomial in s, the fraction of the step.
"""

import math

import numpy as np

from sweep.theory.evolution.equations import ECCENTRICITY, MOMENTUM
from sweep.theory.expansion.moment import Sky, into_axes_of_day
from sweep.theory.jit.compiling import inner
from sweep.theory.jit.vectors import Vector, cross, dot, scaled

CURVE_TERMS = 5

_LOOKS = 8  # at the eccentricity within each step


@inner
def _at(curve: np.ndarray, k: int, s: float) -> float:
    return curve[k, 0] + s * (curve[k, 1] + s * (curve[k, 2] + s * (curve[k, 3] + s * curve[k, 4])))


@inner
def _vector_at(curve: np.ndarray, first: int, s: float) -> Vector:
    return _at(curve, first, s), _at(curve, first + 1, s), _at(curve, first + 2, s)


@inner
def _e_squared(curve: np.ndarray, s: float) -> float:
    vector = _vector_at(curve, ECCENTRICITY, s)
    return dot(vector, vector)


@inner
def highest_e(curve: np.ndarray, limit: float) -> tuple[float, float]:
    """The highest e in the step, and the fraction of it at which e first passes `limit`, or inf.

    e² is looked at in even steps. Where three looks show a peak, a parabola finds its top, so a brief dip counts.
    """
    gap = 1 / _LOOKS
    before, here = _e_squared(curve, -gap), _e_squared(curve, 0.0)
    highest = 0.0
    for look in range(_LOOKS + 1):
        s = look * gap
        after = _e_squared(curve, s + gap)
        peak, peak_at = here, s
        curvature = 2 * here - before - after
        if before <= here >= after and curvature > 0 and here <= limit * limit:
            peak_at = min(max(s + gap * (after - before) / (2 * curvature), 0.0), 1.0)
            peak = max(here, _e_squared(curve, peak_at))
        if peak > limit * limit:
            return limit, _first_passing(curve, limit, max(s - gap, 0.0), peak_at)
        highest = max(highest, peak)
        before, here = here, after
    return math.sqrt(highest), np.inf


@inner
def _first_passing(curve: np.ndarray, limit: float, below: float, above: float) -> float:
    """Bisect between a fraction at which e is below the limit and one at which it is above."""
    for _ in range(40):
        middle = (below + above) / 2
        if _e_squared(curve, middle) > limit * limit:
            above = middle
        else:
            below = middle
    return above


@inner
def elements_at(
    curve: np.ndarray, s: float, sky: Sky, day: float, raan: float, argp: float
) -> tuple[float, float, float, float]:
    """e, i, Ω and ω in radians, in the axes of `day`, which is the day at s.

    The angles carry on from the given ones without a jump, and hold where they are undefined.
    """
    momentum = into_axes_of_day(sky, day, _vector_at(curve, MOMENTUM, s))
    vector = into_axes_of_day(sky, day, _vector_at(curve, ECCENTRICITY, s))
    normal = scaled(1 / math.sqrt(dot(momentum, momentum)), momentum)
    sin_i, e = math.hypot(normal[0], normal[1]), math.sqrt(dot(vector, vector))
    if sin_i > 1e-13:
        raan = _nearest(math.atan2(normal[0], -normal[1]), raan)
    else:
        sin_i = 0.0
    node = (math.cos(raan), math.sin(raan), 0.0)
    if e > 1e-14:
        argp = _nearest(math.atan2(dot(vector, cross(normal, node)), dot(vector, node)), argp)
    else:
        e = 0.0
    return e, math.atan2(sin_i, normal[2]), raan, argp


@inner
def _nearest(angle: float, previous: float) -> float:
    return angle + 2 * math.pi * np.rint((previous - angle) / (2 * math.pi))
