"""The separable kernel: a series summed over a grid by matrix products, tile by tile, or at scattered points.

It takes no notice of the surface: rates.py blanks the orbits that dip below it.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product
from math import prod

import numpy as np

from sweep.theory.expansion.layout import PRODUCTS
from sweep.theory.rates.plan import TABLE_SIZE
from sweep.theory.rates.series import Series

Sums = dict[str, np.ndarray]
Axes = Sequence[np.ndarray]
"""a, e, i, Ω and ω, each 1-D."""

_SMALL_PRODUCT = 900_000  # multiply-adds


def sum_at_points(series: Series, points: Axes, names: Sequence[str]) -> Sums:
    """The named products at points given as five arrays of one length."""
    sums = {name: np.empty(len(points[0])) for name in names}
    for tile in tiles_of(len(points[0]), TABLE_SIZE // 8 // series.terms):
        a, e, i, raan, argp = (values[tile] for values in points)
        radial = np.take(series.radial_table(a[None], e[None])[0].T, series.row_of_term, axis=1)
        by_e, by_angle = series.eccentricity_tables(e), series.angle_tables(i, raan[:, None], argp[:, None])
        for name in names:
            sums[name][tile] = np.vecdot(radial * by_e[PRODUCTS[name][0]], by_angle[PRODUCTS[name][1]])
    return sums


def sum_directly(series: Series, axes: Axes, names: Sequence[str], in_two_stages: bool) -> Sums:
    """The named products over [a, e, i, Ω, ω]."""
    a, e, i, raan, argp = axes
    shape = tuple(map(len, axes))
    sums = {name: np.empty((len(a), len(e), prod(shape[2:]))) for name in names}
    # Values of e, or of the angles, in a tile: 100 or more for BLAS's sake, unless that would take five times the room.
    room = max(TABLE_SIZE // series.terms, min(100, 5 * TABLE_SIZE // series.terms), 1)
    by_e = lru_cache(1)(lambda start, stop: _eccentricity_tile(series, e[start:stop], in_two_stages))
    for columns, (some_i, some_raan, some_argp) in _angle_tiles(shape[2:], room):
        by_angle = series.angle_tables(i[some_i], raan[None, some_raan], argp[None, some_argp])
        e_room = min(room, 6 * TABLE_SIZE // (series.rows * by_angle.shape[1])) if in_two_stages else room
        for some_e in tiles_of(len(e), e_room):
            tables, radial_e = by_e(some_e.start, some_e.stop)
            width = len(radial_e) * (series.rows if in_two_stages else 4 * series.terms)
            for some_a in tiles_of(len(a), 4 * TABLE_SIZE // width):
                radial = series.radial_table(a[None, some_a], radial_e[:, None])
                tiles = {name: sums[name][some_a, some_e, columns] for name in names}
                (_in_two_stages if in_two_stages else _at_once)(series, radial, tables, by_angle, tiles)
    return {name: values.reshape(shape) for name, values in sums.items()}


def _eccentricity_tile(series: Series, e: np.ndarray, in_two_stages: bool) -> tuple[np.ndarray, np.ndarray]:
    """The eccentricity tables, and the e that go with them in the radial table.

    Where it cannot overflow, the powers of (1 − e) move into these tables, so that one radial table serves every e.
    """
    tables = series.eccentricity_tables(e)
    if not (in_two_stages and ((1 - e) ** max(series.powers) > 1e-30).all()):
        return tables, e
    tables *= np.take((1 - e[:, None]) ** -np.array(series.powers, float), series.row_of_term, axis=1)
    return tables, np.zeros(1)


def _in_two_stages(series: Series, radial: np.ndarray, by_e: np.ndarray, by_angle: np.ndarray, tiles: Sums) -> None:
    rows = np.empty((series.rows, by_e.shape[1], by_angle.shape[1]))
    for name, tile in tiles.items():
        left, right = by_e[PRODUCTS[name][0]], by_angle[PRODUCTS[name][1]].T
        for row, terms in enumerate(map(slice, series.bounds, series.bounds[1:])):
            multiply = np.matmul if terms.stop - terms.start > 1 else np.multiply
            multiply(left[:, terms], right[terms], out=rows[row])
        if len(radial) == 1 and _can_merge(tile, 1):
            _multiply(radial[0].T, rows.reshape(series.rows, -1), tile.reshape(len(tile), -1, copy=False))
        else:
            np.matmul(radial.transpose(0, 2, 1), rows.transpose(1, 0, 2), out=tile.transpose(1, 0, 2))


def _at_once(series: Series, radial: np.ndarray, by_e: np.ndarray, by_angle: np.ndarray, tiles: Sums) -> None:
    by_term = np.take(radial.transpose(2, 0, 1), series.row_of_term, axis=2)
    for name, tile in tiles.items():
        left, right = by_term * by_e[PRODUCTS[name][0]], by_angle[PRODUCTS[name][1]].T
        if _can_merge(tile, 0):
            _multiply(left.reshape(-1, series.terms), right, tile.reshape(-1, tile.shape[2], copy=False))
        else:
            np.matmul(left, right, out=tile)


def _multiply(left: np.ndarray, right: np.ndarray, out: np.ndarray) -> None:
    """A matrix product. A short sum is bound by memory, and BLAS clears a large result before it fills it, so such a
    product goes in pieces that are written just once."""
    if len(right) > 12:
        np.matmul(left, right, out=out)
        return
    room = _SMALL_PRODUCT // len(right)
    for some_rows in tiles_of(len(left), max(room // right.shape[1], 5)):
        for columns in tiles_of(right.shape[1], room // (some_rows.stop - some_rows.start)):
            np.matmul(left[some_rows], right[:, columns], out=out[some_rows, columns])


def _can_merge(tile: np.ndarray, axis: int) -> bool:
    """Whether an axis and the next are one in memory, so that a single product can fill both."""
    return tile.strides[axis] == tile.shape[axis + 1] * tile.strides[axis + 1]


def tiles_of(length: int, room: int) -> Iterator[slice]:
    """Near-equal slices of at most `room` each."""
    count = -(-length // max(room, 1))
    return (slice(length * k // count, length * (k + 1) // count) for k in range(count))


def _angle_tiles(shape: tuple[int, ...], room: int) -> Iterator[tuple[slice, tuple[slice, ...]]]:
    """Boxes of [i, Ω, ω] that are runs of the flattened axes: each run, with its box."""
    for box in product(*(tiles_of(shape[k], room // prod(shape[k + 1 :])) for k in range(3))):
        start = int(np.ravel_multi_index([part.start for part in box], shape))
        yield slice(start, start + prod(part.stop - part.start for part in box)), box
