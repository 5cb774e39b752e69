"""Every frozen orbit with ω = 90 or 270, the node averaged out, with its stability.

Let x = e sin ω and y = e cos ω. On the axis y = 0, symmetry holds e and i still, and ẏ = −F(x) with F = x ω̇. F is
smooth through x = 0, so a Chebyshev series in x stands for it, and its roots are the frozen orbits. Small motions about
one go as exp(λt), with λ² = −(∂ẋ/∂y)(dF/dx). The derivative keeps √(1 − e²) cos i fixed, not i.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sweep.gravity.harmonics import Model
from sweep.theory.rates import on_grid
from sweep.theory.roots import fourier_roots
from sweep.theory.series import cosines, series_of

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
    equatorial = (i < 1e-100) | (i == 180)
    is_odd = series_of(model, False, True).has_odd_k
    parts = [(model, np.flatnonzero(~(equatorial & is_odd)))]
    if is_odd and equatorial.any():  # there odd zonals tilt every orbit but the circle, which they leave alone
        even = model.c[:, :1] * (np.arange(model.degree + 1) % 2 == 0)[:, None]
        parts.append((replace(model, c=even, s=0 * even), np.flatnonzero(equatorial)))
    for part, columns in parts:
        if not (columns.size and series_of(part, False, True).terms):
            continue
        for band in _bands(model, a, len(columns)):
            cell, x, period = _in_band(part, a[band], i[columns])
            cell = (band.start + cell // len(columns)) * len(i) + columns[cell % len(columns)]
            kept = (a[cell // len(i)] * (1 - abs(x)) >= model.surface) & ((x == 0) | (part is model))
            found.append(Frozen(cell[kept], x[kept], period[kept]))
    cell, x, period = map(np.concatenate, zip(*found, strict=True))
    order = np.lexsort((-x, abs(x), cell))
    return Frozen(cell[order], x[order], period[order])


def _highest_e(model: Model, a: float) -> float:
    return max(1 - model.surface / a, 1e-4)


def _node_count(model: Model, e: float) -> int:
    """The Chebyshev nodes on each side of 0 that give F to about 13 digits out to ±e."""
    for_degree = np.sqrt(64 * model.degree * e / (1 - e))  # F grows as (1 − e)^−degree
    for_pole = 32 / np.log((1 + np.sqrt(1 - e * e)) / e)  # and is singular at e = 1
    return int(np.hypot(for_degree, 1.2 * for_pole) / 2) + 4


def _bands(model: Model, a: np.ndarray, columns: int) -> Iterator[slice]:
    """Runs of `a` that can share their nodes in e. Below the surface, F grows at most a thousandfold across one."""
    start = int(np.searchsorted(a, model.surface))
    while start < len(a):
        stop = int(np.searchsorted(a, a[start] * min(1000 ** (1 / model.degree), 1.2), side="right"))
        room = _VALUES_AT_ONCE // (2 * columns * _node_count(model, _highest_e(model, a[stop - 1])))
        stop = min(stop, start + max(room, 1))
        yield slice(start, stop)
        start = stop


def _in_band(model: Model, a: np.ndarray, i: np.ndarray) -> Frozen:
    series = series_of(model, False, True)
    reach = _highest_e(model, a[-1])
    half = _node_count(model, reach)
    angles = (np.arange(half) + 0.5) * np.pi / (2 * half)
    e = reach * np.cos(angles)
    angles = np.stack([angles, np.pi - angles], axis=1).ravel()  # of x = reach · cos θ, by [e, side]
    x = reach * np.cos(angles)
    analysis = np.cos(angles[:, None] * np.arange(2 * half)) / half
    analysis[:, 0] /= 2

    def at_nodes(i: np.ndarray, *names: str) -> list[np.ndarray]:
        rates = on_grid(model, a, e, i, None, [90 + _NUDGE, 270 + _NUDGE], names, floor=0)
        whole = (np.broadcast_to(rates[name][:, :, :, 0], (len(a), half, len(i), 2)) for name in names)
        return [values.transpose(0, 2, 1, 3).reshape(-1, 2 * half) for values in whole]

    argp_dot, e_dot = at_nodes(i, "argp_dot", "e_dot")
    shrink = 1e-7 * np.maximum(np.sin(np.radians(i)), 1e-3)
    (tilted,) = at_nodes(np.degrees(np.arccos(cosines(i) * (1 - shrink))), "argp_dot")

    spectrum = (argp_dot * x if series.has_odd_k else argp_dot) @ analysis
    if series.has_odd_k:
        cell, roots = fourier_roots(spectrum, None, np.linspace(0, np.pi, 3 * half + 1))
        root_x = reach * np.cos(roots)
    else:  # the circle is frozen, and the rest come in mirror pairs, as roots of ω̇ itself
        spectrum[abs(argp_dot).max(axis=1) < 1e-5 * abs(tilted - argp_dot).max(axis=1)] = 0  # mere round-off
        cell, roots = fourier_roots(spectrum, None, np.linspace(0, np.pi / 2, 2 * half + 1))
        root_x = np.r_[reach * np.cos(roots), -reach * np.cos(roots), np.zeros(len(spectrum))]
        cell, roots = np.r_[cell, cell, np.arange(len(spectrum))], np.arccos(root_x / reach)
        spectrum = (argp_dot * x) @ analysis

    waves = np.ones((2 * half, len(roots)), complex)
    waves[1:] = np.exp(1j * roots)
    waves = np.cumprod(waves, axis=0).T
    weights = waves.real @ analysis.T  # from the values at the nodes to the value at each root
    slope = np.einsum("rn,rn,n->r", spectrum[cell], waves.imag, np.arange(2.0 * half)) / (reach * np.sin(roots))
    by_cos_i = np.einsum("rn,rn->r", (argp_dot[cell] - tilted[cell]) * x, weights) / shrink[cell % len(i)]
    across = np.einsum("rn,rn->r", np.radians(argp_dot[cell]) - e_dot[cell] / (abs(x) * np.radians(_NUDGE)), weights)
    squared = across * np.radians(slope + by_cos_i * root_x / (1 - root_x**2))  # −λ²
    stable = (squared > 0) & ((root_x == 0) | (series.highest_k > 0))  # with no term in ω, nothing holds ω
    return Frozen(cell, root_x, 2 * np.pi / np.sqrt(np.where(stable, squared, np.nan)))
