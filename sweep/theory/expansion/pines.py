"""The plain, unaveraged disturbing acceleration of a harmonic set."""

import math

import numpy as np

from sweep.gravity.harmonics import Model
from sweep.theory.expansion.inclination_functions import recursion_roots
from sweep.theory.jit.compiling import compiled


def acceleration(model: Model, positions: np.ndarray) -> np.ndarray:
    """In km/s², at body-fixed positions by [point, 3], without the central term."""
    constants = model.gm, model.radius, model.tide
    return _pines(*constants, model.c, model.s, recursion_roots(model.degree), np.ascontiguousarray(positions))


@compiled
def _pines(
    gm: float, radius: float, tide: float, c: np.ndarray, s: np.ndarray, roots: np.ndarray, positions: np.ndarray
) -> np.ndarray:
    """Pines's form: polynomials in the direction cosines, so the poles are no special case."""
    out = np.empty_like(positions)
    norms = np.sqrt(np.abs(4.0 * np.arange(len(c)) ** 2 - 1))
    for n in range(len(positions)):
        r = math.sqrt(positions[n, 0] ** 2 + positions[n, 1] ** 2 + positions[n, 2] ** 2)
        x, y, z, ratio = positions[n, 0] / r, positions[n, 1] / r, positions[n, 2] / r, radius / r
        sideways, up, inward = 0j, 0.0, 0.0
        wave, previous_wave, diagonal = 1 + 0j, 0j, gm / r**2  # wave is (x + iy)^m
        for m in range(c.shape[1]):
            if m:
                previous_wave, wave = wave, wave * complex(x, y)
                diagonal *= ratio * math.sqrt((2 * m + 1) / (2 * m) * (2 if m == 1 else 1))
            value, slope, older_value, older_slope = diagonal, 0.0, 0.0, 0.0  # of (R/r)^l d^m P_l / dz^m
            total, total_slope, total_radial = 0j, 0j, 0j
            for l in range(m, len(c)):
                if l > m:
                    rise, fall = norms[l] * roots[1, l, m] * ratio, roots[0, l - 1, m] / norms[l - 1] * ratio
                    older_slope, slope = slope, rise * (value + z * slope - fall * older_slope)
                    older_value, value = value, rise * (z * value - fall * older_value)
                coefficient = complex(c[l, m], -s[l, m])
                total += value * coefficient
                total_slope += slope * coefficient
                total_radial += (l + m + 1) * value * coefficient
            sideways += m * total * previous_wave
            up += (total_slope * wave).real
            inward += ((total_radial + z * total_slope) * wave).real
        out[n, 0] = sideways.real + x * (2 * tide * r - inward)
        out[n, 1] = -sideways.imag - y * (tide * r + inward)
        out[n, 2] = up - z * (tide * r + inward)
    return out
