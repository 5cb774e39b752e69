"""The formulas of the INPE report, as printed, to read beside the paper.

M. L. G. T. X. da Costa, A. F. B. A. Prado and R. Vilhena de Moraes, "Cálculo da variação dos elementos orbitais de
satélites lunares devido à distribuição não uniforme de massa da Lua", final PIBIC/CNPq report, INPE.

The slips are kept, and marked, so that the report's tables can be reproduced. For right values use `sweep.rates`.

Every function broadcasts. Lengths are in km and angles in degrees. `n` is the mean motion, and a rate comes out in
the unit that `n` went in. `radius` is the report's a_e, and the coefficients are unnormalized.
"""

from typing import Any, TypeAlias

import numpy as np

_Value: TypeAlias = Any  # a number, or any array that NumPy's ufuncs take

__all__ = [
    "argp_dot_j2",
    "argp_dot_j4",
    "argp_dot_j6",
    "critical_inclination",
    "mean_anomaly_dot_j2",
    "mean_anomaly_dot_j4",
    "mean_anomaly_dot_j6",
    "raan_dot_c22",
    "raan_dot_j2",
    "raan_dot_j4",
    "raan_dot_j6",
    "sun_sync_inclination",
]


def argp_dot_j2(a: _Value, e: _Value, i: _Value, *, n: _Value, radius: float, j2: float) -> _Value:
    """Equation 2.12, with the −3/4 that the tables use in place of the printed −3/5."""
    return n * j2 * (radius / a) ** 2 / (1 - e**2) ** 2 * (-3 / 4 + 15 / 4 * _cos(i) ** 2)


def raan_dot_j2(a: _Value, e: _Value, i: _Value, *, n: _Value, radius: float, j2: float) -> _Value:
    """Equation 2.13."""
    return -n * j2 * (radius / a) ** 2 / (1 - e**2) ** 2 * 3 / 2 * _cos(i)


def mean_anomaly_dot_j2(a: _Value, e: _Value, i: _Value, *, n: _Value, radius: float, j2: float) -> _Value:
    """Equation 2.14, the mean motion included."""
    return n + 3 * n * j2 * (radius / a) ** 2 * (-1 / 4 + 3 / 4 * _cos(i) ** 2) / (1 - e**2) ** 1.5


def critical_inclination(raan: _Value, *, j2: float, c22: float) -> _Value:
    """Equation 2.19: the prograde root, or NaN. `raan` is from the long axis, and a_e² cancels from ε and δ."""
    cos_squared = (-j2 + 6 * c22 * _cos(2 * raan)) / (5 * (-j2 + 2 * c22 * _cos(2 * raan)))
    with np.errstate(invalid="ignore"):
        return np.degrees(np.arccos(np.sqrt(cos_squared)))


def raan_dot_c22(
    a: _Value, e: _Value, i: _Value, raan: _Value, *, n: _Value, radius: float, j2: float, c22: float
) -> _Value:
    """Equation 2.23. Its C22 term is a series in e, exact at e = 0."""
    delta = c22 * radius**2
    sectorial = 3 * n * delta / (2 * a**2 * np.sqrt(1 - e**2)) * _cos(i) * (2 + 3 * e**2) * _cos(2 * raan)
    return raan_dot_j2(a, e, i, n=n, radius=radius, j2=j2) + sectorial


def sun_sync_inclination(
    a: _Value, e: _Value, raan: _Value, *, n: _Value, radius: float, j2: float, c22: float, year: float = 365.26
) -> _Value:
    """Equation 2.24, or NaN where no inclination will do. Exact at e = 0. Here `n` must be in deg/day.

    The printed constant, 1.327307409e-7, is two thirds of one turn a `year`, in rad/s.
    """
    epsilon, delta = j2 * radius**2, c22 * radius**2
    constant = 2 / 3 * 360 / year
    cosine = constant * a**2 * (1 - e**2) ** 1.5 / (n * (epsilon + delta * (-2 - e**2 + 3 * e**4) * _cos(2 * raan)))
    with np.errstate(invalid="ignore"):
        return 180 - np.degrees(np.arccos(cosine))


def argp_dot_j4(a: _Value, e: _Value, i: _Value, *, n: _Value, radius: float, j2: float, j4: float) -> _Value:
    """Equation 2.25: J2, J2² and J4."""
    s = 1 - _cos(i) ** 2
    squared = 9 / 384 * (10 * s * (76 - 89 * s) + (56 - 36 * s - 45 * s**2) * e**2)
    fourth = 15 / 32 * (16 - 62 * s + 49 * s**2 + (18 - 63 * s + 189 / 4 * s**2) * e**2)  # slip: −15/32 is right
    added = n * (radius / a) ** 4 / (1 - e**2) ** 4 * (j2**2 * squared + j4 * fourth)
    return argp_dot_j2(a, e, i, n=n, radius=radius, j2=j2) + added


def raan_dot_j4(a: _Value, e: _Value, i: _Value, *, n: _Value, radius: float, j2: float, j4: float) -> _Value:
    """Equation 2.26: J2, J2² and J4."""
    s = 1 - _cos(i) ** 2
    squared = 3 / 32 * _cos(i) * (12 - 80 * s - (4 + 15 * s) * e**2)
    fourth = 15 / 32 * _cos(i) * (4 - 7 * s) * (2 + 3 * e**2)
    added = n * (radius / a) ** 4 / (1 - e**2) ** 4 * (j2**2 * squared + j4 * fourth)
    return raan_dot_j2(a, e, i, n=n, radius=radius, j2=j2) + added


def mean_anomaly_dot_j4(a: _Value, e: _Value, i: _Value, *, n: _Value, radius: float, j2: float, j4: float) -> _Value:
    """Equation 2.27: J2, J2² and J4."""
    s = 1 - _cos(i) ** 2
    bracket = 100 * s - 131 * s**2 + (20 - 98 * s + 67 * s**2) * e**2 - (280 - 328 * s - 79 * s**2) * e**4 / 16
    squared = 9 / 96 * bracket / (1 - e**2) ** 4.5
    fourth = -45 / 128 * (8 - 40 * s + 35 * s**2) * e**2 / (1 - e**2) ** 3.5
    added = n * (radius / a) ** 4 * (j2**2 * squared + j4 * fourth)
    return mean_anomaly_dot_j2(a, e, i, n=n, radius=radius, j2=j2) + added


def argp_dot_j6(
    a: _Value, e: _Value, i: _Value, *, n: _Value, radius: float, j2: float, j4: float, j6: float
) -> _Value:
    """Equation 2.28: equation 2.25 and a J6 term."""
    s = 1 - _cos(i) ** 2
    bracket = (
        (32 - 256 * s + 516 * s**2 - 297 * s**3) / 20
        + (24 - 172 * s + 327 * s**2 - 363 * s**3) / 4 * e**2  # slip: 363/2 is right
        + (64 - 432 * s + 792 * s**2 - 429 * s**3) / 32 * e**2  # slip: e⁴ is right
    )
    added = n * j6 * (radius / a) ** 6 / (1 - e**2) ** 6 * 525 / 64 * bracket
    return argp_dot_j4(a, e, i, n=n, radius=radius, j2=j2, j4=j4) + added


def raan_dot_j6(
    a: _Value, e: _Value, i: _Value, *, n: _Value, radius: float, j2: float, j4: float, j6: float
) -> _Value:
    """Equation 2.29: equation 2.26 and a J6 term."""
    s = 1 - _cos(i) ** 2
    bracket = (8 - 36 * s + 33 * s**2) * (8 + 20 * e**2 + 15 * e**4)  # slip: 40 e² is right
    added = -n * j6 * (radius / a) ** 6 / (1 - e**2) ** 6 * 105 / 1024 * _cos(i) * bracket
    return raan_dot_j4(a, e, i, n=n, radius=radius, j2=j2, j4=j4) + added


def mean_anomaly_dot_j6(
    a: _Value, e: _Value, i: _Value, *, n: _Value, radius: float, j2: float, j4: float, j6: float
) -> _Value:
    """Equation 2.30: equation 2.27 and a J6 term."""
    s = 1 - _cos(i) ** 2
    bracket = (16 - 168 * s + 189 * s**2 - 231 * s**3) * (8 - 20 * e**2 - 15 * e**4)  # slip: 378 sin⁴i is right
    added = -n * j6 * (radius / a) ** 6 / (1 - e**2) ** 5.5 * 35 / 2048 * bracket
    return mean_anomaly_dot_j4(a, e, i, n=n, radius=radius, j2=j2, j4=j4) + added


def _cos(degrees: _Value) -> _Value:
    return np.cos(np.radians(degrees))
