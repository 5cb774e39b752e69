"""Every frozen orbit with ω = 90 or 270, the node averaged out, with its stability.

Let x = e sin ω and y = e cos ω. On the axis y = 0, symmetry holds e and i still, and ẏ = −F(x) with F = x ω̇. F is
smooth through x = 0, so a Chebyshev series in x stands for it, and its roots are the frozen orbits. Small motions about
one go as exp(λt), with λ² = −(∂ẋ/∂y)(dF/dx). The derivative keeps √(1 − e²) cos i fixed, not i.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebder, chebvander

from sweep.gravity.harmonics import Model
from sweep.theory.rates.averaged import on_grid
from sweep.theory.rates.series import series_of
from sweep.theory.solvers.roots import cosine_series_at, fourier_roots

_NUDGE = 2.0**-17  # degrees of ω, for ∂ė/∂ω; a power of two, so that 90 + _NUDGE is exact
_VALUES_AT_ONCE = 500_000


class Frozen(NamedTuple):
    """One entry for each orbit, sorted by cell, then by e."""

    cell: np.ndarray  # index into [a, i], flattened
    x: np.ndarray  # e sin ω
    period: np.ndarray  # days; NaN unless stable

    @property
    def argp(self) -> np.ndarray:
        return argp_of(self.x)


def argp_of(x: np.ndarray) -> np.ndarray:
    """90 or 270 by the sign of e sin ω; NaN for a circle."""
    return np.where(x == 0, np.nan, np.where(x > 0, 90.0, 270.0))


def frozen_orbits(model: Model, a: np.ndarray, i: np.ndarray) -> Frozen:
    """The frozen orbits above the surface over the grid [a, i]. `a` must rise."""
    found = [Frozen(np.empty(0, np.int64), np.empty(0), np.empty(0))]
    equatorial = abs(i - 90) > 90 - 1e-5
    is_odd = series_of(model, False, True).has_odd_k
    parts = [(model, np.flatnonzero(~(equatorial & is_odd)))]
    if is_odd and equatorial.any():  # there odd zonals tilt every orbit but the circle, which they leave alone
        even = model.c[:, :1] * (np.arange(model.degree + 1) % 2 == 0)[:, None]
        parts.append((replace(model, c=even, s=0 * even), np.flatnonzero(equatorial)))
    for part, columns in parts:
        if not (columns.size and series_of(part, False, True).terms):
            continue
        for rows, some, (cell, x, period) in _tiles(part, a, i, columns):
            cell = (rows + cell // len(some)) * len(i) + some[cell % len(some)]
            kept = (a[cell // len(i)] * (1 - abs(x)) >= model.surface) & ((x == 0) | (part is model))
            found.append(Frozen(cell[kept], x[kept], period[kept]))
    cell, x, period = map(np.concatenate, zip(*found, strict=True))
    order = np.lexsort((-x, abs(x), cell))
    return Frozen(cell[order], x[order], period[order])


def _tiles(model: Model, a: np.ndarray, i: np.ndarray, columns: np.ndarray) -> Iterator[tuple[int, np.ndarray, Frozen]]:
    """The orbits of each tile of [a, i[columns]], with its first row and its columns."""
    for rows in _bands(model, a):
        band = _Band(model, a[rows])
        for some in np.array_split(columns, -(-len(columns) // 2000)):
            step = max(_VALUES_AT_ONCE // (len(some) * band.f.shape[2]), 1)
            for first in range(0, rows.stop - rows.start, step):
                yield rows.start + first, some, band.orbits(slice(first, first + step), i[some])


def _highest_e(model: Model, a: float) -> float:
    return max(1 - model.surface / a, 1e-4)


def _node_count(model: Model, e: float) -> int:
    """The Chebyshev nodes on each side of 0 that give F to about 13 digits out to ±e."""
    for_degree = np.sqrt(64 * model.degree * e / (1 - e))  # F grows as (1 − e)^−degree
    for_pole = 32 / np.log((1 + np.sqrt(1 - e * e)) / e)  # and is singular at e = 1
    return int(np.hypot(for_degree, 1.2 * for_pole) / 2) + 4


def _bands(model: Model, a: np.ndarray) -> Iterator[slice]:
    """Runs of `a` that can share their nodes in e. Below the surface, F grows at most a thousandfold across one."""
    start = int(np.searchsorted(a, model.surface))
    while start < len(a):
        stop = int(np.searchsorted(a, a[start] * min(1000 ** (1 / model.degree), 1.2), side="right"))
        room = _VALUES_AT_ONCE // ((model.degree + 8) * _node_count(model, _highest_e(model, a[stop - 1])))
        stop = min(stop, start + max(room, 1))
        yield slice(start, stop)
        start = stop


class _Band:
    """F and ∂ẋ/∂y for a run of `a`, as Chebyshev series in x / reach and in s = sin i, by [a, s, x]."""

    def __init__(self, model: Model, a: np.ndarray) -> None:
        series = series_of(model, False, True)
        self.is_odd, self.holds_argp, self.reach = series.has_odd_k, series.highest_k > 0, _highest_e(model, a[-1])
        (e, from_x), (s, from_s) = _chebyshev(_node_count(model, self.reach)), _chebyshev(series.degree // 2 + 2)
        x, i = e * self.reach, np.degrees(np.arcsin(s[: len(s) // 2]))
        rates = on_grid(model, a, x[: len(x) // 2], i, None, [90 + _NUDGE, 270 + _NUDGE], ["argp_dot", "e_dot"], 0)

        def mirrored(values: np.ndarray) -> np.ndarray:  # a negative i is the same orbit with the other ω
            north, south = (values[:, :, :, 0, side].transpose(0, 2, 1) for side in (0, -1))
            return np.block([[north, south], [south, north]]) * (s[:, None] if self.is_odd else 1)  # clears a 1 / s

        argp_dot = np.radians(mirrored(rates["argp_dot"]))
        across = argp_dot - mirrored(rates["e_dot"]) / (abs(x) * np.radians(_NUDGE))
        self.argp_dot, self.f, self.across = (from_s.T @ each @ from_x for each in (argp_dot, argp_dot * x, across))

    def orbits(self, some_a: slice, i: np.ndarray) -> Frozen:
        s = np.maximum(np.sin(np.radians(np.minimum(i, 180 - i))), 1e-7)[:, None]
        degree, width = self.f.shape[1] - 1, self.f.shape[2]
        basis = chebvander(s[:, 0], degree)
        by_s = chebvander(s[:, 0], degree - 1) @ chebder(np.eye(degree + 1))
        if self.is_odd:
            basis, by_s = basis / s, (by_s - basis / s) / s
        by_cos_i = -(1 - s * s) / s * by_s  # cos i ∂/∂cos i

        def at_cells(basis: np.ndarray, series: np.ndarray) -> np.ndarray:
            return (basis @ series[some_a]).reshape(-1, width)

        f = at_cells(basis, self.f)
        if self.is_odd:
            cell, angle = fourier_roots(f, None, np.linspace(0, np.pi, 3 * width // 2 + 1))
            x = self.reach * np.cos(angle)
        else:  # the circle is frozen, and the rest come in mirror pairs, as roots of ω̇ itself
            argp_dot = at_cells(basis, self.argp_dot)
            noise = 1e-14 * np.repeat(abs(self.argp_dot[some_a]).max(axis=(1, 2)), len(i))
            argp_dot[abs(argp_dot).max(axis=1) < noise] = 0
            cell, angle = fourier_roots(argp_dot, None, np.linspace(0, np.pi / 2, width + 1))
            x = np.r_[self.reach * np.cos(angle), -self.reach * np.cos(angle), np.zeros(len(f))]
            cell, angle = np.r_[cell, cell, np.arange(len(f))], np.arccos(x / self.reach)

        slope = -cosine_series_at(f, cell, angle)[1] / (self.reach * np.sin(angle))
        slope += cosine_series_at(at_cells(by_cos_i, self.f), cell, angle)[0] * x / (1 - x * x)
        squared = slope * cosine_series_at(at_cells(basis, self.across), cell, angle)[0]  # −λ²
        stable = (squared > 0) & ((x == 0) | self.holds_argp)
        return Frozen(cell, x, 2 * np.pi / np.sqrt(np.where(stable, squared, np.nan)))


def _chebyshev(half: int) -> tuple[np.ndarray, np.ndarray]:
    """`half` positive nodes and then their negatives, and the matrix from values there to coefficients."""
    angles = (np.arange(half) + 0.5) * np.pi / (2 * half)
    analysis = np.cos(np.r_[angles, np.pi - angles][:, None] * np.arange(2 * half)) / half
    analysis[:, 0] /= 2
    return np.r_[np.cos(angles), -np.cos(angles)], analysis
