"""The grid on which a problem's unknown elements are searched. It is as fine as the set's degree calls for."""

from collections.abc import Iterator

import numpy as np

from sweep.theory.solvers.problem import Given, Problem

_FARTHEST = 60  # surface radii; an unknown a is looked for out to here
_POINTS_AT_ONCE = 500_000
_FEWEST_STEPS_IN_E, _FEWEST_STEPS_IN_BAND = 12, 32


def scan(problem: Problem, given: Given) -> Iterator[tuple[list[np.ndarray], np.ndarray]]:
    """Tiles of the search: the axes (a, x, i) of each, and its residuals by [condition, a, x, i]."""
    a, x, i = given
    i = _inclinations(problem) if i is None else i
    overlap = int(a is None)  # where a is unknown, tiles share an edge, so that no cell falls between two
    for run in _semi_major_axes(problem, x, i) if a is None else [a]:
        first = 0
        while first < len(run) - overlap:
            stop, some_x = len(run), x
            if some_x is None:  # the steps in e suit a narrow range of a
                stop = max(int(np.searchsorted(run, 1.2 * run[first])), first + 1 + overlap)
                some_x = _near_apsis(problem, run[first:stop], _eccentricities(problem, run[first], run[stop - 1]))
            stop = min(stop, first + max(_POINTS_AT_ONCE // (len(some_x) * len(i)), 2))
            yield [run[first:stop], some_x, i], problem.on_grid(run[first:stop], some_x, i)
            first = stop - overlap


def _inclinations(problem: Problem) -> np.ndarray:
    """Steps of about 30° / degree, or 1°, which halve again and again toward the equator."""
    degree = problem.model.degree
    even = np.linspace(0, 180, max(6 * degree, 180))[1:-1]
    near_equator = 0.5 ** np.arange(1, 9) * min(1, 30 / degree)
    return np.unique(np.r_[near_equator, even, 180 - near_equator])


def _eccentricities(problem: Problem, low: float, high: float) -> np.ndarray:
    """Steps in x for orbits with a from `low` to `high`. They shorten as periapsis nears the surface.

    The steps are taken in the *depth* −ln(1 − e). Periapsis meets the surface at the depth ln(a / surface).
    """
    surface = problem.model.surface
    first_impact, last_impact = np.log(low / surface), np.log(high / surface)
    shortest = min(problem.step, max(last_impact / _FEWEST_STEPS_IN_E, 1e-4))
    depths = [shortest / 2]
    while depths[-1] < last_impact or len(depths) < 2:
        clearance = max(first_impact - depths[-1], 0)
        depths.append(depths[-1] + min(0.02, shortest + 0.05 * clearance))
    e = -np.expm1(-np.array(depths))
    return _signed(problem, e) if problem.frozen else np.r_[0, e[0] / 16, e[0] / 4, e]


def _near_apsis(problem: Problem, a: np.ndarray, x: np.ndarray) -> np.ndarray:
    """If an apsis is set, only the steps in x that these values of a can have, and two more on each side."""
    if (e := problem.e_at_the_apsis(a)) is None:
        return x
    steps = np.unique(abs(x))
    low, high = np.clip(steps.searchsorted([e.min(), e.max()]) + np.array([-3, 2]), 0, len(steps) - 1)
    return x[(abs(x) >= steps[low]) & (abs(x) <= steps[high])]


def _signed(problem: Problem, e: np.ndarray) -> np.ndarray:
    return np.r_[-e[::-1], e] if problem.frozen else np.r_[0, e]


def _semi_major_axes(problem: Problem, x: np.ndarray | None, i: np.ndarray) -> list[np.ndarray]:
    """The runs of a to scan: from just under the surface out to 60 radii, or to the Hill radius."""
    model = problem.model
    least_e = 0 if x is None else abs(x).min()
    lowest = model.surface / (1 - least_e) * (1 - problem.step)
    a = lowest * (0.998 + np.geomspace(0.002, _FARTHEST, 400))
    if model.tide:
        hill_radius = np.cbrt(model.gm / (3 * model.tide))
        a = a[: max(np.searchsorted(a, hill_radius) + 1, 2)]
    if (e := problem.e_at_the_apsis(a)) is not None:
        is_possible = (e >= 0) & (a * (1 - e) >= lowest)
        a = a[np.convolve(is_possible, np.ones(7), "same") > 0]
        if len(a) < 7:
            return [a]
    return _near_repeat(problem, a, x, i) if problem.repeat else [a]


def _near_repeat(problem: Problem, a: np.ndarray, x: np.ndarray | None, i: np.ndarray) -> list[np.ndarray]:
    """A repeat holds a to narrow bands. Find each roughly, and return steps across it that are finer than `a`'s.

    There can be several: far out, a tide turns the node fast enough to make the same ratio again.
    """
    if x is None:
        x = _signed(problem, np.r_[np.geomspace(0.002, 0.1, 12), np.linspace(0.12, 0.98, 44)])
    if len(i) >= 180:
        i = np.interp(np.linspace(0.5, 179.5, 31), [0, 180], i[[0, -1]])
    miss = problem.on_grid(a, x, i)[problem.conditions.index("repeat")].reshape(len(a), -1)

    # The intervals of a in which the miss has both signs, for some x and i; and three more on each side.
    above, below = (miss > 0).any(axis=1), (miss < 0).any(axis=1)
    crosses = (above[:-1] | above[1:]) & (below[:-1] | below[1:])
    is_near = np.convolve(crosses, np.ones(7))[3:-3] > 0
    bands = np.flatnonzero(np.diff(np.r_[False, is_near, False])).reshape(-1, 2)
    places = [np.linspace(first, last, max(last - first + 1, _FEWEST_STEPS_IN_BAND)) for first, last in bands]
    return [np.interp(place, np.arange(len(a)), a) for place in places]
