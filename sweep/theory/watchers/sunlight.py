"""The Sun's geometry on mean orbits: its height above the plane, and the time spent in the body's shadow."""

from typing import NamedTuple

import numpy as np

from sweep.gravity.harmonics import Model
from sweep.theory.elements.kepler import orbit_axes
from sweep.theory.jit.compiling import compiled, inner

_LOOKS = 24  # round the orbit, for the deepest point of the shadow


class Sunlight(NamedTuple):
    """Each is by [orbit, day]."""

    ltan: np.ndarray  # the mean local solar time of the ascending node, in hours
    beta: np.ndarray  # the Sun's angle above the plane, in degrees
    eclipse: np.ndarray  # minutes of each revolution in the body's shadow, which is taken as a cylinder


def sunlight_along(model: Model, histories: np.ndarray, days: np.ndarray) -> Sunlight:
    """For a set in the real sky. `histories` are by [orbit, day, (a, e, i, raan, argp)]."""
    assert model.sky
    shape = histories.shape[:2]
    a, e, i, raan, argp = np.ascontiguousarray(histories.reshape(-1, 5).T)
    sun = model.sky.sun(days)
    toward = np.tile(sun / np.linalg.norm(sun, axis=-1, keepdims=True), (len(histories), 1))
    along, beside, above = (np.vecdot(toward, axis) for axis in orbit_axes(i, raan, argp))
    share = np.empty(len(e))
    _fill_shadow_share(share, model.surface / a, e, along, beside)
    minutes_a_revolution = 360 * 1440 / model.mean_motion(a)
    eclipse = np.where(np.isnan(e), np.nan, share * minutes_a_revolution).reshape(shape)
    beta = np.degrees(np.arcsin(np.clip(above, -1, 1))).reshape(shape)
    return Sunlight(model.sky.local_time(raan.reshape(shape), days), beta, eclipse)


@compiled
def _fill_shadow_share(
    out: np.ndarray, radius: np.ndarray, e: np.ndarray, along: np.ndarray, beside: np.ndarray
) -> None:
    for k in range(len(out)):
        out[k] = _shadow_share(radius[k], e[k], along[k], beside[k])


@inner
def _shadow_share(radius: float, e: float, along: float, beside: float) -> float:
    """The share of a revolution in shadow. `radius` is the body's, over a; the last two give the Sun in the plane.

    Let u be the angle in the plane from midnight, and c the cosine of the Sun's height. The orbit is in shadow where
    |u| < 90° and r √(1 − c² cos² u) < radius. With 1/r = (1 + e cos f) / p, that is where

        depth(u) = (radius / p) (1 + e cos f) − √(1 − c² cos² u)

    is above 0. It is not so at u = ±90°, since the orbit is above ground. So its peak is found, and then each edge.
    """
    midnight = np.arctan2(-beside, -along)  # as a true anomaly
    shadow = (radius / (1 - e * e), e, midnight, along * along + beside * beside)
    peak, gap = 0.0, np.pi / _LOOKS
    for look in range(_LOOKS):
        u = (look + 0.5) * gap - np.pi / 2
        peak = u if _depth(shadow, u) > _depth(shadow, peak) else peak
    for _ in range(14):  # climb, in ever shorter steps, until in shadow
        if _depth(shadow, peak) > 0:
            enter, leave = _edge(shadow, peak, -np.pi / 2), _edge(shadow, peak, np.pi / 2)
            return (_mean_anomaly(e, midnight + leave) - _mean_anomaly(e, midnight + enter)) / (2 * np.pi)
        gap /= 2
        for u in (peak - gap, peak + gap):
            peak = u if _depth(shadow, u) > _depth(shadow, peak) else peak
    return 0.0


@inner
def _depth(shadow: tuple[float, float, float, float], u: float) -> float:
    radius_over_p, e, midnight, cos_beta_squared = shadow
    return radius_over_p * (1 + e * np.cos(midnight + u)) - np.sqrt(max(1 - cos_beta_squared * np.cos(u) ** 2, 0.0))


@inner
def _edge(shadow: tuple[float, float, float, float], inside: float, outside: float) -> float:
    """By false position, with the Illinois rule: an end that is kept twice has its value halved."""
    at_inside, at_outside = _depth(shadow, inside), min(_depth(shadow, outside), -1e-15)
    u, last_side = inside, 0
    for _ in range(60):
        before, u = u, (inside * at_outside - outside * at_inside) / (at_outside - at_inside)
        depth = _depth(shadow, u)
        if abs(u - before) < 1e-10:
            break
        if depth > 0:
            at_outside *= 0.5 if last_side > 0 else 1
            inside, at_inside, last_side = u, depth, 1
        else:
            at_inside *= 0.5 if last_side < 0 else 1
            outside, at_outside, last_side = u, depth, -1
    return u


@inner
def _mean_anomaly(e: float, true_anomaly: float) -> float:
    """In radians, running on without a jump."""
    ratio = e / (1 + np.sqrt(1 - e * e))
    eccentric = true_anomaly - 2 * np.arctan2(ratio * np.sin(true_anomaly), 1 + ratio * np.cos(true_anomaly))
    return eccentric - e * np.sin(eccentric)
