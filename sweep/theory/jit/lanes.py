"""Eight floats that are treated as one number, so that one pass of scalar-looking code serves eight orbits.

Values of this kind add, subtract, multiply and divide, with each other or with plain floats. They live in arrays of
shape [row, LANES], which are C-ordered. What is loaded from an array of float32 has SINGLE_LANES instead, and works
in single precision. The two kinds do not mix.

What follows is the plain form, in NumPy. It is what runs when lane code is called from Python, or with
NUMBA_DISABLE_JIT=1, so that code can be stepped through in a debugger. In compiled code, vector_lanes.py puts a vector
register in its place, and checks no index.
"""

from typing import Any, TypeAlias

import numpy as np

LANES, SINGLE_LANES = 8, 16
_CACHE_LINE = 64  # bytes

Lanes: TypeAlias = Any
"""For annotations: a float in each lane."""


class PlainLanes(np.ndarray):
    """Like a number, and unlike an array, `x += y` makes a new value. Other names for x keep the old one."""

    __iadd__, __isub__ = np.ndarray.__add__, np.ndarray.__sub__  # type: ignore[assignment]
    __imul__, __itruediv__ = np.ndarray.__mul__, np.ndarray.__truediv__  # type: ignore[assignment]


def spread(value: Lanes | float) -> Lanes:
    """A float in every lane."""
    return np.full(LANES, value, float).view(PlainLanes)


def spread_single(value: Lanes | float) -> Lanes:
    return np.full(SINGLE_LANES, value, np.float32).view(PlainLanes)


def _rows(table: np.ndarray) -> np.ndarray:
    return table.reshape(-1, SINGLE_LANES if table.dtype == np.float32 else LANES)


def load(table: np.ndarray, row: int) -> Lanes:
    return _rows(table)[row].copy().view(PlainLanes)


def load_widened(table: np.ndarray, row: int) -> Lanes:
    """From an array of float32 with rows of LANES numbers, which takes half the memory, into double precision."""
    return table.reshape(-1, LANES)[row].astype(float).view(PlainLanes)


def store(table: np.ndarray, row: int, value: Lanes | float) -> None:
    _rows(table)[row] = value


def shared(values: np.ndarray, index: int) -> Lanes:
    """One element of a C-ordered array, by its flat index, in every lane."""
    return spread(values.flat[index])


def transpose(source: np.ndarray, first: int, step: int, target: np.ndarray, row: int) -> None:
    """Give each lane eight numbers of its own: those of lane n are row `first + n × step` of the source, and they go
    into eight rows of the target, from `row` on."""
    _rows(target)[row : row + LANES] = _rows(source)[first + step * np.arange(LANES)].T


def sqrt(value: Lanes) -> Lanes:
    with np.errstate(invalid="ignore"):
        return np.sqrt(value)


def rint(value: Lanes) -> Lanes:
    """The nearest whole number."""
    return np.rint(value)


def if_above(value: Lanes, limit: Lanes | float, then: Lanes | float, otherwise: Lanes | float) -> Lanes:
    """In each lane, `then` if the value is above the limit, or else `otherwise`. Lanes cannot branch."""
    found = np.where(value > limit, then, otherwise)
    return spread_single(found) if found.size == SINGLE_LANES else spread(found)


def bits_above(value: Lanes, limit: Lanes | float) -> int:
    """A bit for each lane, from the lowest: whether the value is above the limit."""
    return int((value > limit) @ (1 << np.arange(len(value))))


def lane_array(rows: int, kind: type = float) -> np.ndarray:
    """Zeros of shape [rows, LANES], starting on a cache line, so that no load straddles two. For Python to call."""
    memory: np.ndarray = np.zeros((rows + 2) * LANES, kind)
    start = -memory.ctypes.data % _CACHE_LINE // memory.itemsize
    return memory[start : start + rows * LANES].reshape(rows, LANES)


def in_batches(points: np.ndarray) -> np.ndarray:
    """From [point, row] to [batch, row, lane]. The last batch is filled up with ones. For Python to call."""
    padded = np.ones((-(-len(points) // LANES) * LANES, points.shape[1]))
    padded[: len(points)] = points
    return padded.reshape(-1, LANES, points.shape[1]).swapaxes(1, 2).copy()


def from_batches(batches: np.ndarray, count: int) -> np.ndarray:
    """The inverse, for so many points."""
    return batches.swapaxes(1, 2).reshape(-1, batches.shape[1])[:count]
