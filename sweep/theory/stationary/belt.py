"""The stationary orbit, and the push along it.

Over one longitude λ the tesserals pull steadily along the path, and do not average out. A pull f forward raises the
orbit and so slows it: λ'' = −3 f / a. See Kaula (1966), Theory of Satellite Geodesy, section 3.6.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy import special

from sweep.gravity.body import DAY
from sweep.gravity.model import Model
from sweep.theory.rates import ground_track
from sweep.theory.rates.averaged import at_points
from sweep.theory.starts import Starts

_HIGHEST_DEGREE = 30  # the rest have faded, even a few radii out
_SHARE_OF_A_SWING = 1 / 25
_LONGEST_STEADY = 27.5  # turns of the body. At the Earth that is a month, over which the Moon's pull averages out


def sense_of_spin(model: Model) -> float:
    """1 if the body turns eastward, or else −1."""
    return float(np.sign(model.spin_rate()))


def turn_days(model: Model) -> float:
    return 360 / abs(model.spin_rate())


def tidal_angle(model: Model) -> float:
    """The third bodies' tide over n², in degrees: the scale of their short-period terms. It is 0.0014° at the Earth."""
    return float(np.degrees((model.tide + model.mean_tide) / (np.radians(model.spin_rate()) / DAY) ** 2))


def stationary_designs(model: Model, cases: Starts) -> Starts:
    """The mean circle on the equator that keeps pace with the body, with the spacecraft over each case's longitude."""
    sense, zeros = sense_of_spin(model), np.zeros(len(cases))
    a, i = mean_radius(model) + zeros, 90 - 90 * sense + zeros
    return replace(cases, a=a, e=zeros, i=i, raan=zeros, argp=zeros, mean_anomaly=sense * cases.longitude % 360)


@lru_cache(maxsize=16)
def mean_radius(model: Model) -> float:
    """The mean a, in km. At the Earth, J2 puts it 2 km above Kepler's."""
    a, i = model.a_of_revolutions(np.ones(1)), 90 - 90 * sense_of_spin(model)
    for _ in range(3):
        a = a * abs(ground_track.revs_per_day(model, at_points(model, a, 0, i, names=ground_track.NEEDS))) ** (2 / 3)
    return float(a[0])


def for_mean_elements(model: Model) -> Model:
    """Without tesserals and drag. They do nothing to the plane or to e here, and tesserals make evolution slow."""
    return replace(model.without_drag(), c=model.c[:, :1].copy(), s=model.s[:, :1].copy())


def push(model: Model, longitude: np.ndarray | float, derivative: int = 0) -> np.ndarray:
    """The eastward acceleration of the longitude, in deg/day²; or its derivative by that longitude, in degrees."""
    amplitudes = _amplitudes(model)
    orders = np.arange(len(amplitudes))
    waves = np.exp(1j * np.multiply.outer(np.radians(longitude), orders))
    return np.asarray((waves * amplitudes * (1j * np.radians(orders)) ** derivative).real.sum(axis=-1))


def stiffness(model: Model, longitude: float) -> float:
    """In 1/day²: the square of the frequency of a small swing. It is negative where an offset grows."""
    return -float(push(model, longitude, derivative=1))


def stable_longitudes(model: Model) -> np.ndarray:
    """From −180° to 180°: those toward which the push is from both sides."""
    ring = np.linspace(-180, 180, 3601)
    pushes = push(model, ring)
    k = np.flatnonzero((pushes[:-1] > 0) & (pushes[1:] <= 0))
    return ring[k] + (ring[1] - ring[0]) * pushes[k] / (pushes[k] - pushes[k + 1])


@lru_cache(maxsize=16)
def quickest_swing(model: Model) -> float:
    """The days of a swing where the belt is stiffest; inf if the set has no tesserals."""
    stiffest = float(abs(push(model, np.arange(360.0), derivative=1)).max())
    return 2 * np.pi / np.sqrt(stiffest) if stiffest else np.inf


def steady_days(model: Model) -> float:
    """Whole turns of the body, in which a drifting spacecraft feels much the same push: 27 at the Earth, 4 at Mars."""
    turns = min(_SHARE_OF_A_SWING * quickest_swing(model) / turn_days(model), _LONGEST_STEADY)
    return max(int(turns), 2) * turn_days(model)


@lru_cache(maxsize=16)
def _amplitudes(model: Model) -> np.ndarray:
    """By [order m]: the push is the real part of the sum of these, each times exp(imλ)."""
    kept = np.s_[: _HIGHEST_DEGREE + 1, : _HIGHEST_DEGREE + 1]
    coefficients = np.tril(model.c[kept] - 1j * model.s[kept])
    l, m = np.indices(coefficients.shape)
    m = np.minimum(m, l)
    norm = np.sqrt(2 * (2 * l + 1) * special.factorial(l - m) / special.factorial(l + m))
    on_the_equator = (-1.0) ** m * norm * special.lpmv(m, l, 0.0)  # without SciPy's Condon–Shortley phase
    fading = (model.radius / model.a_of_revolutions(np.ones(1))) ** l
    slopes = (1j * m * fading * on_the_equator * coefficients).sum(axis=0)  # of the potential over GM/a
    return np.asarray(np.degrees(-3 * np.radians(model.spin_rate()) ** 2) * slopes)
