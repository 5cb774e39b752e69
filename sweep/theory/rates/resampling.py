"""Summing over a grid of any shape at the kernel's best rate.

The kernel's tables cost degree² for each value of e and of the angles, which is nothing if many values of `a` share
them. Otherwise a long axis is summed at a few nodes only, and spread from there by one more matrix product: exactly
for an angle, along which each sum is a short Fourier series, and to round-off for e.
"""

from collections.abc import Iterator, Sequence
from math import prod

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from sweep.theory.expansion.angles import cos_sin
from sweep.theory.expansion.layout import ALMOST_CIRCULAR
from sweep.theory.jit.compiling import compiled
from sweep.theory.rates.kernel import Axes, Sums, sum_directly, tiles_of
from sweep.theory.rates.plan import E_NODES, TABLE_SIZE, node_count, plan
from sweep.theory.rates.series import Series

_NEAR_POLE = 1e-3  # sin i below which a resampled Ω̇ would lose digits
_NODES = chebpts1(E_NODES)
_FROM_NODES = np.linalg.inv(chebvander(_NODES, E_NODES - 1))


def sum_on_grid(series: Series, axes: Axes, names: Sequence[str], *, keep_e: bool = False) -> Sums:
    """The named products over [a, e, i, Ω, ω]. The angle axes may lie in memory in any order."""
    n_a, n_e, n_i, n_raan, n_argp = map(len, axes)
    way = plan(series, (n_a, n_e, n_i, n_raan, n_argp), keep_e or not (np.diff(axes[1]) > 0).all())
    if way.resampled is None:
        return sum_directly(series, axes, names, way.in_two_stages)
    if way.resampled == 1:
        return _along_e(series, axes, names)
    sums = _along_angle(series, axes, names, way.resampled)
    for box in _spoilt_by_resampling(axes, sums, way.resampled):
        edge = [values[index] for values, index in zip(axes, box, strict=True)]
        for name, values in sum_directly(series, edge, names, n_a > 4).items():
            sums[name][np.ix_(*box)] = values
    return sums


def memory_order(values: np.ndarray) -> tuple[int, ...]:
    """The axes of a sum, in the order that makes it contiguous."""
    return (0, 1, *sorted((2, 3, 4), key=lambda axis: -values.strides[axis]))


def _along_e(series: Series, axes: Axes, names: Sequence[str]) -> Sums:
    """Interpolate over pieces of the rising e axis, each so short that no term grows more than twentyfold across it."""
    e = axes[1]
    piece = np.where(e < 1e-3 * min(e[-1], 3 / series.degree), -1, -np.log1p(-e) // min(3 / series.degree, 0.25))
    pieces = np.split(e, np.flatnonzero(np.diff(piece)) + 1)
    is_spread = [len(part) > 2 * E_NODES and (k > 0 or piece[0] >= 0) for k, part in enumerate(pieces)]
    nodes = [np.interp(_NODES, (-1, 1), x[[0, -1]]) if ok else x for x, ok in zip(pieces, is_spread, strict=True)]
    coarse = sum_on_grid(series, _replaced(axes, 1, np.concatenate(nodes)), names, keep_e=True)
    order = memory_order(coarse[names[0]])
    shape = [len(axes[axis]) for axis in order]
    known = {name: values.transpose(order).reshape(shape[0], -1, prod(shape[2:])) for name, values in coarse.items()}
    sums = {name: np.empty((*shape[:2], prod(shape[2:]))) for name in names}
    done = used = 0
    for part, at, ok in zip(pieces, nodes, is_spread, strict=True):
        for tile in tiles_of(len(part), TABLE_SIZE // E_NODES):
            some = part[tile]
            weights = chebvander(np.interp(some, part[[0, -1]], (-1, 1)), E_NODES - 1) @ _FROM_NODES if ok else None
            for name in names:
                source, target = known[name][:, used : used + len(at)], sums[name][:, done : done + len(part)][:, tile]
                if weights is None:
                    target[:] = source[:, tile]
                else:  # odd terms put a 1 / e in these two, so e times the sum is what is smooth
                    has_pole = series.has_odd_k and name in ("apse_dot", "anomaly_dot")
                    np.matmul(weights * at / some[:, None] if has_pole else weights, source, out=target)
        done, used = done + len(part), used + len(at)
    return {name: values.reshape(shape).transpose(np.argsort(order)) for name, values in sums.items()}


def _along_angle(series: Series, axes: Axes, names: Sequence[str], axis: int) -> Sums:
    """Sum at equal steps round the circle of one angle, and spread from there by its Fourier series, exactly."""
    count, angles = node_count(series, axis), axes[axis]
    nodes = (np.arange(count) + 0.5) * 360 / count
    analysis = _fourier_basis(nodes, count // 2).T * (2 / count)
    analysis[:, 0] /= 2
    spectra, sums = {}, {}
    for name, values in sum_on_grid(series, _replaced(axes, axis, nodes), names).items():
        values = np.moveaxis(values, axis, -1)
        scaled = analysis * np.sin(np.radians(nodes))[:, None] if (name, axis) == ("raan_dot", 2) else analysis
        spectra[name] = values.reshape(-1, count) @ scaled
        sums[name] = np.empty((*values.shape[:-1], len(angles)))
    for tile in tiles_of(len(angles), TABLE_SIZE // 4 // count):
        basis = _fourier_basis(angles[tile], count // 2)
        for name in sorted(names, key=lambda name: name == "raan_dot"):
            if (name, axis) == ("raan_dot", 2):  # last, as it alters the basis
                basis *= 1 / np.sin(np.radians(angles[tile]))
            np.matmul(spectra[name], basis, out=sums[name].reshape(-1, len(angles))[:, tile])
    return {name: np.moveaxis(values, -1, axis) for name, values in sums.items()}


def _spoilt_by_resampling(axes: Axes, sums: Sums, resampled: int) -> Iterator[list[np.ndarray]]:
    """Boxes of indices to sum again directly: where Ω̇ was divided by a tiny sin i; and where a sum that is huge at
    e = 0 or at a pole all but cancels, since only an exact zero there shows that the rate has a limit."""
    whole = [np.arange(len(values)) for values in axes]
    sine = abs(np.sin(np.radians(axes[2])))
    if resampled == 2 and (near := np.flatnonzero(sine < _NEAR_POLE)).size:
        yield list(_replaced(whole, 2, near))
    for axis, is_edge in ((1, axes[1] <= ALMOST_CIRCULAR), (2, (sine < 1e-15) & (resampled != 2))):
        if not is_edge.any():
            continue
        edge, cancels = np.flatnonzero(is_edge), np.zeros(len(axes[resampled]), bool)
        for name in {"apse_dot", "anomaly_dot"} if axis == 1 else {"raan_dot"}:
            if name in sums:
                index = (slice(None),) * axis + (edge,)
                sizes = abs(np.moveaxis(sums[name][index], resampled, -1)).reshape(-1, len(cancels))
                largest = np.fmax.reduce(sizes, axis=1, keepdims=True)
                cancels |= ((largest > 1e20) & (sizes < 1e-12 * largest)).any(axis=0)
        if cancels.any():
            yield list(_replaced(_replaced(whole, axis, edge), resampled, np.flatnonzero(cancels)))


@compiled
def _fourier_basis(degrees: np.ndarray, count: int) -> np.ndarray:
    """1, cos x, sin x, cos 2x, ... sin (count − 1)x by [function, x]."""
    basis = np.empty((2 * count - 1, len(degrees)))
    for k in range(len(degrees)):
        basis[0, k] = 1.0
        if count > 1:
            basis[1, k], basis[2, k] = cos_sin(degrees[k])
    for row in range(3, len(basis), 2):
        for k in range(len(degrees)):
            basis[row, k] = basis[row - 2, k] * basis[1, k] - basis[row - 1, k] * basis[2, k]
        for k in range(len(degrees)):
            basis[row + 1, k] = basis[row - 1, k] * basis[1, k] + basis[row - 2, k] * basis[2, k]
    return basis


def _replaced(axes: Axes, axis: int, values: np.ndarray) -> Axes:
    return [*axes[:axis], values, *axes[axis + 1 :]]
