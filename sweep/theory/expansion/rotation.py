"""Rotating one degree of a field into the frames of eight unrelated orbits at once.

A turn about y by the inclination would need a matrix for each orbit. It is done instead as a quarter turn about y, a
turn about z, and another quarter turn. Turns about z are cheap, and the quarter turn is the same for every orbit, so it
is tabulated once.

Coefficients are complex, and lie in lane arrays as pairs of rows: row 2m is the real part of order m, and row 2m + 1
the imaginary part. *Waves* are exp(imθ) in the same layout.

This factoring of a rotation through fixed quarter turns is that of Pinchon and Hoggan (2007, Rotation matrices for real
spherical harmonics). The packing of the table is sweep's own.
"""

from functools import lru_cache

import numpy as np

from sweep.theory.expansion.wigner import DIRECT, advance_wigner, recursion_roots
from sweep.theory.jit.compiling import inner
from sweep.theory.jit.lanes import Lanes, load, shared, spread, store

_BLOCK = 8  # table entries that are used together: two orders m by four orders k


@inner
def fill_waves(waves: np.ndarray, cos: Lanes, sin: Lanes, highest: int) -> None:
    """exp(imθ) for m = 0 to `highest`, from the cosine and sine of θ."""
    real, imaginary = spread(1.0), spread(0.0)
    for m in range(highest + 1):
        store(waves, 2 * m, real)
        store(waves, 2 * m + 1, imaginary)
        real, imaginary = real * cos - imaginary * sin, imaginary * cos + real * sin


@inner
def turn_about_z(coefficients: np.ndarray, waves: np.ndarray, l: int) -> None:
    """Multiply each order, up to l, by its wave."""
    for row in range(0, 2 * l + 2, 2):
        real, imaginary = load(coefficients, row), load(coefficients, row + 1)
        cos, sin = load(waves, row), load(waves, row + 1)
        store(coefficients, row, real * cos - imaginary * sin)
        store(coefficients, row + 1, real * sin + imaginary * cos)


@lru_cache(maxsize=2)
def quarter_turn_table(degree: int) -> np.ndarray:
    """2 d^l_mk(90°) for l from 2 up, with half of that for k = 0, flat, in the order that `quarter_turn` reads.

    Each degree is padded with zeros to whole blocks, and laid out by [k // 4, m // 2, m in the pair, k % 4]. In each
    pair the order with l + m even comes first.
    """
    d, edge = np.zeros((2, 2, degree + 1, degree + 1)), np.zeros((2, degree + 1))
    right_angle = (0.0, np.sqrt(0.5), np.sqrt(0.5))
    packed = [np.empty(0)]
    for l in range(degree + 1):
        advance_wigner(d, edge, l, right_angle, recursion_roots(degree))
        if l < 2:
            continue
        pairs, fours = l // 2 + 1, l // 4 + 1
        matrix = np.zeros((2 * pairs, 4 * fours))
        matrix[: l + 1, : l + 1] = 2 * d[l % 2, DIRECT, : l + 1, : l + 1]
        matrix[:, 0] /= 2
        blocks = matrix.reshape(pairs, 2, fours, 4)
        if l % 2:
            blocks = blocks[:, ::-1]
        packed.append(blocks.transpose(2, 0, 1, 3).ravel())
    return np.concatenate(packed)


@inner
def table_length(l: int) -> int:
    """The entries that degree l has in `quarter_turn_table`."""
    return _BLOCK * (l // 2 + 1) * (l // 4 + 1)


@inner
def quarter_turn(
    out: np.ndarray, coefficients: np.ndarray, l: int, order: int, last_k: int, table: np.ndarray, start: int
) -> None:
    """Turn the coefficients of degree l, which stop at `order`, by 90° about y. Only the orders up to `last_k` are
    made. The degree's entries are from table[start] on.

    At 90°, d_mk joins the real parts where l + m + k is even, and the imaginary parts where it is odd. So each entry is
    used once. Four orders k are summed at a time, since their eight sums just fit in the registers.
    """
    zero = spread(0.0)
    for four in range(last_k // 4 + 1):
        real_0 = imaginary_0 = real_1 = imaginary_1 = real_2 = imaginary_2 = real_3 = imaginary_3 = zero
        for pair in range(order // 2 + 1):
            even_row = 4 * pair + 2 * (l % 2)  # of the m in this pair with l + m even
            odd_row = 4 * pair + 2 - 2 * (l % 2)
            even_real, even_imaginary = load(coefficients, even_row), load(coefficients, even_row + 1)
            odd_real, odd_imaginary = load(coefficients, odd_row), load(coefficients, odd_row + 1)
            at = start + _BLOCK * (four * (l // 2 + 1) + pair)
            real_0 += shared(table, at) * even_real
            imaginary_1 += shared(table, at + 1) * even_imaginary
            real_2 += shared(table, at + 2) * even_real
            imaginary_3 += shared(table, at + 3) * even_imaginary
            imaginary_0 += shared(table, at + 4) * odd_imaginary
            real_1 += shared(table, at + 5) * odd_real
            imaginary_2 += shared(table, at + 6) * odd_imaginary
            real_3 += shared(table, at + 7) * odd_real
        sums = (real_0, imaginary_0, real_1, imaginary_1, real_2, imaginary_2, real_3, imaginary_3)
        for row in range(_BLOCK):
            store(out, _BLOCK * four + row, sums[row])
