"""Where ellipses pass through the body's shadow, which is taken as a cylinder.

Let u be the angle in the orbit's plane from midnight, w its sine, and β the Sun's height above the plane. The orbit is
in shadow where |u| < 90° and r √(sin² β + w² cos² β) < R. With 1/r = (1 + e cos f) / p, that is where

    depth(w) = (R / p) (1 + e cos f) − √(sin² β + w² cos² β)

is above 0. It is not so at w = ±1, since the orbit is above ground. So a point inside is found, and then each edge.

This is the cylindrical shadow model. Entry and exit are usually found as roots of a quartic in cos f (Escobal, 1965,
Methods of Orbit Determination). Bisection is used instead, since every lane can then take the same steps.
"""

import math
from typing import NamedTuple

import numpy as np

from sweep.theory.jit.compiling import inner
from sweep.theory.jit.lanes import LANES, Lanes, bits_above, if_above, load, spread, sqrt, store

_SAMPLES, _CLIMBS, _HALVINGS = 9, 10, 14

WORK_ROWS = 2


class Arc(NamedTuple):
    """In eccentric anomaly. If the orbit misses the shadow, it leaves where it enters."""

    cos_in: Lanes
    sin_in: Lanes
    cos_out: Lanes
    sin_out: Lanes
    length: Lanes  # radians


class _Shadow(NamedTuple):
    radius_over_p: Lanes
    e: Lanes
    cos_midnight: Lanes  # of its true anomaly
    sin_midnight: Lanes
    cos_beta_squared: Lanes


@inner
def shadow_arc(radius_over_a: Lanes, e: Lanes, along: Lanes, beside: Lanes, work: np.ndarray) -> Arc:
    """`along` and `beside` are the Sun's direction: toward periapsis, and a quarter turn on from it."""
    cos_beta = sqrt(along * along + beside * beside + 1e-30)
    shadow = _Shadow(radius_over_a / (1.0 - e * e), e, -along / cos_beta, -beside / cos_beta, cos_beta * cos_beta)
    inside, depth = _inside(shadow)
    entry = leaving = inside
    if bits_above(depth, 0.0):
        entry, leaving = _edges(shadow, inside)
    cos_in, sin_in = _eccentric_anomaly(shadow, if_above(depth, 0.0, entry, inside))
    cos_out, sin_out = _eccentric_anomaly(shadow, if_above(depth, 0.0, leaving, inside))

    # The angle of minus the turn from one to the other is its length less half a turn.
    store(work, 0, -(cos_out * cos_in + sin_out * sin_in))
    store(work, 1, -(sin_out * cos_in - cos_out * sin_in))
    for lane in range(LANES):
        work[0, lane] = math.pi + math.atan2(work[1, lane], work[0, lane])
    return Arc(cos_in, sin_in, cos_out, sin_out, if_above(depth, 0.0, load(work, 0), 0.0))


@inner
def _true_anomaly(shadow: _Shadow, w: Lanes) -> tuple[Lanes, Lanes]:
    """Its cosine and sine."""
    cos_u = sqrt(1.0 - w * w)
    return shadow.cos_midnight * cos_u - shadow.sin_midnight * w, shadow.sin_midnight * cos_u + shadow.cos_midnight * w


@inner
def _eccentric_anomaly(shadow: _Shadow, w: Lanes) -> tuple[Lanes, Lanes]:
    (cos, sin), e = _true_anomaly(shadow, w), shadow.e
    return (e + cos) / (1.0 + e * cos), sqrt(1.0 - e * e) * sin / (1.0 + e * cos)


@inner
def _depth(shadow: _Shadow, w: Lanes) -> Lanes:
    cos, _ = _true_anomaly(shadow, w)
    return shadow.radius_over_p * (1.0 + shadow.e * cos) - sqrt(1.0 + 1e-15 - shadow.cos_beta_squared * (1.0 - w * w))


@inner
def _inside(shadow: _Shadow) -> tuple[Lanes, Lanes]:
    """A w and its depth, which is above 0 if any is. Midnight will mostly do, or else show that there is no shadow."""
    at_midnight = _depth(shadow, spread(0.0))
    at_most = shadow.radius_over_p * (1.0 + shadow.e) - sqrt(1.0 + 1e-15 - shadow.cos_beta_squared)
    doubt = if_above(at_midnight, 0.0, 0.0, at_most)
    if not bits_above(doubt, 0.0):
        return spread(0.0), at_midnight
    peak, depth = _peak(shadow)
    return if_above(doubt, 0.0, peak, 0.0), if_above(doubt, 0.0, depth, at_midnight)


@inner
def _peak(shadow: _Shadow) -> tuple[Lanes, Lanes]:
    """Its w and its depth: the best of a few samples, and then a climb in ever shorter steps."""
    best, gap = (spread(0.0), spread(-np.inf)), 2 / _SAMPLES
    for sample in range(_SAMPLES):
        best = _deeper(shadow, best, spread((sample + 0.5) * gap - 1))
    for _ in range(_CLIMBS):
        gap, middle = gap / 2, best[0]
        best = _deeper(shadow, _deeper(shadow, best, middle - gap), middle + gap)
    return best


@inner
def _deeper(shadow: _Shadow, best: tuple[Lanes, Lanes], w: Lanes) -> tuple[Lanes, Lanes]:
    """A w beyond ±1 has a depth of NaN, and so is not taken."""
    depth = _depth(shadow, w)
    return if_above(depth, best[1], w, best[0]), if_above(depth, best[1], depth, best[1])


_Bracket = tuple[Lanes, Lanes]  # a w that is inside the shadow, and one that is outside


@inner
def _edges(shadow: _Shadow, inside: Lanes) -> tuple[Lanes, Lanes]:
    """By bisection, and then a straight line, which makes them smooth. Side by side, the two take the time of one."""
    before, after = (inside, spread(-1.0)), (inside, spread(1.0))
    for _ in range(_HALVINGS):
        before, after = _halved(shadow, before), _halved(shadow, after)
    return _zero_within(shadow, before), _zero_within(shadow, after)


@inner
def _halved(shadow: _Shadow, bracket: _Bracket) -> _Bracket:
    """The depth has the sign of the difference between the squares of its two parts, which spares a root."""
    inside, outside = bracket
    w = 0.5 * (inside + outside)
    reach = shadow.radius_over_p * (1.0 + shadow.e * _true_anomaly(shadow, w)[0])
    excess = reach * reach - (1.0 + 1e-15 - shadow.cos_beta_squared * (1.0 - w * w))
    return if_above(excess, 0.0, w, inside), if_above(excess, 0.0, outside, w)


@inner
def _zero_within(shadow: _Shadow, bracket: _Bracket) -> Lanes:
    inside, outside = bracket
    at_inside, at_outside = _depth(shadow, inside), _depth(shadow, outside)
    return if_above(at_outside, -1e-300, outside, inside + (outside - inside) * at_inside / (at_inside - at_outside))
