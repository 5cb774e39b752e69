"""The field's averaged rates for eight unrelated orbits at once, in a form that is regular at e = 0 and i = 0.

This is the kernel's sum, arranged for points that move. The coefficients are turned into each orbit's frame by turns
about z, which are cheap, and by quarter turns about y, which are the same for every orbit and so are tabulated once.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sweep.gravity.harmonics import Model
from sweep.theory.expansion.inclination_functions import advance_wigner, equator, recursion_roots
from sweep.theory.jit.compiling import compiled
from sweep.theory.jit.lanes import LANES, load, shared, store, zeros

RAAN, INCLINATION, ARGP, ECCENTRICITY, SHRINK, RATIO = 0, 2, 4, 6, 7, 8
"""Rows of the input: three pairs of cosine and sine, e, 1 / (1 + e), and R / periapsis."""


class FieldTables(NamedTuple):
    c: np.ndarray  # by [l, m], with the √2 of the orders above 0
    s: np.ndarray
    tesseral_degree: int  # above it there are only zonals
    quarter_turns: np.ndarray
    on_equator: np.ndarray
    roots: np.ndarray


def field_tables(model: Model) -> FieldTables:
    scale = np.where(np.arange(model.order + 1), np.sqrt(2), 1)
    tesseral_degree = int(np.flatnonzero((abs(model.c) + abs(model.s))[:, 1:].any(axis=1)).max(initial=0))
    constants = _quarter_turns(tesseral_degree), equator(model.degree), recursion_roots(model.degree)
    return FieldTables(model.c * scale, model.s * scale, tesseral_degree, *constants)


@lru_cache(maxsize=2)
def _quarter_turns(degree: int) -> np.ndarray:
    """2 d_mk(90°) for degree 2 and up, in the order that `_quarter_turn` reads: four k by two m at a time."""
    d, edge = np.zeros((2, 2, degree + 1, degree + 1)), np.zeros((2, degree + 1))
    packed = [np.empty(0)]
    for l in range(degree + 1):
        advance_wigner(d, edge, l, (0.0, np.sqrt(0.5), np.sqrt(0.5)), recursion_roots(degree))
        if l >= 2:
            matrix = np.pad(2 * d[l % 2, 0, : l + 1, : l + 1], ((0, 1 - l % 2), (0, 3 - l % 4)))
            matrix[:, 0] /= 2
            pairs = matrix.reshape(l // 2 + 1, 2, l // 4 + 1, 4)[:, :: -1 if l % 2 else 1]
            packed.append(pairs.transpose(2, 0, 1, 3).ravel())
    return np.concatenate(packed)


@compiled
def workspace(field: FieldTables) -> np.ndarray:
    """Nine scratch arrays of lanes, each starting on a cache line."""
    size = 9 * 2 * (len(field.c) + 5) * LANES
    memory = np.zeros(size + 8)
    start = (8 - np.int64(memory.ctypes.data) // 8 % 8) % 8
    return memory[start : start + size].reshape(9, -1, LANES)


@compiled
def field_sums(field: FieldTables, orbits: np.ndarray, work: np.ndarray, out: np.ndarray) -> None:
    """Fill out[:5]. With U the potential over n² a² η / (1 + e), they are: the parts of ∂U/∂e along and across the line
    of apses that come from (1 + e cos f)^(l−1); Σ (2l − 1) U_l; and the torques about those two directions."""
    degree, order = field.c.shape[0] - 1, field.c.shape[1] - 1
    by_raan, by_i, by_argp, turned, spare = work[0], work[1], work[2], work[3], work[4]
    lower, upper, older, newer = work[5], work[6], work[7], work[8]
    _multiples(by_raan, orbits, RAAN, -1.0, order)  # a half turn more, since a quarter turn back is made of these
    _multiples(by_i, orbits, INCLINATION, -1.0, field.tesseral_degree)
    _multiples(by_argp, orbits, ARGP, 1.0, degree)
    work[5:].fill(0.0)
    store(upper, 1, 1.0)
    store(newer, 0, 1.0)
    shrink, ratio = load(orbits, SHRINK), load(orbits, RATIO)
    half_e, power, at = 0.5 * load(orbits, ECCENTRICITY) * shrink, load(orbits, RATIO), 0
    along, across, potential, torque_along, torque_across = zeros(), zeros(), zeros(), zeros(), zeros()
    for l in range(1, degree + 1):
        if field.tesseral_degree < degree:
            older, newer = newer, older
            _advance_legendre(newer, older, l, orbits, field.roots)
        if l == 1:
            continue
        if l <= field.tesseral_degree:
            for m in range(min(l, order) + 1):
                c, s = shared(field.c, l * (order + 1) + m), shared(field.s, l * (order + 1) + m)
                store(turned, 2 * m, c * load(by_raan, 2 * m) + s * load(by_raan, 2 * m + 1))
                store(turned, 2 * m + 1, c * load(by_raan, 2 * m + 1) - s * load(by_raan, 2 * m))
            store(turned, 2 * min(l, order) + 2, 0.0)
            store(turned, 2 * min(l, order) + 3, 0.0)
            _quarter_turn(spare, turned, l, min(l, order), field.quarter_turns, at)
            _turn_about_z(spare, by_i, l)
            _quarter_turn(turned, spare, l, l, field.quarter_turns, at)
            at += 8 * (l // 2 + 1) * (l // 4 + 1)
        else:
            for k in range(l + 1):  # 2 C (−i)^k d_0k, and half of it for k = 0
                store(turned, 2 * k + k % 2, load(newer, k) * (field.c[l, 0] * (2 if k else 1) * (1 - (k + 1 & 2))))
                store(turned, 2 * k + 1 - k % 2, 0.0)
        _turn_about_z(turned, by_argp, l)

        lower, upper = upper, lower  # the moments of eccentricity.py; the small addend keeps subnormals away
        for k in range(l):
            store(upper, k + 1, shrink * load(lower, k + 1) + half_e * (load(lower, k) + load(lower, k + 2)) + 1e-150)
        store(upper, 0, load(upper, 2))
        x, y, u, p, q = zeros(), zeros(), zeros(), zeros(), zeros()
        for k in range(l % 2, l - 1, 2):
            weight = shared(field.on_equator, l * (degree + 2) + k)
            real, imaginary = weight * load(turned, 2 * k), weight * load(turned, 2 * k + 1)
            x += real * (load(lower, k) + load(lower, k + 2))
            y += imaginary * (load(lower, k + 2) - load(lower, k))
            u += real * load(upper, k + 1)
        for k in range(1 - l % 2, l, 2):
            weight = shared(field.on_equator, l * (degree + 2) + k)
            p += weight * load(turned, 2 * k) * (load(upper, k) + load(upper, k + 2))
            q += weight * load(turned, 2 * k + 1) * (load(upper, k + 2) - load(upper, k))
        power *= ratio
        along += (0.5 * (l - 1)) * power * shrink * x
        across += (0.5 * (l - 1)) * power * shrink * y
        potential += (2.0 * l - 1) * power * u
        torque_along += 0.5 * power * p
        torque_across += 0.5 * power * q
    for row, value in enumerate((along, across, potential, torque_along, torque_across)):
        store(out, row, value)


@compiled
def _multiples(out: np.ndarray, orbits: np.ndarray, row: int, sign: float, highest: int) -> None:
    step_c, step_s = sign * load(orbits, row), sign * load(orbits, row + 1)
    c, s = zeros() + 1.0, zeros()
    for m in range(highest + 1):
        store(out, 2 * m, c)
        store(out, 2 * m + 1, s)
        c, s = c * step_c - s * step_s, s * step_c + c * step_s


@compiled
def _turn_about_z(coefficients: np.ndarray, waves: np.ndarray, l: int) -> None:
    for row in range(0, 2 * l + 2, 2):
        real, imaginary = load(coefficients, row), load(coefficients, row + 1)
        store(coefficients, row, real * load(waves, row) - imaginary * load(waves, row + 1))
        store(coefficients, row + 1, real * load(waves, row + 1) + imaginary * load(waves, row))


@compiled
def _quarter_turn(out: np.ndarray, coefficients: np.ndarray, l: int, order: int, table: np.ndarray, start: int) -> None:
    """Real parts mix where l + m + k is even, and imaginary parts where it is odd. Eight sums stay in registers."""
    for block in range(l // 4 + 1):
        re0, im0, re1, im1, re2, im2, re3, im3 = zeros(), zeros(), zeros(), zeros(), zeros(), zeros(), zeros(), zeros()
        for pair in range(order // 2 + 1):
            like, unlike = 4 * pair + 2 * (l % 2), 4 * pair + 2 - 2 * (l % 2)  # rows of the m with l + m even, and odd
            like_re, like_im = load(coefficients, like), load(coefficients, like + 1)
            unlike_re, unlike_im = load(coefficients, unlike), load(coefficients, unlike + 1)
            at = start + 8 * (block * (l // 2 + 1) + pair)
            re0 += shared(table, at) * like_re
            im1 += shared(table, at + 1) * like_im
            re2 += shared(table, at + 2) * like_re
            im3 += shared(table, at + 3) * like_im
            im0 += shared(table, at + 4) * unlike_im
            re1 += shared(table, at + 5) * unlike_re
            im2 += shared(table, at + 6) * unlike_im
            re3 += shared(table, at + 7) * unlike_re
        for row, value in enumerate((re0, im0, re1, im1, re2, im2, re3, im3)):
            store(out, 8 * block + row, value)


@compiled
def _advance_legendre(new: np.ndarray, old: np.ndarray, l: int, orbits: np.ndarray, roots: np.ndarray) -> None:
    """Wigner's d_0k(i) for degree l, written over that for l − 2. Zonals need no more of the rotation than this."""
    cosine, width = (2.0 * l - 1) * load(orbits, INCLINATION), roots.shape[2]
    for k in range(l):
        raised = cosine * load(old, k) - shared(roots, (l - 1) * width + k) * load(new, k)
        store(new, k, raised * shared(roots, (width + l) * width + k))
    store(new, l, np.sqrt(1 - 0.5 / l) * load(orbits, INCLINATION + 1) * load(old, l - 1))
