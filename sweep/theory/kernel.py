"""The separable kernel: a series summed over a grid by matrix products, tile by tile, or at scattered points."""

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod

import numpy as np

from sweep.theory.eccentricity import ALMOST_CIRCULAR
from sweep.theory.plan import TABLE_SIZE, node_count, plan
from sweep.theory.series import PRODUCTS, Series, circular_series

Sums = dict[str, np.ndarray]
Axes = Sequence[np.ndarray]
"""a, e, i, Ω and ω, each 1-D."""

_NEAR_POLE = 1e-3  # sin i below which a resampled Ω̇ would lose digits


def sum_on_grid(series: Series, axes: Axes, names: Sequence[str], floor: float) -> Sums:
    """The named products over [a, e, i, Ω, ω]. The angle axes may lie in memory in any order."""
    n_a, n_e, n_i, n_raan, n_argp = map(len, axes)
    way = plan(series, (n_a, n_e, n_i, n_raan, n_argp))
    if way.resampled is None:
        return _sum_directly(series, axes, names, floor, way.in_two_stages)
    sums = _sum_by_resampling(series, axes, names, floor, way.resampled)
    # Round-off would hide the exact zeros that decide whether a rate has a limit, so the edges are done again.
    circular = np.flatnonzero((axes[1] <= ALMOST_CIRCULAR) & series.has_odd_k)
    polar = np.flatnonzero(abs(np.sin(np.radians(axes[2]))) < _NEAR_POLE)
    for axis, where, terms in ((1, circular, circular_series(series)), (2, polar, series)):
        if where.size:
            edge = _sum_directly(terms, _replaced(axes, axis, axes[axis][where]), names, floor, len(axes[0]) > 4)
            for name, values in edge.items():
                sums[name][(slice(None),) * axis + (where,)] = values
    return sums


def sum_at_points(series: Series, points: Axes, names: Sequence[str], floor: float) -> Sums:
    """The named products at points given as five arrays of one length."""
    sums = {name: np.empty(len(points[0])) for name in names}
    for tile in _tiles(len(points[0]), TABLE_SIZE // 8 // series.terms):
        a, e, i, raan, argp = (values[tile] for values in points)
        radial = series.radial_table(a[None], e[None], floor)[0, series.row_of_term].T.copy()
        by_e, by_angle = series.eccentricity_tables(e), series.angle_tables(i, raan[:, None], argp[:, None])
        for name in names:
            np.einsum("pt,pt,pt->p", radial, by_e[PRODUCTS[name][0]], by_angle[PRODUCTS[name][1]], out=sums[name][tile])
    return sums


def _sum_directly(series: Series, axes: Axes, names: Sequence[str], floor: float, in_two_stages: bool) -> Sums:
    a, e, i, raan, argp = axes
    shape = tuple(map(len, axes))
    sums = {name: np.empty((len(a), len(e), prod(shape[2:]))) for name in names}
    room = max(TABLE_SIZE // series.terms, 100)  # for this many values of e, or of the angles
    for columns, (some_i, some_raan, some_argp) in _angle_tiles(shape[2:], room):
        by_angle = series.angle_tables(i[some_i], raan[None, some_raan], argp[None, some_argp])
        e_room = min(room, 8 * TABLE_SIZE // (series.rows * by_angle.shape[1])) if in_two_stages else room
        for some_e in _tiles(len(e), e_room):
            by_e = series.eccentricity_tables(e[some_e])
            for some_a in _tiles(
                len(a), 8 * TABLE_SIZE // (series.rows if in_two_stages else series.terms) // by_e.shape[1]
            ):
                radial = series.radial_table(a[None, some_a], e[some_e, None], floor)
                tiles = {name: sums[name][some_a, some_e, columns] for name in names}
                (_in_two_stages if in_two_stages else _at_once)(series, radial, by_e, by_angle, tiles)
    return {name: values.reshape(shape) for name, values in sums.items()}


def _in_two_stages(series: Series, radial: np.ndarray, by_e: np.ndarray, by_angle: np.ndarray, tiles: Sums) -> None:
    rows = np.empty((by_e.shape[1], series.rows, by_angle.shape[1]))
    for name, tile in tiles.items():
        left, right = by_e[PRODUCTS[name][0]], by_angle[PRODUCTS[name][1]].T
        for row, terms in enumerate(map(slice, series.bounds, series.bounds[1:])):
            multiply = np.matmul if terms.stop - terms.start > 1 else np.multiply
            multiply(left[:, terms], right[terms], out=rows[:, row])
        np.matmul(radial.transpose(0, 2, 1), rows, out=tile.transpose(1, 0, 2))


def _at_once(series: Series, radial: np.ndarray, by_e: np.ndarray, by_angle: np.ndarray, tiles: Sums) -> None:
    by_term = np.take(radial.transpose(2, 0, 1), series.row_of_term, axis=2)
    for name, tile in tiles.items():
        left, right = by_term * by_e[PRODUCTS[name][0]], by_angle[PRODUCTS[name][1]].T
        if tile.strides[0] == tile.shape[1] * tile.strides[1]:  # a and e make one axis: a single product
            np.matmul(left.reshape(-1, series.terms), right, out=tile.reshape(-1, tile.shape[2], copy=False))
        else:
            np.matmul(left, right, out=tile)


def _sum_by_resampling(series: Series, axes: Axes, names: Sequence[str], floor: float, axis: int) -> Sums:
    """Sum at equal steps round the circle of one angle, and spread from there by its Fourier series, exactly."""
    count, angles = node_count(series, axis), axes[axis]
    nodes = (np.arange(count) + 0.5) * 360 / count
    analysis = _fourier_basis(nodes, count // 2).T * (2 / count)
    analysis[:, 0] /= 2
    spectra, sums = {}, {}
    for name, values in sum_on_grid(series, _replaced(axes, axis, nodes), names, floor).items():
        values = np.moveaxis(values, axis, -1)
        scaled = analysis * np.sin(np.radians(nodes))[:, None] if (name, axis) == ("raan_dot", 2) else analysis
        spectra[name] = values.reshape(-1, count) @ scaled
        sums[name] = np.empty((*values.shape[:-1], len(angles)))
    for tile in _tiles(len(angles), TABLE_SIZE // count):
        basis = _fourier_basis(angles[tile], count // 2)
        for name, spectrum in spectra.items():
            scaled = basis / np.sin(np.radians(angles[tile])) if (name, axis) == ("raan_dot", 2) else basis
            np.matmul(spectrum, scaled, out=sums[name].reshape(-1, len(angles))[:, tile])
    return {name: np.moveaxis(values, -1, axis) for name, values in sums.items()}


def _fourier_basis(degrees: np.ndarray, count: int) -> np.ndarray:
    """1, cos x, ... cos (count − 1)x, sin x, ... by [function, x]."""
    turn = np.exp(1j * np.radians(degrees))
    waves = np.ones((count, len(turn)), complex)
    for multiple in range(1, count):
        np.multiply(waves[multiple - 1], turn, out=waves[multiple])
    return np.concatenate([waves.real, waves.imag[1:]])


def _replaced(axes: Axes, axis: int, values: np.ndarray) -> Axes:
    return [*axes[:axis], values, *axes[axis + 1 :]]


def _tiles(length: int, room: int) -> Iterator[slice]:
    """Near-equal slices of at most `room` each."""
    count = -(-length // max(room, 1))
    return (slice(length * k // count, length * (k + 1) // count) for k in range(count))


def _angle_tiles(shape: tuple[int, ...], room: int) -> Iterator[tuple[slice, tuple[slice, ...]]]:
    """Boxes of [i, Ω, ω] that are runs of the flattened axes: each run, with its box."""
    for box in product(*(_tiles(shape[k], room // prod(shape[k + 1 :])) for k in range(3))):
        start = int(np.ravel_multi_index([part.start for part in box], shape))
        yield slice(start, start + prod(part.stop - part.start for part in box)), box
