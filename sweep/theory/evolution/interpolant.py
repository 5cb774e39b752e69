"""An orbit within one step of the stepper.

A `curve` is by [state, power]: each of the seven numbers of the state as a polynomial in s, the fraction of the step.

This is the dense output of the Dormand–Prince pair: see tableau.py. Extremes are refined by parabolic interpolation,
and crossings by bisection.
"""

import math

import numpy as np

from sweep.theory.evolution.equations import ECCENTRICITY, MOMENTUM, SIZE
from sweep.theory.jit.compiling import inner
from sweep.theory.jit.lanes import LANES, Lanes, lane_array, load, sqrt, store
from sweep.theory.jit.vectors import Axes, Vector, cross, dot, into, scaled

CURVE_TERMS = 5

MeanElements = tuple[float, float, float, float, float]
"""a, e, i, Ω and ω, in km and radians."""

_FRACTIONS, _PERIAPSIS, _APOAPSIS = range(3)  # the rows of `samples`
_GAP = 1 / (LANES - 1)


def make_samples() -> np.ndarray:
    """Room for the apsides at eight even fractions of a step. Here the lanes are those fractions, and not orbits."""
    samples = lane_array(3)
    samples[_FRACTIONS] = np.arange(LANES) * _GAP
    return samples


@inner
def _at(curve: np.ndarray, k: int, s: Lanes) -> Lanes:
    """`s` is a float, or lanes."""
    return curve[k, 0] + s * (curve[k, 1] + s * (curve[k, 2] + s * (curve[k, 3] + s * curve[k, 4])))


@inner
def _vector_at(curve: np.ndarray, first: int, s: Lanes) -> Vector:
    return _at(curve, first, s), _at(curve, first + 1, s), _at(curve, first + 2, s)


@inner
def _apsis(curve: np.ndarray, side: float, s: float) -> float:
    """The radius of periapsis, for a `side` of −1, or of apoapsis, for +1."""
    vector = _vector_at(curve, ECCENTRICITY, s)
    return _at(curve, SIZE, s) * (1 + side * math.sqrt(dot(vector, vector)))


@inner
def extremes(curve: np.ndarray, end: float, samples: np.ndarray) -> tuple[float, float, float]:
    """Up to the fraction `end`: the lowest periapsis and its fraction, and the highest apoapsis. They are radii."""
    s = end * load(samples, _FRACTIONS)
    vector, a = _vector_at(curve, ECCENTRICITY, s), _at(curve, SIZE, s)
    e = sqrt(dot(vector, vector))
    store(samples, _PERIAPSIS, a * (1.0 - e))
    store(samples, _APOAPSIS, a * (1.0 + e))
    lowest, lowest_at = _farthest(curve, -1.0, end, samples[_PERIAPSIS])
    highest, _ = _farthest(curve, 1.0, end, samples[_APOAPSIS])
    return lowest, lowest_at, highest


@inner
def _farthest(curve: np.ndarray, side: float, end: float, radii: np.ndarray) -> tuple[float, float]:
    """The extreme of one apsis, and its fraction. A parabola about the best sample finds even a brief dip."""
    best = 0
    for sample in range(1, LANES):
        best = sample if side * radii[sample] > side * radii[best] else best
    middle = min(max(best, 1), LANES - 2)
    before, here, after = radii[middle - 1], radii[middle], radii[middle + 1]
    curvature = 2 * here - before - after
    if side * curvature > 0:
        top = (middle + (after - before) / (2 * curvature)) * _GAP
        if 0 < top < 1:
            radius = _apsis(curve, side, top * end)
            if side * radius > side * radii[best]:
                return radius, top * end
    return radii[best], best * _GAP * end


@inner
def first_below(curve: np.ndarray, radius: float, below: float) -> float:
    """The fraction at which periapsis first comes under a radius, given one at which it is."""
    above = 0.0
    while above + _GAP < below and _apsis(curve, -1.0, above + _GAP) >= radius:
        above += _GAP
    below = min(below, above + _GAP)
    for _ in range(40):
        middle = (above + below) / 2
        if _apsis(curve, -1.0, middle) < radius:
            below = middle
        else:
            above = middle
    return below


@inner
def elements_at(curve: np.ndarray, s: float, axes: Axes, raan: float, argp: float) -> MeanElements:
    """In the given axes. The angles carry on from the given ones without a jump, and hold where they are undefined."""
    momentum = into(axes, _vector_at(curve, MOMENTUM, s))
    vector = into(axes, _vector_at(curve, ECCENTRICITY, s))
    normal = scaled(1 / math.sqrt(dot(momentum, momentum)), momentum)
    sin_i, e = math.sqrt(normal[0] * normal[0] + normal[1] * normal[1]), math.sqrt(dot(vector, vector))
    if sin_i > 1e-13:
        node = -normal[1] / sin_i, normal[0] / sin_i, 0.0
        raan = nearest_turn(math.atan2(normal[0], -normal[1]), raan)
    else:
        node, sin_i = (math.cos(raan), math.sin(raan), 0.0), 0.0
    if e > 1e-14:
        argp = nearest_turn(math.atan2(dot(vector, cross(normal, node)), dot(vector, node)), argp)
    else:
        e = 0.0
    return _at(curve, SIZE, s), e, math.atan2(sin_i, normal[2]), raan, argp


@inner
def nearest_turn(angle: float, previous: float) -> float:
    return angle + 2 * math.pi * np.rint((previous - angle) / (2 * math.pi))
