"""A harmonic set as a separable sum.

Each averaged rate is  Σ over rows of  radial[row](a, e) · Σ over the row's terms of  E[term](e) · T[term](i, Ω, ω).
A row is one degree of the field, the tide, J2², or one closed form. This module makes the three tables.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sweep.gravity.harmonics import Model
from sweep.theory.expansion import eccentricity_functions as eccentricity
from sweep.theory.expansion import inclination_functions as circle
from sweep.theory.forces import j2_squared
from sweep.theory.forces.inpe import closed_forms
from sweep.theory.jit.compiling import compiled

PRODUCTS = {
    "e_dot": (0, 1),
    "i_dot": (1, 2),
    "raan_dot": (1, 3),
    "apse_dot": (2, 0),  # ω̇ + Ω̇ cos i: periapsis turning within the plane
    "anomaly_dot": (3, 0),  # Ṁ − n
    "longitude_dot": (4, 0),  # the sum of those two, which is regular at e = 0
}
"""The sums that the rates are made of, each with its eccentricity table and its angle table."""

_COSINES = np.array([1.0, 0.85, 0.55, 0.2])  # a closed form is fitted, exactly, to powers of cos i at these
_FIT = np.linalg.inv(np.vander(_COSINES**2, increasing=True)).T


class _Harmonics(NamedTuple):
    """Spherical harmonics, and where their terms lie in the tables."""

    weights: np.ndarray
    first: np.ndarray
    counts: np.ndarray


class Series:
    """The terms of a set that survive the averaging. Each angle is kept, or averaged out."""

    def __init__(self, model: Model, with_raan: bool, with_argp: bool) -> None:
        self.model = model
        highest_k = model.degree if with_argp else 0
        self.powers: list[int] = []  # of R / periapsis, for each row
        self.bounds = [0]  # row r has the terms bounds[r] to bounds[r + 1]
        self.order = self.highest_k = self.degree = 0  # the highest multiples of Ω, ω and i in any term
        self.has_odd_k = False
        orders = model.order + 1 if with_raan else 1
        self._field = self._tide = None
        if not model.inpe:
            self._field = self._add_harmonics(model.c[:, :orders], model.s[:, :orders], highest_k, is_tide=False)
        if model.tide:
            c = np.zeros((3, 3 if with_raan else 1))  # (2x² − y² − z²) / 2 as normalized harmonics
            c[2, ::2] = np.array([-0.5 / math.sqrt(5), 0.25 * math.sqrt(12 / 5)])[: 1 + with_raan]
            c *= model.tide * model.radius**3 / model.gm
            self._tide = self._add_harmonics(c, 0 * c, highest_k, is_tide=True)
        self._j2_squared = None
        if model.j2_squared:
            count = j2_squared.ALL_TERMS if with_argp else j2_squared.SECULAR_TERMS
            self._j2_squared = self._add_row(j2_squared.POWER, count).start, count
            self.degree, self.highest_k = max(self.degree, 4), max(self.highest_k, 2 * with_argp)
        self._closed = [(form, self._add_row(form.power, len(_COSINES))) for form in closed_forms(model)]
        if self._closed:
            self.degree = max(self.degree, 7)
        self.rows, self.terms = len(self.powers), self.bounds[-1]
        self.row_of_term = np.repeat(np.arange(self.rows), np.diff(self.bounds))

    def _add_row(self, power: int, terms: int) -> slice:
        self.powers.append(power)
        self.bounds.append(self.bounds[-1] + terms)
        return slice(*self.bounds[-2:])

    def _add_harmonics(self, c: np.ndarray, s: np.ndarray, highest_k: int, *, is_tide: bool) -> _Harmonics | None:
        weights = circle.node_weights(c, s)
        first, count = np.zeros((2, len(c)), np.int64)
        for l in np.flatnonzero(weights.any(axis=1)).tolist():
            if ks := range(l % 2, min(highest_k, l if is_tide else l - 2) + 1, 2):
                first[l], count[l] = self._add_row(eccentricity.TIDE_DEGREE if is_tide else l, len(ks)).start, len(ks)
                self.highest_k = max(self.highest_k, ks[-1])
                self.has_odd_k |= bool(l % 2)
        if not count.any():
            return None
        degree, order = int(np.flatnonzero(count)[-1]), int(np.flatnonzero(weights[count > 0].any(axis=0))[-1])
        self.degree, self.order = max(self.degree, degree), max(self.order, order)
        return _Harmonics(weights[: degree + 1, : order + 1].copy(), first[: degree + 1], count[: degree + 1])

    def vanishes(self, product: str) -> bool:
        """Whether a product is zero everywhere: e is constant with no ω, and i too with no Ω."""
        return not self.terms or (not self.highest_k and product in ("e_dot", "i_dot")[: 1 if self.order else 2])

    def radial_table(self, a: np.ndarray, e: np.ndarray) -> np.ndarray:
        """n (R / periapsis)^power by [j, row, k], for `a` and `e` that broadcast to [j, k]."""
        periapsis = a * (1 - e)
        scale = self.model.mean_motion(a) + 0 * periapsis
        out = np.empty((len(periapsis), self.rows, periapsis.shape[1]))
        _fill_powers(out, scale, self.model.radius / periapsis, np.array(self.powers, np.int64))
        return out

    def eccentricity_tables(self, e: np.ndarray) -> np.ndarray:
        """E by [table, e, term]."""
        out = np.empty((5, len(e), self.terms))
        e = np.array(e)
        if self._field:
            eccentricity.fill_harmonic_tables(out, self._field.first, self._field.counts, e)
        if self._tide:
            eccentricity.fill_tide_tables(out, self._tide.first[2], self._tide.counts[2], e)
        if self._j2_squared:
            j2_squared.fill_eccentricity_tables(out, *self._j2_squared, self.model.j2_squared, e)
        for form, terms in self._closed:
            argp, raan, mean = form.rates(e[:, None], _COSINES)
            apse = argp + raan * _COSINES
            values = np.stack([0 * raan, raan / _COSINES, apse, mean, mean + apse])
            out[:, :, terms] = values @ _FIT * (1 - e[:, None]) ** form.power
        return out

    def angle_tables(self, i: np.ndarray, raan: np.ndarray, argp: np.ndarray) -> np.ndarray:
        """T by [table, angles, term], the angles being [i, Ω, ω] flattened.

        `raan` and `argp` are 2-D: one row for a grid, or one row for each i.
        """
        out = np.empty((4, len(i), raan.shape[1], argp.shape[1], self.terms))
        i = np.array(i)
        for harmonics in filter(None, (self._field, self._tide)):
            degree, orders = harmonics.weights.shape[0] - 1, harmonics.weights.shape[1]
            nodes = circle.multiples(raan.flatten(), orders - 1).reshape(*raan.shape, 2, -1)
            apses = circle.multiples(argp.flatten(), min(self.highest_k, degree) | 1)
            apses = apses.reshape(*argp.shape, 2, -1, 2).swapaxes(-1, -2).copy()
            constants = circle.equator(degree), circle.recursion_roots(degree)
            circle.fill_angle_tables(out, *harmonics, *constants, i, nodes, apses)
        if self._j2_squared:
            tilts = circle.multiples(i, 1)[:, :, 1].copy()
            apses = circle.multiples(argp.flatten(), 2)[:, :, 2].reshape(*argp.shape, 2).copy()
            j2_squared.fill_angle_tables(out, *self._j2_squared, tilts, apses)
        for _, terms in self._closed:
            c = cosines(i)[:, None, None, None]
            even = np.concatenate([c**0, c * c, (c * c) ** 2, (c * c) ** 2 * (c * c)], axis=-1)
            out[0, ..., terms], out[1:3, ..., terms], out[3, ..., terms] = even, 0, c * even
        return out.reshape(4, -1, self.terms)


series_of = lru_cache(maxsize=32)(Series)


def cosines(degrees: np.ndarray) -> np.ndarray:
    """Cosines that are exactly 0 at 90°."""
    return np.sin(np.radians(90 - degrees))


@compiled
def _fill_powers(out: np.ndarray, scale: np.ndarray, ratio: np.ndarray, powers: np.ndarray) -> None:
    running = np.empty(scale.shape[1])
    for j in range(len(out)):
        reached = 1 << 30
        for row in range(len(powers)):
            if powers[row] < reached:
                reached = min(powers[row], 0)
                for k in range(len(running)):
                    running[k] = scale[j, k] * ratio[j, k] ** reached
            for _ in range(powers[row] - reached):
                for k in range(len(running)):
                    value = running[k] * ratio[j, k]
                    running[k] = 0.0 if value < 1e-80 else value
            reached = powers[row]
            for k in range(len(running)):
                out[j, row, k] = running[k]
