"""When a design has no solution: how near the conditions come, and which values of a given element would do."""

from typing import Any

import numpy as np

from sweep.theory.design import Problem, scan, solve

_TRIALS = 31
_REFINEMENT = 14


def residual_ranges(problem: Problem, given: list[Any]) -> np.ndarray:
    """By [condition, (least, most)], over all orbits above the surface that have the given (a, x, i)."""
    count = problem.frozen + problem.sun_sync + bool(problem.repeat)
    least, most = np.full((2, count), np.nan)
    with np.errstate(all="ignore"):
        for (a, x, _), residuals in scan(problem, *(None if v is None else np.array(v, float, ndmin=1) for v in given)):
            values = residuals[:, a[:, None] * (1 - abs(x)) >= problem.model.surface].reshape(count, -1)
            least = np.fmin(least, np.fmin.reduce(values, axis=1, initial=np.nan))
            most = np.fmax(most, np.fmax.reduce(values, axis=1, initial=np.nan))
    return np.column_stack([least, most])


def workable(problem: Problem, given: list[Any], axis: int, farthest: float) -> list[tuple[float, float]]:
    """The spans of one given element (0, 1, 2 for a, e, i) that have a solution, the others being kept.

    Each end is a value that was tried and works. A span narrower than the trial steps can be missed.
    """
    surface = problem.model.surface
    highest_e = 1 - surface / (farthest if given[0] is None else given[0])
    trials = (
        surface + np.geomspace(1e-3 * surface, farthest - surface, _TRIALS),
        np.linspace(0, 0.999 * highest_e, _TRIALS),
        np.linspace(0, 180, 6 * _TRIALS - 5),
    )[axis]

    def works(values: np.ndarray) -> np.ndarray:
        signs = np.unique(np.where(np.signbit(given[1]), -1, 1)) if axis == 1 else [1]
        elements = [*given[:axis], np.unique(np.outer(signs, values)), *given[axis + 1 :]]
        return np.isin(values, abs(solve(problem, *elements)[:, axis]))

    good = works(trials)
    if (edges := np.flatnonzero(np.diff(good))).size:
        finer = np.linspace(trials[edges], trials[edges + 1], _REFINEMENT)[1:-1].T.ravel()
        order = np.argsort(np.r_[trials, finer])
        trials, good = np.r_[trials, finer][order], np.r_[good, works(finer)][order]
    bounds = np.flatnonzero(np.diff(np.r_[False, good, False])).reshape(-1, 2)
    return [(float(trials[start]), float(trials[stop - 1])) for start, stop in bounds]
