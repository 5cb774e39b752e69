"""How to sum a series over a grid of a given shape, and about how long each way takes.

Costs are in nanoseconds on a typical core. Only their ratios matter.
"""

from functools import lru_cache
from math import prod
from typing import NamedTuple

from sweep.theory.rates.series import Series

Shape = tuple[int, int, int, int, int]
"""The lengths of a, e, i, Ω and ω."""

TABLE_SIZE = 400_000
"""The numbers in one table of one tile. Some fifteen tables are alive at once."""

E_NODES = 20
"""Chebyshev nodes in each piece of a resampled e axis."""

_MULTIPLY_ADD = 0.05  # inside BLAS
_MOVE = 0.6  # writing a number to a table and reading it back
_PRODUCTS = 5


class Plan(NamedTuple):
    cost: float
    in_two_stages: bool = False
    """Sum each row's terms once for all a, then sum the rows. Otherwise all terms are summed in one product."""
    resampled: int | None = None
    """An axis (1 to 4) to compute at a few nodes only; see resampling.py."""


def node_count(series: Series, axis: int) -> int:
    """The equal steps round the circle that determine the sums along an angle axis."""
    return 2 * (series.degree, series.order, series.highest_k)[axis - 2] + 2


@lru_cache(maxsize=4096)
def plan(series: Series, shape: Shape, keep_e: bool = False) -> Plan:
    """The cheapest way for a grid of this shape."""
    plans = _direct_plans(series, shape)
    for axis in (2, 3, 4):
        if 2 * (nodes := node_count(series, axis)) < shape[axis]:
            coarse: Shape = (*shape[:axis], nodes, *shape[axis + 1 :])  # type: ignore[assignment]
            spread = _PRODUCTS * prod(shape) * nodes * _MULTIPLY_ADD + shape[axis] * nodes * 4
            transform = _PRODUCTS * prod(coarse) * (nodes * _MULTIPLY_ADD + 4 * _MOVE)
            plans.append(Plan(plan(series, coarse, keep_e).cost + spread + transform + 2e5, resampled=axis))
    if shape[1] > 8 * E_NODES and not keep_e:
        spread = _PRODUCTS * prod(shape) * E_NODES * _MULTIPLY_ADD + shape[1] * E_NODES * 10
        plans.append(Plan(plan(series, (shape[0], 4 * E_NODES, *shape[2:]), True).cost + spread + 5e5, resampled=1))
    return min(plans, key=lambda candidate: candidate.cost)


def _direct_plans(series: Series, shape: Shape) -> list[Plan]:
    n_a, n_e, n_i, n_raan, _ = shape
    angles, rows, terms = prod(shape[2:]), series.rows, series.terms
    wigner_rows = series.degree * (1 + series.order / 2)
    wigner = wigner_rows * (20 + series.highest_k / 2)
    tables = n_i * wigner * (1 + n_raan / 2) + (angles + n_e) * terms * 6 + n_e * series.degree**2 / 2
    at_once = n_a * n_e * terms * (3 * _MOVE + angles * _MULTIPLY_ADD)
    first_stage = n_e * angles * (2 * terms * _MULTIPLY_ADD + rows * _MOVE) + 1000 * rows
    second_stage = n_a * rows * (_MOVE + n_e * angles * _MULTIPLY_ADD)
    return [Plan(tables + _PRODUCTS * at_once), Plan(tables + _PRODUCTS * (first_stage + second_stage), True)]
