"""Samples about a start, from the errors of its injection.

This is randomized quasi-Monte Carlo: the sequence of Sobol' (1967, On the distribution of points in a cube), with the
random shift of Cranley and Patterson (1976, Randomization of number theoretic methods for multiple integration). The
inverse of the normal distribution function makes the points Gaussian.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy import special
from scipy.stats import qmc

from sweep.inputs.injection import Errors
from sweep.theory.starts import Starts


@lru_cache(maxsize=2)
def _standard_draws(count: int, seed: int) -> np.ndarray:
    """Gaussian, by [a, e cos ω, e sin ω, i, raan, area; sample].

    They are Sobol's points, which fill the space more evenly than random ones. The seed shifts them all round the unit
    cube, which makes each one a fair draw. More samples only add to those of fewer.
    """
    points = qmc.Sobol(6, scramble=False).random_base2(int(np.ceil(np.log2(count))))[:count]
    return special.ndtri((points + np.random.default_rng(seed).random(6)) % 1).T


def scattered(starts: Starts, errors: Errors) -> Starts:
    """All the samples of the first start, then those of the next. Every start has the same draws."""
    each = starts.take(np.arange(len(starts)).repeat(errors.samples))
    on_a, on_e_cos, on_e_sin, on_i, on_raan, on_area = np.tile(
        _standard_draws(errors.samples, errors.seed), len(starts)
    )
    e, argp = each.e, each.argp
    if errors.e:
        z = e * np.exp(1j * np.radians(argp)) + errors.e * (on_e_cos + 1j * on_e_sin)
        e, argp = np.minimum(abs(z), 1), np.degrees(np.angle(z))

    i = each.i + errors.i * on_i
    is_past_equator = (i < 0) | (i > 180)  # the same plane, with its nodes swapped
    raan, argp = each.raan + errors.raan * on_raan + 180 * is_past_equator, argp + 180 * is_past_equator
    turned = argp - each.argp + np.where(each.i > 90, -1, 1) * (raan - each.raan)  # along an equatorial orbit
    return replace(
        each,
        a=each.a + errors.a * on_a,
        e=e,
        i=np.where(i > 180, 360 - i, abs(i)),
        raan=raan,
        argp=argp,
        mean_anomaly=np.where(each.have_slots, each.mean_anomaly - turned, each.mean_anomaly),  # still over its slot
        area_to_mass=each.area_to_mass * np.exp(errors.area_to_mass * on_area),
        is_a_scattered=starts.is_a_scattered or errors.a > 0,
    )
