"""The eccentricity factor of the averaged potential, G_lk(e) = ⟨(a/r)^(l+1) cos kf⟩, exact in e.

Every G here is multiplied by (1 − e)^l, to go with (R / periapsis)^l. Then nothing overflows at any degree.
"""

import math

import numpy as np

from sweep.theory.expansion.inclination_functions import flushed
from sweep.theory.jit.compiling import compiled

ALMOST_CIRCULAR = 1e-240
"""The e that stands for 0. A rate then comes out as its limit, or else huge."""

TIDE_DEGREE = -3
"""The tide's potential grows as r², which makes it a harmonic of this degree in all but its angular factor."""


@compiled
def fill_harmonic_tables(out: np.ndarray, first: np.ndarray, count: np.ndarray, eccentricities: np.ndarray) -> None:
    """Fill out[table, e, term] for the field's degrees, with terms laid out as in `fill_angle_tables`.

    The moments ⟨(1 + e cos f)^n cos kf⟩ / (1 + e)^n rise in n by a recurrence with positive terms only.
    """
    degree = len(count) - 1
    lower, upper = np.empty(degree + 3), np.empty(degree + 3)  # n = l − 2 and l − 1, at index k + 1
    for j in range(len(eccentricities)):
        e = max(eccentricities[j], ALMOST_CIRCULAR)
        eta, shrink = math.sqrt((1 - e) * (1 + e)), 1 / (1 + e)
        lower.fill(0.0)
        upper.fill(0.0)
        upper[1] = 1.0
        for l in range(2, degree + 1):
            lower, upper = upper, lower
            for k in range(l):
                moment = (lower[k + 1] + 0.5 * e * (lower[k] + lower[k + 2])) * shrink
                upper[k + 1] = moment if moment > 1e-280 else 0.0
            upper[0] = upper[2]
            side = 0.5 * (l - 1) * eta * shrink**2
            for t in range(count[l]):
                k = l % 2 + 2 * t
                g = eta * shrink * upper[k + 1]
                slope = side * (lower[k] + lower[k + 2]) + (2 * l - 1) * e / eta**2 * g
                lagrange_factors(out, j, first[l] + t, l, e, eta, g, slope, side * (lower[k] - lower[k + 2]))


@compiled
def fill_tide_tables(out: np.ndarray, first: int, count: int, eccentricities: np.ndarray) -> None:
    """The same for the tide, where G is ⟨(r/a)²⟩ for k = 0 and ⟨(r/a)² cos 2f⟩ for k = 2."""
    for j in range(len(eccentricities)):
        e = max(eccentricities[j], ALMOST_CIRCULAR)
        eta, scale = math.sqrt((1 - e) * (1 + e)), 1 / (1 - e) ** 3
        lagrange_factors(out, j, first, TIDE_DEGREE, e, eta, (1 + 1.5 * e * e) * scale, 3 * e * scale, 0.0)
        if count > 1:
            lagrange_factors(out, j, first + 1, TIDE_DEGREE, e, eta, 2.5 * e * e * scale, 5 * e * scale, 5 * e * scale)


@compiled
def lagrange_factors(
    out: np.ndarray, j: int, term: int, l: int, e: float, eta: float, g: float, slope: float, k_g_over_e: float
) -> None:
    """Lagrange's equations for one term: the factors of ė, of the plane's turning, of ϖ̇, of Ṁ, and of Ṁ + ϖ̇."""
    apse = eta * slope / e
    out[0, j, term] = flushed(-eta * k_g_over_e * (math.pi / 180))
    out[1, j, term] = flushed(g / eta)
    out[2, j, term] = flushed(apse)
    out[3, j, term] = flushed(2 * (l + 1) * g - eta * apse)
    out[4, j, term] = flushed(2 * (l + 1) * g + eta * e * slope / (1 + eta))
