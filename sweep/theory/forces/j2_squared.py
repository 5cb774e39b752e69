"""`J2^2`: the second-order part of J2's potential, averaged over the mean anomaly.

With η = √(1 − e²), s = sin i and c = cos i, it is a sum of five terms:

    (GM/a) J2² (R/a)⁴ Σ (e s)^k h(η) P(c²) cos kω

    k   h(η)                           P(c²)
    0   15/128 η⁻⁵                     1 − 18/5 c² + c⁴
    0   3/32 η⁻⁶                       (1 − 3c²)²
    0   −15/128 η⁻⁷                    1 − 2c² − 7c⁴
    2   3/64 η⁻⁷                       1 − 15c²
    2   3/16 η⁻⁷ (1 + 2η) / (1 + η)²   1 − 5c²

The first three give Brouwer's (1959) secular rates, and the fourth is his long-period term. The fifth is there because
sweep's mean elements are true averages over a revolution, and his are not: his short-period term in the angular
momentum G has the mean −G J2 (R/p)² e² s² (1 + 2η) cos 2ω / (4 (1 + η)²). That times J2's own ω̇ is the fifth term.
"""

import numpy as np

from sweep.theory.expansion.eccentricity_functions import ALMOST_CIRCULAR, lagrange_factors
from sweep.theory.jit.compiling import compiled

POWER = 4
"""Of R/a, which makes this like a harmonic of that degree in Lagrange's equations."""

SECULAR_TERMS, ALL_TERMS = 3, 5

_K = np.array([0, 0, 0, 2, 2])
_SCALE = np.array([15 / 128, 3 / 32, -15 / 128, 3 / 64, 3 / 16])
_POWER_OF_ETA = np.array([-5, -6, -7, -7, -7])
_POLYNOMIAL = np.array([[1, -18 / 5, 1], [1, -6, 9], [1, -2, -7], [1, -15, 0], [1, -5, 0]])


@compiled
def eccentricity_factor(term: int, e: float) -> tuple[float, float, float]:
    """For G = e^k h(η): G, dG/de and k G / e."""
    eta = np.sqrt((1 - e) * (1 + e))
    h = _SCALE[term] * eta ** _POWER_OF_ETA[term]
    growth = _POWER_OF_ETA[term] / eta  # d ln h / dη
    if term == ALL_TERMS - 1:
        h *= (1 + 2 * eta) / (1 + eta) ** 2
        growth += 2 / (1 + 2 * eta) - 2 / (1 + eta)
    slope = -h * growth * e / eta
    if _K[term] == 0:
        return h, slope, 0.0
    return e * e * h, 2 * e * h + e * e * slope, 2 * e * h


@compiled
def angle_factor(
    term: int, cos_i: float, sin_i: float, cos_2argp: float, sin_2argp: float
) -> tuple[float, float, float, float]:
    """For T = s^k P(c²) cos kω: T, ∂T/∂ω / k, cot i ∂T/∂ω and ∂T/∂i / sin i."""
    constant, square, fourth = _POLYNOMIAL[term, 0], _POLYNOMIAL[term, 1], _POLYNOMIAL[term, 2]
    p = constant + cos_i**2 * (square + cos_i**2 * fourth)
    p_slope = cos_i * (2 * square + 4 * cos_i**2 * fourth)  # dP/dc
    if _K[term] == 0:
        return p, 0.0, 0.0, -p_slope
    return (
        sin_i**2 * p * cos_2argp,
        -(sin_i**2) * p * sin_2argp,
        -2 * cos_i * sin_i * p * sin_2argp,
        (2 * cos_i * p - sin_i**2 * p_slope) * cos_2argp,
    )


@compiled
def fill_eccentricity_tables(out: np.ndarray, first: int, count: int, j2_squared: float, es: np.ndarray) -> None:
    """Fill out[table, e, first : first + count], as `fill_harmonic_tables` does for a degree of the field."""
    for j in range(len(es)):
        e = max(es[j], ALMOST_CIRCULAR)
        eta, scale = np.sqrt((1 - e) * (1 + e)), j2_squared * (1 - e) ** POWER
        for term in range(count):
            g, slope, k_g_over_e = eccentricity_factor(term, e)
            lagrange_factors(out, j, first + term, POWER, e, eta, scale * g, scale * slope, scale * k_g_over_e)


@compiled
def fill_angle_tables(out: np.ndarray, first: int, count: int, tilts: np.ndarray, apses: np.ndarray) -> None:
    """Fill out[table, i, Ω, ω, first : first + count].

    `tilts` is by [i, (cos, sin)]. `apses` is by [1 or i, ω, (cos 2ω, sin 2ω)].
    """
    for j in range(len(tilts)):
        apse = apses[min(j, len(apses) - 1)]
        for p in range(len(apse)):
            for term in range(count):
                factors = angle_factor(term, tilts[j, 0], tilts[j, 1], apse[p, 0], apse[p, 1])
                for table in range(4):
                    for node in range(out.shape[2]):
                        out[table, j, node, p, first + term] = factors[table]


@compiled
def averaged_rates(
    e: float, cos_i: float, sin_i: float, cos_argp: float, sin_argp: float
) -> tuple[float, float, float, float]:
    """ė, e (ω̇ + Ω̇ cos i), di/dt and Ω̇, in units of n J2² (R/a)⁴."""
    eta = np.sqrt(1 - e * e)
    cos_2argp, sin_2argp = cos_argp**2 - sin_argp**2, 2 * cos_argp * sin_argp
    e_dot = swing = i_dot = raan_dot = 0.0
    for term in range(ALL_TERMS):
        g, slope, k_g_over_e = eccentricity_factor(term, e)
        value, along_argp, for_i, for_raan = angle_factor(term, cos_i, sin_i, cos_2argp, sin_2argp)
        e_dot -= eta * k_g_over_e * along_argp
        swing += eta * slope * value
        i_dot += g / eta * for_i
        raan_dot += g / eta * for_raan
    return e_dot, swing, i_dot, raan_dot
