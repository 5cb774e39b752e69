"""Orbits that meet one, two or three conditions at once: frozen, sun-synchronous, repeating.

The unknown elements are scanned on the kernel's grid, as finely as the degree calls for. Newton's method then starts
from each cell in which every condition comes near to holding.

For a frozen orbit the eccentricity is signed, as x = e sin ω, so that the scan runs through e = 0 to the other ω.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from sweep.gravity.harmonics import Model
from sweep.theory.rates import ground_track
from sweep.theory.rates.averaged import at_points, on_grid
from sweep.theory.solvers.frozen import frozen_orbits

_FARTHEST = 60  # surface radii; an unknown a is looked for out to here
_POINTS_AT_ONCE = 500_000
_ROUND_OFF = 1e-12  # of the mean motion: a condition that is missed by less than this holds

A, X, I = 0, 1, 2
"""The places of the elements in a point, and their axes in a scan."""


@dataclass(frozen=True)
class Problem:
    """Conditions on the orbits of one harmonic set. A frozen orbit has its node averaged out and sets its own ω."""

    model: Model
    frozen: bool = False
    sun_sync: bool = False
    repeat: float | None = None  # revolutions per nodal day
    raan: float | None = None
    argp: float | None = None

    @property
    def conditions(self) -> list[str]:
        """The names of those that are set, in the order of the residuals."""
        return [name for name in ("frozen", "sun_sync", "repeat") if getattr(self, name)]

    def residuals(self, rates_at: Callable[..., Any], x: np.ndarray) -> np.ndarray:
        """By [condition, ...]: how far each is from holding. `rates_at` gives the rates that it is asked for."""
        rates = rates_at(["raan_dot", *["argp_dot"] * self.frozen, *["latitude_dot"] * bool(self.repeat)])
        misses = []
        if self.frozen:
            misses.append(x * rates["argp_dot"])
        if self.sun_sync:
            misses.append(rates["raan_dot"] - self.model.sun_rate())
        if self.repeat:
            raan_dot = self.model.sun_rate() if self.sun_sync else rates["raan_dot"]  # the same at a solution
            misses.append(rates["latitude_dot"] - self.repeat * ground_track.turn_rate(self.model, raan_dot))
        return np.stack(misses)

    def on_grid(self, a: np.ndarray, x: np.ndarray, i: np.ndarray) -> np.ndarray:
        floor = self.model.surface * (1 - 4 * _step(self.model))  # so that the cells that straddle the surface count
        x = np.where(x == 0, 1e-30, x) if self.frozen else x

        def rates_at(names: list[str]) -> Any:
            if not self.frozen:
                rates = on_grid(self.model, a, x, i, self.raan, self.argp, names, floor)
                return {name: values[..., 0, 0] for name, values in rates.items()}
            e, row = np.unique(abs(x), return_inverse=True)
            rates = on_grid(self.model, a, e, i, None, [90, 270], names, floor)
            return {name: values[:, row, :, 0, -(x < 0).astype(int)].swapaxes(0, 1) for name, values in rates.items()}

        return self.residuals(rates_at, x[:, None])

    def at_points(self, points: np.ndarray) -> np.ndarray:
        a, x, i = points
        x = np.where(x == 0, 1e-30, x) if self.frozen else x
        raan, argp = (None, np.where(x < 0, 270, 90)) if self.frozen else (self.raan, self.argp)
        floor = 0.7 * self.model.surface
        return self.residuals(lambda names: at_points(self.model, a, abs(x), i, raan, argp, names, floor), x)


def solve(problem: Problem, a: Any = None, x: Any = None, i: Any = None) -> np.ndarray:
    """Every solution above the surface, as sorted rows of (a, x, i).

    Leave out as many elements as there are conditions. Each of the others is a number, or a rising array of numbers.
    """
    given = [None if value is None else np.array(value, float, ndmin=1) for value in (a, x, i)]
    unknown = [axis for axis in (A, X, I) if given[axis] is None]
    with np.errstate(all="ignore"):
        points = np.hstack([*_on_edges(problem, given), _inside(problem, given)])
    if X in unknown:
        points[X] = np.where(abs(points[X]) < 1e-12, 0, points[X]) if problem.frozen else abs(points[X])
    points = points[:, points[A] * (1 - abs(points[X])) >= problem.model.surface]
    return _distinct(points.T, unknown)


def _inside(problem: Problem, given: list[Any]) -> np.ndarray:
    """By [element, solution]: those at which the residuals cross zero."""
    unknown = [axis for axis in (A, X, I) if given[axis] is None]
    if not unknown:
        return np.reshape(np.meshgrid(*given, indexing="ij"), (3, -1))
    return _newton(problem, _starts(problem, given, unknown), unknown)


def _on_edges(problem: Problem, given: list[Any]) -> Iterator[np.ndarray]:
    """The circular, equatorial and polar solutions, which a scan can miss.

    Rates can be even in e or in i there, so that a residual touches zero without crossing it. And on the equator odd
    zonals tilt every orbit but the circle, so that only e = 0 has rates at all.
    """
    is_circle_frozen = not problem.model.c[1::2, 0].any()
    equator = np.array([0.0, 180.0]) if given[I] is None else given[I][given[I] % 180 == 0]
    circle = np.zeros(1) if given[X] is None else given[X][given[X] == 0]
    edges = [(circle, equator), (given[X], equator)]
    if is_circle_frozen or not problem.frozen:
        edges.append((circle, given[I]))
    if given[I] is None and problem.conditions == ["frozen"]:
        edges.append((given[X], np.array([90.0])))
    for x, i in edges:
        pinned = [given[A], x, i]
        unknowns = sum(values is None for values in pinned)
        if unknowns == len(problem.conditions) or any(values is not None and not values.size for values in pinned):
            continue
        is_frozen_anyway = x is circle and (is_circle_frozen or i is equator)
        rest = replace(problem, frozen=False, raan=None, argp=None) if problem.frozen and is_frozen_anyway else problem
        if len(rest.conditions) < unknowns + (given[I] is None and i is equator):
            continue  # every equatorial circle is frozen, so that alone does not make one an answer for i
        spare: dict[str, Any] = dict.fromkeys(rest.conditions[unknowns:], False)
        points = _inside(replace(rest, **spare), pinned)
        if rest.conditions:
            holds = abs(rest.at_points(points)) < _ROUND_OFF * problem.model.mean_motion(points[A])
            points = points[:, holds.all(axis=0)]
        yield points


def libration_periods(model: Model, solutions: np.ndarray) -> np.ndarray:
    """The period of each frozen (a, x, i) in days, NaN if it is not stable."""
    periods = np.full(len(solutions), np.nan)
    for k, (a, x, i) in enumerate(solutions):
        family = frozen_orbits(model, np.array([a]), np.array([i]))
        if family.x.size and abs(family.x - x).min() < 1e-6:
            periods[k] = family.period[abs(family.x - x).argmin()]
    return periods


def _step(model: Model) -> float:
    """The relative change of periapsis radius over which the rates stay nearly straight."""
    return min(0.02, 0.3 / model.degree)


def scan(problem: Problem, a: Any, x: Any, i: Any) -> Iterator[tuple[list[np.ndarray], np.ndarray]]:
    """Tiles of the search: the axes (a, x, i) of each, with its residuals. An axis given as None is chosen here."""
    model = problem.model
    if i is None:
        near_pole = 0.5 ** np.arange(1, 9) * min(1, 30 / model.degree)
        i = np.unique(np.r_[near_pole, np.linspace(0, 180, max(6 * model.degree, 180))[1:-1], 180 - near_pole])
    overlap = int(a is None)  # where a is unknown, tiles share an edge, so that no cell falls between two
    for run in _semi_major_axes(problem, x, i) if a is None else [a]:
        first = 0
        while first < len(run) - overlap:
            stop = len(run) if x is not None else max(np.searchsorted(run, 1.2 * run[first]), first + 1 + overlap)
            some_x = x if x is not None else _eccentricities(problem, run[first], run[stop - 1])
            stop = min(stop, first + max(_POINTS_AT_ONCE // (len(some_x) * len(i)), 2))
            yield [run[first:stop], some_x, i], problem.on_grid(run[first:stop], some_x, i)
            first = stop - overlap


def _semi_major_axes(problem: Problem, x: np.ndarray | None, i: np.ndarray) -> list[np.ndarray]:
    """The runs of a to scan: from just under the surface out to 60 radii, or to the Hill radius."""
    model = problem.model
    lowest = model.surface / (1 - (0 if x is None else abs(x).min())) * (1 - _step(model))
    a = lowest * (0.998 + np.geomspace(0.002, _FARTHEST, 400))
    if model.tide:
        a = a[: max(np.searchsorted(a, np.cbrt(model.gm / (3 * model.tide))) + 1, 2)]
    return _near_repeat(problem, a, x, i) if problem.repeat else [a]


def _eccentricities(problem: Problem, low: float, high: float) -> np.ndarray:
    """Steps in e for orbits with a from `low` to `high`. They shorten as periapsis nears the surface."""
    surface = problem.model.surface
    step = min(_step(problem.model), max(np.log(high / surface) / 12, 1e-4))
    depths = [step / 2]  # −ln(1 − e)
    while depths[-1] < np.log(high / surface) or len(depths) < 2:
        depths.append(depths[-1] + min(0.02, step + 0.05 * max(np.log(low / surface) - depths[-1], 0)))
    e = -np.expm1(-np.array(depths))
    return np.r_[-e[::-1], e] if problem.frozen else np.r_[0, e[0] / 16, e[0] / 4, e]


def _near_repeat(problem: Problem, a: np.ndarray, x: Any, i: np.ndarray) -> list[np.ndarray]:
    """A repeat holds a to narrow bands. Find each roughly, and return steps across it that are finer than `a`'s.

    There can be several: far out, a tide turns the node fast enough to make the same ratio again.
    """
    e = np.r_[np.geomspace(0.002, 0.1, 12), np.linspace(0.12, 0.98, 44)]
    some_x = x if x is not None else np.r_[-e[::-1], e] if problem.frozen else np.r_[0, e]
    some_i = i if len(i) < 180 else np.interp(np.linspace(0.5, 179.5, 31), [0, 180], i[[0, -1]])
    miss = problem.on_grid(a, some_x, some_i)[-1].reshape(len(a), -1)
    above, below = (miss > 0).any(axis=1), (miss < 0).any(axis=1)
    crosses = (above[:-1] | above[1:]) & (below[:-1] | below[1:])  # by interval
    near = np.convolve(crosses, np.ones(7))[3:-3] > 0  # and the three intervals on each side
    bands = np.flatnonzero(np.diff(np.r_[False, near, False])).reshape(-1, 2)
    places = [np.linspace(first, last, max(last - first + 1, 32)) for first, last in bands]
    return [np.interp(place, np.arange(len(a)), a) for place in places]


def _starts(problem: Problem, given: list[Any], unknown: list[int]) -> np.ndarray:
    """By [element, start]: where the residuals, taken as straight across a cell, vanish in or beside that cell."""
    starts = [np.empty((3, 0))]
    corners = np.array(list(product((0, 1), repeat=len(unknown))))
    for axes, residuals in scan(problem, *given):
        if I in unknown and problem.model.has_odd_degrees and (problem.frozen or problem.argp is not None):
            residuals = residuals * np.sin(np.radians(axes[2]))  # straightens the 1 / sin i of odd terms
        low = high = residuals
        for axis in unknown:
            left, right = ((slice(None),) * (axis + 1) + (side,) for side in (slice(None, -1), slice(1, None)))
            low, high = np.minimum(low[left], low[right]), np.maximum(high[left], high[right])
        cells = np.array(np.nonzero((abs(low + high) < 3 * (high - low)).all(axis=0)))
        at = np.repeat(cells[:, :, None], len(corners), axis=2)
        at[unknown] += corners.T[:, None]
        values = residuals[:, *at].transpose(1, 0, 2)
        slopes = values @ (2 * corners - 1) * (2 / len(corners))
        sound, step = _linear_steps(slopes, values.mean(axis=2))
        places = cells[:, sound].astype(float)
        places[unknown] += 0.5 - step
        places = places[:, abs(step).max(axis=0) < 1]
        starts.append(
            np.stack([np.interp(k, np.arange(len(axis)), axis) for k, axis in zip(places, axes, strict=True)])
        )
    return np.hstack(starts)


def _linear_steps(jacobians: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Which systems can be solved, and their solutions by [unknown, system]."""
    sound = abs(np.linalg.det(jacobians)) > 0
    return sound, np.linalg.solve(jacobians[sound], values[sound, :, None])[:, :, 0].T


def _newton(problem: Problem, points: np.ndarray, unknown: list[int]) -> np.ndarray:
    """The points that the starts converge to. One that wanders off is dropped: a root there has its own start."""
    surface = problem.model.surface
    scales = np.array([surface, 1, 60])  # changes of a, x and i that count as alike
    nudges = np.c_[np.zeros(3), np.diag(scales * 1e-8)[:, unknown]]
    starts, done = points.copy(), [np.empty((3, 0))]
    for _ in range(25):
        if not points.size:
            break
        values = problem.at_points(points[:, :, None] + nudges[:, None, :]).transpose(1, 0, 2)
        sound, step = _linear_steps((values[:, :, 1:] - values[:, :, :1]) / 1e-8, values[:, :, 0])
        points, starts = points[:, sound], starts[:, sound]
        points[unknown] -= step * scales[unknown, None]
        near = (abs(points - starts) / scales[:, None]).max(axis=0) < 0.1 * starts[0] / surface
        near &= abs(points[2] - starts[2]) <= (90 - abs(starts[2] - 90)) / 2  # odd zonals give Ω̇ every value at a pole
        settled = abs(step).max(axis=0) < 1e-10
        done.append(points[:, near & settled])
        points, starts = points[:, near & ~settled], starts[:, near & ~settled]
    return np.hstack(done)


def _distinct(points: np.ndarray, unknown: list[int]) -> np.ndarray:
    """One of each cluster of points, sorted by a, then i, then e, with ω = 90 first."""
    is_unknown = np.isin([A, X, I], unknown)
    kept = []
    while len(points):
        first = points[0]
        is_double = np.array([False, first[X] == 0, first[I] % 90 == 0])  # such a root has half the digits
        tolerance = np.where(is_double, [0, 2e-5, 1e-2], [1e-4, 1e-7, 1e-5]) * is_unknown
        kept.append(first)
        tolerance[A] = is_unknown[A] * (1e-2 if is_double.any() else 1e-4)
        points = points[(abs(points - first) > tolerance).any(axis=1)]
    a, x, i = (points := np.reshape(kept, (-1, 3))).T
    return points[np.lexsort((-x, abs(x).round(9), i.round(7), a.round(6) if 0 in unknown else a))]
