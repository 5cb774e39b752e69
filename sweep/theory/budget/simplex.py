"""The simplex search of Nelder and Mead (1965, Computer Journal 7, 308), for compiled code.

It needs no slopes, which a sum of impulses lacks wherever one of them vanishes. SciPy's takes a hundred times as long
for each step as the functions that it would be given here.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from sweep.theory.jit.compiling import inner

SPARE_ROWS = 3
"""A simplex is by [corner, number], and has these rows more than it has numbers: its last corner, and two to work in.
It has one more column too, for each corner's cost."""


@inner
def minimize(
    cost: Callable[[np.ndarray, Any], float],
    setting: Any,
    point: np.ndarray,
    steps: np.ndarray,
    simplex: np.ndarray,
    tolerance: float,
) -> float:
    """Move `point` downhill, and return its cost(point, setting). A number whose first step is 0 stays as it is.

    It stops when the corners' costs agree to the share `tolerance`.
    """
    size, corners = len(point), 0
    for moved in range(-1, size):
        if moved < 0 or steps[moved]:
            for k in range(size):
                simplex[corners, k] = point[k] + (steps[k] if k == moved else 0.0)
            simplex[corners, size] = cost(simplex[corners], setting)
            corners += 1
    best, mirrored, other = 0, simplex[-1], simplex[-2]
    for _ in range(80 * corners):
        best, second_worst, worst = _ranked(simplex, corners)
        lowest, highest = simplex[best, size], simplex[worst, size]
        if not highest - lowest > tolerance * lowest + 1e-12:
            break
        chosen = mirrored
        _beyond_the_rest(simplex, corners, worst, 1.0, mirrored)
        mirrored[size] = cost(mirrored, setting)
        if not lowest <= mirrored[size] < simplex[second_worst, size]:
            reach = 2.0 if mirrored[size] < lowest else 0.5 if mirrored[size] < highest else -0.5
            _beyond_the_rest(simplex, corners, worst, reach, other)
            other[size] = cost(other, setting)
            chosen = other if other[size] < mirrored[size] else mirrored
        if chosen[size] < highest:
            for k in range(size + 1):
                simplex[worst, k] = chosen[k]
            continue
        for corner in range(corners):  # nothing is better, so it shrinks toward the best
            for k in range(size):
                simplex[corner, k] = 0.5 * (simplex[corner, k] + simplex[best, k])
            simplex[corner, size] = cost(simplex[corner], setting)
    for k in range(size):
        point[k] = simplex[best, k]
    return simplex[best, size]


@inner
def _ranked(simplex: np.ndarray, corners: int) -> tuple[int, int, int]:
    """The best corner, the second worst and the worst."""
    best = worst = 0
    for corner in range(corners):
        best = corner if simplex[corner, -1] < simplex[best, -1] else best
        worst = corner if simplex[corner, -1] > simplex[worst, -1] else worst
    second_worst = best
    for corner in range(corners):
        if corner != worst and simplex[corner, -1] > simplex[second_worst, -1]:
            second_worst = corner
    return best, second_worst, worst


@inner
def _beyond_the_rest(simplex: np.ndarray, corners: int, worst: int, reach: float, found: np.ndarray) -> None:
    """From the worst corner through the middle of the others, and `reach` times as far again."""
    for k in range(len(found) - 1):
        middle = -simplex[worst, k]
        for corner in range(corners):
            middle += simplex[corner, k]
        middle /= corners - 1
        found[k] = middle + reach * (middle - simplex[worst, k])
