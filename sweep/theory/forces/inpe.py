"""The `inpe:` sets: the report's secular formulas, slips included, standing in for the zonals J2, J4 and J6.

The formulas are written once, in sweep/inpe.py. What each zonal J_l adds to them is n (R/a)^l times a polynomial in
cos² i, of degree 3 at most (times cos i, for Ω̇). For ω̇ and Ω̇, its coefficients are quadratics in e², over η^2l. So a
few samples of the formulas give the polynomials exactly, and the rows and the compiled rates are made from those.

An acceleration cannot have the report's slips, so it is that of the true zonals.

The report is that of da Costa, Prado and Vilhena de Moraes (INPE). Sampling its formulas is sweep's own arrangement.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sweep import inpe
from sweep.gravity.body import DAY
from sweep.gravity.model import Model
from sweep.theory.expansion import layout
from sweep.theory.expansion.angles import cosines
from sweep.theory.expansion.geometry import MeanOrbit, MeanRates, from_element_rates
from sweep.theory.expansion.layout import Rows
from sweep.theory.expansion.moment import Moment
from sweep.theory.expansion.pines import PinesTable, pines_acceleration, pines_table
from sweep.theory.jit.compiling import inner
from sweep.theory.jit.lanes import spread
from sweep.theory.jit.vectors import Vector

_FORMULAS = (  # for ω̇, Ω̇ and Ṁ, with one, two and three zonals
    (inpe.argp_dot_j2, inpe.raan_dot_j2, inpe.mean_anomaly_dot_j2),
    (inpe.argp_dot_j4, inpe.raan_dot_j4, inpe.mean_anomaly_dot_j4),
    (inpe.argp_dot_j6, inpe.raan_dot_j6, inpe.mean_anomaly_dot_j6),
)
_APSE, _RAAN, _ANOMALY = range(3)

_COSINES, _ECCENTRICITIES = np.array([1.0, 0.85, 0.55, 0.2]), np.array([0.0, 0.5, 0.7])  # where they are sampled
_TO_POWERS_OF_COS_SQUARED = np.linalg.inv(np.vander(_COSINES**2, increasing=True))  # by [power, sample]
_TO_POWERS_OF_E_SQUARED = np.linalg.inv(np.vander(_ECCENTRICITIES**2, increasing=True))


class InpeConstants(NamedTuple):
    radius: float
    polynomials: np.ndarray  # by [zonal, _APSE or _RAAN, power of e², power of cos² i]
    zonals: PinesTable


def is_in(model: Model) -> bool:
    return bool(model.inpe)


def strength(model: Model, a: np.ndarray) -> np.ndarray:
    return 3 * abs(model.inpe[0]) * (model.radius / a) ** 2


def rows(model: Model, with_raan: bool, with_argp: bool) -> list[Rows]:
    return [_ZonalRow(model.inpe[:count]) for count in range(1, len(model.inpe) + 1)]


@lru_cache(maxsize=2)
def constants(model: Model) -> InpeConstants:
    polynomials = np.zeros((len(model.inpe), 2, len(_ECCENTRICITIES), len(_COSINES)))
    for k in range(len(model.inpe)):
        eta_powers = (1 - _ECCENTRICITIES[:, None] ** 2) ** (2 * k + 2)
        sampled = _added_by_last(model.inpe[: k + 1], _ECCENTRICITIES)[[_APSE, _RAAN]] * eta_powers
        polynomials[k] = _TO_POWERS_OF_E_SQUARED @ sampled
    zonals = model.c[: 2 * len(model.inpe) + 1, :1]
    return InpeConstants(
        float(model.radius), polynomials, pines_table(zonals, 0 * zonals, model.gm * DAY**2, model.radius)
    )


@inner
def averaged_rates(constants: InpeConstants, moment: Moment, orbit: MeanOrbit) -> MeanRates:
    polynomials, zero = constants.polynomials, spread(0.0)
    ratio = constants.radius / (orbit.a * orbit.eta * orbit.eta)
    apse_dot, raan_dot, size = zero, zero, orbit.n
    for zonal in range(len(polynomials)):
        size *= ratio * ratio
        with_e = size
        for e_power in range(polynomials.shape[2]):
            term = with_e
            for cos_power in range(polynomials.shape[3]):
                apse_dot += term * polynomials[zonal, _APSE, e_power, cos_power]
                raan_dot += term * polynomials[zonal, _RAAN, e_power, cos_power]
                term *= orbit.cos_i * orbit.cos_i
            with_e *= orbit.e * orbit.e
    return from_element_rates(orbit, zero, orbit.e * apse_dot, zero, orbit.cos_i * raan_dot)


@inner
def acceleration(constants: InpeConstants, moment: Moment, position: Vector, velocity: Vector) -> Vector:
    return pines_acceleration(constants.zonals, position)


def _added_by_last(zonals: tuple[float, ...], e: np.ndarray) -> np.ndarray:
    """What the last zonal adds, at a = R and n = 1, by [_APSE, _RAAN or _ANOMALY; e; power of cos² i].

    The three are ω̇ + Ω̇ cos i, Ω̇ / cos i and Ṁ.
    """
    i = np.degrees(np.arccos(_COSINES))

    def total(count: int) -> np.ndarray:
        if count == 0:
            return np.reshape([0, 0, 1], (3, 1, 1))
        terms = dict(zip(("j2", "j4", "j6"), zonals[:count], strict=False))
        return np.array([formula(1, e[:, None], i, n=1, radius=1, **terms) for formula in _FORMULAS[count - 1]])

    argp_dot, raan_dot, anomaly_dot = total(len(zonals)) - total(len(zonals) - 1)
    sampled = np.stack([argp_dot + raan_dot * _COSINES, raan_dot / _COSINES, anomaly_dot])
    return sampled @ _TO_POWERS_OF_COS_SQUARED.T


class _ZonalRow(Rows):
    """The row of the last of these zonals, with a term for each power of cos² i."""

    def __init__(self, zonals: tuple[float, ...]) -> None:
        self._zonals = zonals
        self.powers, self.counts = [2 * len(zonals)], [len(_COSINES)]
        self.degree, self.order, self.highest_k, self.has_odd_k = 7, 0, 0, False

    def fill_eccentricity_tables(self, out: np.ndarray, first: int, e: np.ndarray) -> None:
        apse, raan, anomaly = _added_by_last(self._zonals, e) * (1 - e[:, None]) ** self.powers[0]
        tables = out[..., first : first + len(_COSINES)]
        tables[layout.FOR_E] = 0
        tables[layout.FOR_PLANE] = raan
        tables[layout.FOR_APSE] = apse
        tables[layout.FOR_ANOMALY] = anomaly
        tables[layout.FOR_LONGITUDE] = anomaly + apse

    def fill_angle_tables(self, out: np.ndarray, first: int, i: np.ndarray, raan: np.ndarray, argp: np.ndarray) -> None:
        cos_i = cosines(i)[:, None, None, None]
        even_powers = (cos_i * cos_i) ** np.arange(len(_COSINES))
        tables = out[..., first : first + len(_COSINES)]
        tables[layout.VALUE] = even_powers
        tables[layout.BY_ARGP] = tables[layout.FOR_I] = 0
        tables[layout.FOR_RAAN] = cos_i * even_powers
