"""The rows of a tide: a potential of degree 2 in its angles that grows outward, as r²."""

import math

import numpy as np

from sweep.theory.expansion.inclination_functions import HarmonicAngles
from sweep.theory.expansion.layout import ALMOST_CIRCULAR, fill_lagrange_factors
from sweep.theory.jit.compiling import compiled

_POWER = -3  # (GM/r) (R/r)^l grows as r² for this l

ALONG_X = np.array([[0, 0, 0], [0, 0, 0], [-0.5 / math.sqrt(5), 0, 0.25 * math.sqrt(12 / 5)]])
"""P₂(cos ψ), with ψ the angle from the x axis, as normalized coefficients C by [l, m]."""


class TidalHarmonics(HarmonicAngles):
    """Rows for the potential (GM/R³) r² Σ_m P_2m(sin φ) C_2m cos mλ. `c` is by [l, m], with degree 2 alone."""

    def __init__(self, c: np.ndarray, with_raan: bool, with_argp: bool) -> None:
        c = c if with_raan else c[:, :1]
        super().__init__(c, 0 * c, np.array([0, 0, 2 if with_argp else 0]))
        self.powers = [_POWER for _ in self.degrees]

    def fill_eccentricity_tables(self, out: np.ndarray, first: int, e: np.ndarray) -> None:
        _fill(out, first, self.counts[0], e)


@compiled
def _fill(out: np.ndarray, first: int, count: int, eccentricities: np.ndarray) -> None:
    """For k = 0, G = ⟨(r/a)²⟩ = 1 + 3/2 e². For k = 2, if there are two terms, G = ⟨(r/a)² cos 2f⟩ = 5/2 e²."""
    for j in range(len(eccentricities)):
        e = max(eccentricities[j], ALMOST_CIRCULAR)
        eta, scale = math.sqrt((1 - e) * (1 + e)), 1 / (1 - e) ** 3
        fill_lagrange_factors(out, j, first, _POWER, e, eta, (1 + 1.5 * e * e) * scale, 3 * e * scale, 0.0)
        if count > 1:
            fill_lagrange_factors(out, j, first + 1, _POWER, e, eta, 2.5 * e * e * scale, 5 * e * scale, 5 * e * scale)
