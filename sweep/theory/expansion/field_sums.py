"""A field's averaged rates for eight unrelated orbits at once, with no singular points.

This is the sum of inclination_functions.py and eccentricity_functions.py, arranged for orbits that move. Each degree
is turned into the orbit's frame, with x toward periapsis. There its orders k meet the moments M_nk of the eccentricity.
Those fall off as e^k, so a nearly round orbit needs only the first few orders of each degree.

The result is that of Lagrange's planetary equations for the averaged disturbing function of Kaula (1966, Theory of
Satellite Geodesy). Summing it in the orbit's frame, for nonsingular rates, is sweep's own arrangement.
"""

from typing import NamedTuple

import numpy as np

from sweep.theory.expansion.geometry import MeanOrbit, MeanRates
from sweep.theory.expansion.rotation import fill_waves, quarter_turn, quarter_turn_table, table_length, turn_about_z
from sweep.theory.expansion.wigner import INVERSE_ROOT, ROOT, legendre_on_equator, recursion_roots
from sweep.theory.jit.compiling import inner
from sweep.theory.jit.lanes import Lanes, bits_above, if_above, lane_array, load, shared, spread, store

_NEGLIGIBLE = 1e-13  # times e: a moment below this becomes 0
_NO_SUBNORMALS = 1e-150  # as does one below this, since smaller numbers soon become very slow


class FieldTables(NamedTuple):
    """A field's constants, with room to work in. So each thread needs its own."""

    c: np.ndarray  # by [l, m], with the √2 of the orders above 0
    s: np.ndarray
    radius: float
    tesseral_degree: int  # above it there are only zonals
    quarter_turns: np.ndarray
    on_equator: np.ndarray
    roots: np.ndarray
    work: np.ndarray  # by [array, row, lane]


# The arrays in `work`. The last four are two pairs, in which each degree writes over the one before the last.
_RAAN_WAVES, _I_WAVES, _ARGP_WAVES, _ZONAL_WAVES, _TURNED, _HALF_TURNED, _MOMENTS, _, _LEGENDRE, _ = range(10)
_ARRAYS = 10


def field_tables(c: np.ndarray, s: np.ndarray, radius: float) -> FieldTables:
    """From normalized coefficients by [l, m]."""
    degree = len(c) - 1
    scale = np.where(np.arange(c.shape[1]) > 0, np.sqrt(2), 1)
    has_tesserals = (c[:, 1:] != 0).any(axis=1) | (s[:, 1:] != 0).any(axis=1)
    tesseral_degree = int(np.flatnonzero(has_tesserals).max(initial=0))
    rows = 2 * (degree + 6)
    work = lane_array(_ARRAYS * rows).reshape(_ARRAYS, rows, -1)
    constants = quarter_turn_table(tesseral_degree), legendre_on_equator(degree), recursion_roots(degree)
    return FieldTables(c * scale, s * scale, float(radius), tesseral_degree, *constants, work)


@inner
def field_rates(field: FieldTables, orbit: MeanOrbit) -> tuple[MeanRates, Lanes]:
    """The averaged rates of the whole field; and the part of Ṁ that comes from the potential's slope in a."""
    degree, order, work = field.c.shape[0] - 1, field.c.shape[1] - 1, field.work
    e, shrink = orbit.e, 1.0 / (1.0 + orbit.e)
    least_moment = _NEGLIGIBLE * e + _NO_SUBNORMALS
    highest_k = _highest_k(degree, 0.5 * e * shrink, least_moment)
    # The signs add half a turn to Ω and to i. That makes the first quarter turn about y a backward one.
    fill_waves(work[_RAAN_WAVES], -orbit.cos_raan, -orbit.sin_raan, order)
    fill_waves(work[_I_WAVES], -orbit.cos_i, -orbit.sin_i, field.tesseral_degree)
    fill_waves(work[_ARGP_WAVES], orbit.cos_argp, orbit.sin_argp, min(field.tesseral_degree, highest_k))
    if field.tesseral_degree < degree:
        fill_waves(work[_ZONAL_WAVES], orbit.sin_argp, -orbit.cos_argp, highest_k)  # of ω − 90°
    turned = work[_TURNED]
    lower, upper = work[_MOMENTS], work[_MOMENTS + 1]
    older, newer = work[_LEGENDRE], work[_LEGENDRE + 1]
    for row in range(highest_k + 3):
        for recurring in (lower, upper, older, newer):
            store(recurring, row, 0.0)
    store(upper, 1, 1.0)  # M_00
    store(newer, 0, 1.0)  # d^0_00

    ratio = field.radius / (orbit.a * (1.0 - e))
    power, table_start = ratio, 0
    along = across = potential = by_size = about_apse = about_ahead = spread(0.0)
    for l in range(1, degree + 1):
        last_k = min(l, highest_k)
        if field.tesseral_degree < degree:
            older, newer = newer, older
            _advance_legendre(newer, older, l, last_k, orbit.cos_i, orbit.sin_i, field.roots)
        if l == 1:
            continue
        if l <= field.tesseral_degree:
            _turn_whole_degree(field, l, last_k, table_start)
            turn_about_z(turned, work[_ARGP_WAVES], last_k)
            table_start += table_length(l)
        else:
            _turn_zonal(turned, newer, work[_ZONAL_WAVES], field.c[l, 0], last_k)
        lower, upper = upper, lower
        _advance_moments(upper, lower, last_k, shrink, 0.5 * e * shrink, least_moment)

        power *= ratio  # (R / periapsis)^l
        x, y, value = _in_plane_sums(turned, lower, upper, l, last_k, field.on_equator)
        along += (0.5 * (l - 1)) * power * shrink * x
        across += (0.5 * (l - 1)) * power * shrink * y
        potential += (2.0 * l - 1) * power * value
        by_size += (2.0 * l + 2) * power * value
        x, y = _out_of_plane_sums(turned, upper, l, last_k, field.on_equator)
        about_apse += 0.5 * power * x
        about_ahead += 0.5 * power * y

    # Lagrange's equations. `along` and `across` are the gradient in the eccentricity vector that comes from the
    # moments; `potential` is the part that comes from the factor η^(1−2l) of G.
    scale, eta_squared = orbit.n * shrink, orbit.eta * orbit.eta
    swing = scale * (eta_squared * along + e * potential)
    turning = MeanRates(-scale * eta_squared * across, swing, scale * about_apse, scale * about_ahead)
    return turning, scale * orbit.eta * by_size


@inner
def _highest_k(degree: int, half_e_shrunk: Lanes, least_moment: Lanes) -> int:
    """The first order whose moment is 0 in every lane, at every degree. M_nk is at most (n e / 2 (1 + e))^k / k!.

    A lane that needs fewer orders has exact zeros for the rest. So its digits do not depend on its company.
    """
    k, bound = 0, spread(1.0)
    while k < degree and bits_above(bound, least_moment):
        k += 1
        bound *= degree / k * half_e_shrunk
    return k


@inner
def _turn_whole_degree(field: FieldTables, l: int, last_k: int, table_start: int) -> None:
    """Fill work[_TURNED] with degree l up to `last_k`, turned by Ω about z and then by i about the line of nodes."""
    turned, half_turned, waves = field.work[_TURNED], field.work[_HALF_TURNED], field.work[_RAAN_WAVES]
    orders = field.c.shape[1]
    order = min(l, orders - 1)
    for m in range(order + 1):  # (C − iS) exp(imΩ)
        c, s = shared(field.c, l * orders + m), shared(field.s, l * orders + m)
        cos, sin = load(waves, 2 * m), load(waves, 2 * m + 1)
        store(turned, 2 * m, c * cos + s * sin)
        store(turned, 2 * m + 1, c * sin - s * cos)
    store(turned, 2 * order + 2, 0.0)  # the orders are read in pairs
    store(turned, 2 * order + 3, 0.0)
    quarter_turn(half_turned, turned, l, order, l, field.quarter_turns, table_start)
    turn_about_z(half_turned, field.work[_I_WAVES], l)
    quarter_turn(turned, half_turned, l, l, last_k, field.quarter_turns, table_start)


@inner
def _advance_legendre(
    new: np.ndarray, old: np.ndarray, l: int, last_k: int, cos_i: Lanes, sin_i: Lanes, roots: np.ndarray
) -> None:
    """Write d^l_0k(i), by k, over d^(l−2)_0k. It is wigner.py's recursion for m = 0: all that a zonal needs."""
    width = roots.shape[2]
    root, inverse_root = (ROOT * width + l - 1) * width, (INVERSE_ROOT * width + l) * width  # flat places of two rows
    cosine = (2.0 * l - 1) * cos_i
    for k in range(min(l, last_k + 1)):
        raised = cosine * load(old, k) - shared(roots, root + k) * load(new, k)
        store(new, k, raised * shared(roots, inverse_root + k))
    if l == last_k:
        store(new, l, np.sqrt(1 - 0.5 / l) * sin_i * load(old, l - 1))


@inner
def _turn_zonal(turned: np.ndarray, legendre: np.ndarray, waves: np.ndarray, c: float, last_k: int) -> None:
    """For a degree with only its zonal C: order k is 2 C d_0k exp(ik (ω − 90°)); half that for k = 0."""
    store(turned, 0, c * load(legendre, 0))
    store(turned, 1, 0.0)
    for k in range(1, last_k + 1):
        size = (2.0 * c) * load(legendre, k)
        store(turned, 2 * k, size * load(waves, 2 * k))
        store(turned, 2 * k + 1, size * load(waves, 2 * k + 1))


@inner
def _advance_moments(
    upper: np.ndarray, lower: np.ndarray, count: int, shrink: Lanes, half_e_shrunk: Lanes, least: Lanes
) -> None:
    """Fill `upper` with so many moments for n = l − 1, from those for l − 2. M_k is in row k + 1."""
    for k in range(count):
        moment = shrink * load(lower, k + 1) + half_e_shrunk * (load(lower, k) + load(lower, k + 2))
        store(upper, k + 1, if_above(least, moment, 0.0, moment))
    store(upper, 0, load(upper, 2))  # M_−1 is M_1


@inner
def _in_plane_sums(
    turned: np.ndarray, lower: np.ndarray, upper: np.ndarray, l: int, last_k: int, on_equator: np.ndarray
) -> tuple[Lanes, Lanes, Lanes]:
    """From the orders with l − k even, which are the harmonic's value along the orbit.

    Returns the means of that value times (1 + e cos f)^(l−2) cos f, times the same with sin f, and times
    (1 + e cos f)^(l−1). They are scaled as the moments are, and the first two are doubled.
    """
    with_cos = with_sin = value = spread(0.0)
    for k in range(l % 2, min(l - 1, last_k + 1), 2):
        weight = shared(on_equator, l * on_equator.shape[1] + k)
        real, imaginary = weight * load(turned, 2 * k), weight * load(turned, 2 * k + 1)
        with_cos += real * (load(lower, k) + load(lower, k + 2))
        with_sin += imaginary * (load(lower, k + 2) - load(lower, k))
        value += real * load(upper, k + 1)
    return with_cos, with_sin, value


@inner
def _out_of_plane_sums(
    turned: np.ndarray, upper: np.ndarray, l: int, last_k: int, on_equator: np.ndarray
) -> tuple[Lanes, Lanes]:
    """From the orders with l − k odd, which are the harmonic's slope across the orbit.

    Returns twice the means of that slope times (1 + e cos f)^(l−1) cos f, and times the same with sin f.
    """
    with_cos = with_sin = spread(0.0)
    for k in range(1 - l % 2, min(l, last_k + 1), 2):
        weight = shared(on_equator, l * on_equator.shape[1] + k)
        with_cos += weight * load(turned, 2 * k) * (load(upper, k) + load(upper, k + 2))
        with_sin += weight * load(turned, 2 * k + 1) * (load(upper, k + 2) - load(upper, k))
    return with_cos, with_sin
