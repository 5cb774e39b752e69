"""The angular factor of the averaged potential: each degree of the field, seen along the orbit's great circle.

A Wigner recursion turns the coefficients into the orbit's frame. There, Q_lk is the k-th Fourier coefficient of the
degree-l harmonic along the circle, and N_lk that of its slope across the circle.
"""

import math
from functools import lru_cache

import numpy as np

from sweep.theory.jit.compiling import compiled

ALMOST_EQUATORIAL = 1e-120
"""The sin i that stands for 0. The recursion keeps relative precision, so the result is the limit, or else huge."""

NEGLIGIBLE = 1e-150
"""Table entries below this become 0, since subnormal products slow BLAS down many times over."""


@compiled
def cos_sin(degrees: float) -> tuple[float, float]:
    """Cosine and sine, exact at multiples of 90°."""
    quarters = np.rint(degrees / 90)
    rest = math.radians(degrees - 90 * quarters)
    c, s = math.cos(rest), math.sin(rest)
    turn = quarters % 4
    if turn == 1:
        return -s, c
    if turn == 2:
        return -c, -s
    if turn == 3:
        return s, -c
    return c, s


@compiled
def multiples(angles: np.ndarray, highest: int) -> np.ndarray:
    """cos and sin of 0, 1, ... `highest` times each angle: [angle, 2, multiple]."""
    table = np.empty((len(angles), 2, highest + 1))
    for j in range(len(angles)):
        for m in range(highest + 1):
            table[j, 0, m], table[j, 1, m] = cos_sin(m * angles[j])
    return table


@lru_cache(maxsize=8)
def equator(degree: int) -> np.ndarray:
    """By [l, k]: the normalized Legendre function on the equator where l − k is even, else its slope in latitude.

    The √2 of the orders above 0 is left out, as suits a sum over k from −l to l.
    """
    l, k = np.ogrid[: degree + 1, : degree + 2]
    halves = np.sqrt(np.cumprod(np.r_[1, 1 - 0.5 / np.arange(1, degree + 2)]))  # √((2j − 1)!! / (2j)!!)
    below = np.maximum(l - k, 0)
    value = np.sqrt(2 * l + 1) * (-1.0) ** (below // 2) * halves[below // 2] * halves[(l + k + 1) // 2]
    return np.where(k > l, 0.0, np.where(below % 2, value * np.sqrt(below * (l + k + 1.0)), value))


@lru_cache(maxsize=8)
def recursion_roots(degree: int) -> np.ndarray:
    """√(l² − k²) and its reciprocal, by [2, l, k]; zero from k = l on."""
    l, k = np.ogrid[: degree + 1, : degree + 1]
    root = np.sqrt(np.maximum(l * l - k * k, 0))
    return np.stack([root, np.divide(1, root, out=np.zeros_like(root), where=root > 0)])


def node_weights(c: np.ndarray, s: np.ndarray) -> np.ndarray:
    """(C − iS) i^m by [l, m], with the √2 of the orders above 0: the form that the rotation acts on."""
    m = np.arange(c.shape[1])
    return (c - 1j * s) * np.array([1, 1j, -1, -1j])[m % 4] * np.where(m, math.sqrt(2), 1)


@compiled
def advance_wigner(d: np.ndarray, edge: np.ndarray, l: int, i: tuple[float, float, float], roots: np.ndarray) -> None:
    """Raise Wigner's d(i) to degree l. Call it for l = 0, 1, 2, ... in turn.

    d[l % 2, :, m, k] becomes d_mk and (−1)^k d_m,−k. They must recur apart: one can start far below the round-off of
    the other, and then grow. `edge` carries |d_l,±k|, which seeds each new row and column.
    `i` is (cos i, cos i/2, sin i/2).
    """
    cosine, half_cos, half_sin = i
    new, old = d[l % 2], d[1 - l % 2]
    if l == 0:
        edge[0, 0] = edge[1, 0] = 1.0
        new[0, 0, 0] = new[1, 0, 0] = 1.0
        return
    rows, columns = min(l, d.shape[2]), min(l, d.shape[3])
    root, inverse = roots[0, l - 1], roots[1, l]
    for m in range(rows):
        same = (2 * l - 1) * l * cosine * inverse[m]
        cross = (2 * l - 1) * m * inverse[m] / max(l - 1, 1)
        back = l * root[m] * inverse[m] / max(l - 1, 1)
        for k in range(columns):
            new[0, m, k] = ((same - cross * k) * old[0, m, k] - back * root[k] * new[0, m, k]) * inverse[k]
        for k in range(columns):
            new[1, m, k] = ((same + cross * k) * old[1, m, k] - back * root[k] * new[1, m, k]) * inverse[k]

    if l < edge.shape[1]:
        edge[0, l], edge[1, l] = edge[0, l - 1] * half_cos**2, edge[1, l - 1] * half_sin**2
    growth = math.sqrt(2.0 * l * (2 * l - 1)) * half_cos * half_sin
    for k in range(min(l, edge.shape[1])):
        edge[0, k] *= growth * inverse[k]
        edge[1, k] *= growth * inverse[k]
    if l < d.shape[2]:
        for k in range(min(l + 1, d.shape[3])):
            new[0, l, k], new[1, l, k] = edge[0, k] * (1 - 2 * ((l - k) % 2)), edge[1, k] * (1 - 2 * (l % 2))
    if l < d.shape[3]:
        for m in range(rows):
            new[0, m, l], new[1, m, l] = edge[0, m], edge[1, m] * (1 - 2 * (m % 2))


@compiled
def fill_angle_tables(
    out: np.ndarray,
    weights: np.ndarray,
    first: np.ndarray,
    count: np.ndarray,
    on_equator: np.ndarray,
    roots: np.ndarray,
    i: np.ndarray,
    nodes: np.ndarray,
    apses: np.ndarray,
) -> None:
    """Fill out[table, i, Ω, ω, term]. Degree l has `count[l]` terms from `first[l]` on, for k = l % 2, l % 2 + 2, ...

    The tables are the real parts of exp(ikω) times Q_k, ∂Q_k/∂ω / k, (N cos u)_k and (N sin u)_k / sin i.
    `nodes` and `apses` hold the `multiples` of Ω and ω, with a first axis that is 1 long or pairs them with `i`.
    Those of ω are split by parity: [..., k % 2, k // 2].
    """
    degree, orders = weights.shape[0] - 1, weights.shape[1]
    width = min(2 * apses.shape[4], degree + 1) + 1
    d = np.empty((2, 2, orders, width))
    edge = np.empty((2, max(orders, width)))
    real, imaginary = np.empty(width), np.empty(width)
    parts = np.empty((4, 2, width))
    for j in range(len(i)):
        node, apse = nodes[min(j, len(nodes) - 1)], apses[min(j, len(apses) - 1)]
        half_cos, half_sin = cos_sin(i[j] / 2)
        half_cos = ALMOST_EQUATORIAL / 2 if abs(half_cos) < ALMOST_EQUATORIAL else half_cos
        half_sin = ALMOST_EQUATORIAL / 2 if abs(half_sin) < ALMOST_EQUATORIAL else half_sin
        tilt = (cos_sin(i[j])[0], half_cos, half_sin)
        d.fill(0.0)
        for l in range(degree + 1):
            advance_wigner(d, edge, l, tilt, roots)
            if count[l] == 0:
                continue
            reach = min(l % 2 + 2 * count[l], l + 1)
            for n in range(len(node)):
                real.fill(0.0)
                imaginary.fill(0.0)
                for m in range(min(l + 1, orders)):
                    w = weights[l, m] * complex(node[n, 0, m], node[n, 1, m])
                    for k in range(reach):
                        direct, mirrored = d[l % 2, 0, m, k], d[l % 2, 1, m, k]
                        real[k] += w.real * (direct + mirrored)
                        imaginary[k] += w.imag * (direct - mirrored)
                _along_circle(parts, real, imaginary, on_equator[l], l % 2, count[l], 0.5 / (half_cos * half_sin))
                start = max(first[l], 0)  # so that the compiler knows it cannot count from the end
                for p in range(len(apse)):
                    for table in range(4):
                        for t in range(count[l]):
                            value = (
                                parts[table, 0, t] * apse[p, 0, l % 2, t] - parts[table, 1, t] * apse[p, 1, l % 2, t]
                            )
                            out[table, j, n, p, start + t] = flushed(value)


@compiled
def _along_circle(
    parts: np.ndarray,
    real: np.ndarray,
    imaginary: np.ndarray,
    on_equator: np.ndarray,
    parity: int,
    count: int,
    cosecant: float,
) -> None:
    """From one degree's turned coefficients, the real and imaginary parts of the four tables' Fourier coefficients."""
    phase = -1j if parity else 1 + 0j  # (−i)^k
    below = complex(real[0], 0.0) * on_equator[0]  # N_0; for an even degree it is replaced by N_−1
    for t in range(count):
        k = parity + 2 * t
        q = phase * complex(real[k], imaginary[k]) * on_equator[k]
        above = phase * complex(imaginary[k + 1], -real[k + 1]) * on_equator[k + 1]
        share = 1.0
        if k == 0:
            below, share = above.conjugate(), 0.5
        with_cos, with_sin = (below + above) * (0.5 * share), (below - above) * (0.5 * share * cosecant)
        parts[0, 0, t], parts[0, 1, t] = q.real * share, q.imag * share
        parts[1, 0, t], parts[1, 1, t] = -q.imag * share, q.real * share
        parts[2, 0, t], parts[2, 1, t] = with_cos.real, with_cos.imag
        parts[3, 0, t], parts[3, 1, t] = with_sin.imag, -with_sin.real
        below, phase = above, -phase


@compiled
def flushed(value: float) -> float:
    return 0.0 if abs(value) < NEGLIGIBLE else value
