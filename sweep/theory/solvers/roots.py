"""Every root of many Fourier series at once."""

import math

import numpy as np

from sweep.theory.jit.compiling import compiled

_SAMPLES_AT_ONCE = 100_000


def fourier_roots(cos: np.ndarray, sin: np.ndarray | None, angles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The roots of f(θ) = Σ cos[row, n] cos nθ + sin[row, n] sin nθ: the row and the θ of each, in rising order.

    `angles`, in radians, span the search and must be close enough that f turns at most once between two of them. A
    pair of roots between two samples is then found from that turn. A series that is NaN, or all zero, has no roots.
    """
    n = np.arange(cos.shape[1])[:, None]
    waves = np.exp(1j * n * angles)
    basis = np.hstack([waves, 1j * n * waves])  # values, then slopes
    from_cos, from_sin = basis.real.copy(), basis.imag.copy()
    step = max(_SAMPLES_AT_ONCE // len(angles), 1)
    rows, roots = [np.empty(0, np.int64)], [np.empty(0)]
    for start in range(0, len(cos), step):
        c = np.ascontiguousarray(cos[start : start + step])
        s = np.empty((len(c), 0)) if sin is None else np.ascontiguousarray(sin[start : start + step])
        samples = c @ from_cos if sin is None else c @ from_cos + s @ from_sin
        row, root = _scan(c, s, angles, samples)
        rows.append(row + start)
        roots.append(root)
    return np.concatenate(rows), np.concatenate(roots)


def padded(rows: np.ndarray, row_count: int, width: int, *columns: np.ndarray) -> list[np.ndarray]:
    """Lay roots out by [row, root], padded with NaN or False. `rows` is sorted. The true counts come first."""
    counts = np.bincount(rows, minlength=row_count)
    place = np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]
    kept = place < width
    tables = [np.full((row_count, width), False if column.dtype == bool else np.nan) for column in columns]
    for table, column in zip(tables, columns, strict=True):
        table[rows[kept], place[kept]] = column[kept]
    return [counts, *tables]


@compiled
def cosine_series_at(cos: np.ndarray, rows: np.ndarray, angles: np.ndarray) -> np.ndarray:
    """f and df/dθ by [2, point], for points given by a row and an angle each."""
    out, no_sines = np.empty((2, len(rows))), np.empty((0, 0))
    for k in range(len(rows)):
        out[0, k], out[1, k], _ = _derivatives(cos, no_sines, rows[k], angles[k])
    return out


@compiled
def _scan(cos: np.ndarray, sin: np.ndarray, angles: np.ndarray, samples: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    count = len(angles)
    rows, roots, found = np.empty(2 * count * len(cos), np.int64), np.empty(2 * count * len(cos)), 0
    for row in range(len(cos)):
        for k in range(count - 1):
            left, right = samples[row, k], samples[row, k + 1]
            leaving, arriving = samples[row, count + k], samples[row, count + k + 1]
            low, high = angles[k], angles[k + 1]
            if (left < 0) != (right < 0):
                rows[found], roots[found] = row, _polish(cos, sin, row, 0, low, high, left, right)
                found += 1
            elif leaving * left < 0 < arriving * right and min(abs(left), abs(right)) < abs(arriving - leaving) * (
                high - low
            ):
                turn = _polish(cos, sin, row, 1, low, high, leaving, arriving)
                lowest = _derivatives(cos, sin, row, turn)[0]
                if (lowest < 0) != (left < 0):
                    rows[found], roots[found] = row, _polish(cos, sin, row, 0, low, turn, left, lowest)
                    rows[found + 1], roots[found + 1] = row, _polish(cos, sin, row, 0, turn, high, lowest, right)
                    found += 2
    return rows[:found].copy(), roots[:found].copy()


@compiled
def _polish(
    cos: np.ndarray, sin: np.ndarray, row: int, order: int, low: float, high: float, at_low: float, at_high: float
) -> float:
    """The root of f (order 0) or f′ (order 1) in a bracket, by Newton's method, bisecting where it would leave."""
    angle = low + (high - low) * at_low / (at_low - at_high)
    for _ in range(60):
        values = _derivatives(cos, sin, row, angle)
        value, slope = values[order], values[order + 1]
        if (value < 0) == (at_low < 0):
            low = angle
        else:
            high = angle
        step = value / slope
        if abs(step) < 1e-11:
            return angle - step
        angle = angle - step if low < angle - step < high else (low + high) / 2
    return angle


@compiled
def _derivatives(cos: np.ndarray, sin: np.ndarray, row: int, angle: float) -> tuple[float, float, float]:
    turn, wave = complex(math.cos(angle), math.sin(angle)), 1 + 0j
    value = slope = curvature = 0.0
    for n in range(cos.shape[1]):
        term = wave * complex(cos[row, n], -sin[row, n] if sin.shape[1] else 0.0)
        value += term.real
        slope -= n * term.imag
        curvature -= n * n * term.real
        wave *= turn
    return value, slope, curvature
