"""Rates from the table: by Lagrange's polynomial across eight rows, and by a spline along eight columns.

This is tensor-product interpolation: a Lagrange polynomial in i, and a periodic B-spline in Ω (Unser, 1999, Splines: a
perfect fit for signal and image processing). Its gradient goes into Lagrange's planetary equations.

Reading the table is limited by memory, so it is kept in single precision. It is summed in double, which keeps the rates
smooth. Sums in single would be a little quicker, but their round-off changes the stepper's steps, and two starts that
differ in their last digit would then end a metre apart.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from sweep.theory.expansion.geometry import MeanOrbit, MeanRates
from sweep.theory.expansion.rotation import fill_waves
from sweep.theory.jit.compiling import inner
from sweep.theory.jit.lanes import (
    LANES,
    Lanes,
    if_above,
    lane_array,
    load,
    load_widened,
    rint,
    shared,
    spread,
    store,
    transpose,
)
from sweep.theory.jit.vectors import turns_of

TAPS = LANES
"""The rows, and the columns, that one value is made from; and the rows of a band."""
BEFORE = TAPS // 2 - 1
"""How many of those come before the one at or below the orbit. So the first row and column are at −BEFORE steps."""
HIGHEST_POWER = 24
BLOCK = LANES // 2
"""The complex terms that lie side by side in the lanes. A band is by [block, column, row, term of the block]."""
ABSENT = -1

_LEAST_SIN_I = 1e-7  # at which di/dt, which is 0 / 0 on the equator, still has nine digits
_ACROSS_ROWS, _ALONG_COLUMNS, _ACROSS_MIDDLE_ROWS = 0, 1, 2
_SPARED_ROWS = 2  # at each end, for the slopes in a: they add little, and a cubic reads them well enough
_VALUE, _BY_I, _BY_RAAN = 0, 1, 2

# The rows of `Lookup.asked`. The row and the column are places in the table, with their fractions.
ASKED_A, ASKED_ROW, _E, _ROW, _COLUMN, _OFFSET, _POWER = range(7)

# The rows of `Lookup.weights`: each tap's, across the rows and along the columns.
_OF_ROW, _OF_ROW_SLOPE, _OF_COLUMN, _OF_COLUMN_SLOPE = range(4)


class Lookup(NamedTuple):
    """The bands that each lane can read. cache.py fills it in. With no `columns`, there is no table."""

    row_step: float  # radians
    columns: int  # in one turn of Ω
    spacing: float  # km between the values of a that have tables; 0 if each orbit has one for its own a
    pool: np.ndarray  # the bands, as rows of float32
    a: np.ndarray  # by [lane]: the a for which the next three hold
    reaches: np.ndarray  # by [lane, power]: the highest e for which the terms up to that power are enough
    blocks: np.ndarray  # by [lane]: how many a band has. With a `spacing`, its slopes in a come after those
    bands: np.ndarray  # by [lane, band]: where it starts in the pool, or ABSENT
    is_waiting: np.ndarray  # [1]: set when a lane needs what is not here. The rates are then wrong, and must be redone
    asked: np.ndarray  # by [quantity, lane], for the last orbits that were asked about
    kernels: np.ndarray  # by [_ACROSS_ROWS and so on, power of the fraction of a step, tap]
    weights: np.ndarray  # the rest is room to work in
    by_lane: np.ndarray  # by [_VALUE or _BY_I or _BY_RAAN, lane, part of a term]
    terms: np.ndarray  # by [_VALUE or _BY_I or _BY_RAAN, part of a term, lane]
    waves: np.ndarray


def make_lookup(
    *, row_step: float = 0.0, columns: int = 0, spacing: float = 0.0, bands: int = 0, pool_rows: int = 0
) -> Lookup:
    parts = LANES * blocks_for(HIGHEST_POWER)
    return Lookup(
        row_step=row_step,
        columns=columns,
        spacing=spacing,
        pool=lane_array(pool_rows, np.float32),
        a=np.full(LANES, np.nan),
        reaches=np.zeros((LANES, HIGHEST_POWER + 1)),
        blocks=np.zeros(LANES, np.int64),
        bands=np.full((LANES, bands), ABSENT),
        is_waiting=np.zeros(1, bool),
        asked=lane_array(_POWER + 1),
        kernels=_KERNELS,
        weights=lane_array(4),
        by_lane=lane_array(3 * parts).reshape(3, LANES, parts),
        terms=lane_array(3 * parts).reshape(3, parts, LANES),
        waves=lane_array(2 * HIGHEST_POWER + 2),
    )


@inner
def terms_up_to(power: int) -> int:
    """The terms are in order of d, and then of k. So A_dk is at terms_up_to(d − 1) + k // 2."""
    return (power + 2) ** 2 // 4


@inner
def blocks_for(power: int) -> int:
    return (terms_up_to(power) + BLOCK - 1) // BLOCK


@inner
def slope_power(power: int) -> int:
    """The slopes in a add under a hundredth to the rates, so they need fewer powers of e."""
    return min(2 * power // 3 + 1, power)


def _lagrange_kernel(spared: int = 0) -> np.ndarray:
    """Without so many taps at each end."""
    kernel, nodes = np.zeros((TAPS, TAPS)), np.arange(spared, TAPS - spared) - BEFORE
    for node in nodes:
        others = nodes[nodes != node]
        kernel[: len(nodes), node + BEFORE] = polynomial.polyfromroots(others) / np.prod(node - others)
    return kernel


def _spline_kernel() -> np.ndarray:
    """The B-spline of order n is Σ_j (−1)^j C(n, j) (x − j)^(n−1) / (n − 1)!, over the j below x."""
    kernel = np.zeros((TAPS, TAPS))
    for tap in range(TAPS):
        for j in range(TAPS - tap):
            kernel[:, tap] += (-1) ** j * math.comb(TAPS, j) * polynomial.polypow([TAPS - 1 - tap - j, 1], TAPS - 1)
    return kernel / math.factorial(TAPS - 1)


_KERNELS = np.ascontiguousarray([_lagrange_kernel(), _spline_kernel(), _lagrange_kernel(_SPARED_ROWS)])


@inner
def choose_tables(table: Lookup, a: Lanes) -> None:
    """Ask for the table that is nearest to each a, for the whole of a step. A lane whose a is NaN is idle."""
    store(table.asked, ASKED_A, table.spacing * rint(a / table.spacing) if table.spacing else a)


@inner
def table_rates(table: Lookup, orbit: MeanOrbit) -> tuple[MeanRates, Lanes, bool]:
    """The rates; 1 in each lane that is within its table's reach, or else 0; and whether any is beyond it."""
    sense = if_above(orbit.cos_i, 0.0, 1.0, -1.0)  # −1 runs the orbit backward, which swaps its nodes
    cos_i, sin_i = sense * orbit.cos_i, if_above(orbit.sin_i, _LEAST_SIN_I, orbit.sin_i, _LEAST_SIN_I)
    cos_raan, sin_raan = sense * orbit.cos_raan, sense * orbit.sin_raan
    cos_argp, sin_argp = sense * orbit.cos_argp, orbit.sin_argp
    asked = table.asked
    store(asked, _OFFSET, load(asked, ASKED_A) / orbit.a - 1.0)
    store(asked, ASKED_ROW, ABSENT)
    store(asked, _E, orbit.e)
    store(asked, _ROW, turns_of(cos_i, sin_i) * (2 * math.pi / table.row_step))
    store(asked, _COLUMN, (turns_of(cos_raan, sin_raan) + 1.0) * table.columns)
    power, is_any_beyond = _choose_powers(table)
    for lane in range(LANES):
        if table.asked[_POWER, lane] > 0:
            _interpolate(table, lane)
    _put_in_lanes(table, power)

    fill_waves(table.waves, cos_raan * cos_argp - sin_raan * sin_argp, sin_raan * cos_argp + cos_raan * sin_argp, power)
    by_e, by_apse, by_i, by_raan = _gradient(table, orbit.e, power)

    # Lagrange's equations.
    in_plane, out_of_plane = orbit.n * orbit.eta, orbit.n / orbit.eta
    i_dot = -out_of_plane * (by_raan / sin_i + orbit.e * by_apse * sin_i / (1.0 + cos_i))
    node_turn = out_of_plane * by_i  # Ω̇ sin i
    about_apse, about_ahead = node_turn * sin_argp + i_dot * cos_argp, node_turn * cos_argp - i_dot * sin_argp
    turning = MeanRates(-sense * in_plane * by_apse, in_plane * by_e, sense * about_apse, about_ahead)
    return turning, if_above(load(table.asked, _POWER), 0.0, 1.0, 0.0), is_any_beyond and not table.is_waiting[0]


@inner
def _choose_powers(table: Lookup) -> tuple[int, bool]:
    """Note the power of e that each lane needs, or 0. Return the highest, and whether any lane is beyond the table."""
    highest, is_any_beyond = 0, False
    for lane in range(LANES):
        a, e = table.asked[ASKED_A, lane], table.asked[_E, lane]
        table.asked[_POWER, lane] = 0
        is_near = abs(table.asked[_OFFSET, lane]) * a <= table.spacing
        if a == table.a[lane] and is_near and e <= table.reaches[lane, HIGHEST_POWER]:
            power = 1
            while e > table.reaches[lane, power]:
                power += 1
            table.asked[_POWER, lane], highest = power, max(highest, power)
        elif a == table.a[lane]:
            is_any_beyond = True
        elif a > 0:
            table.is_waiting[0] = True
    return highest, is_any_beyond


@inner
def _interpolate(table: Lookup, lane: int) -> None:
    """Fill in one lane's terms, and their slopes for a step of one row and of one column."""
    down, across = table.asked[_ROW, lane], table.asked[_COLUMN, lane]
    first_row, first_column = int(down), int(across) - (table.columns if across >= table.columns else 0)
    table.asked[ASKED_ROW, lane] = first_row
    if table.bands[lane, first_row // TAPS] == ABSENT or table.bands[lane, (first_row + TAPS - 1) // TAPS] == ABSENT:
        table.is_waiting[0] = True
        return
    power = int(table.asked[_POWER, lane])
    _fill_weights(table.weights, _OF_ROW, table.kernels[_ACROSS_ROWS], down - first_row)
    _fill_weights(table.weights, _OF_COLUMN, table.kernels[_ALONG_COLUMNS], across - int(across))
    _gather(table, lane, first_row, first_column, blocks_for(power), False)
    if table.spacing:
        _fill_weights(table.weights, _OF_ROW, table.kernels[_ACROSS_MIDDLE_ROWS], down - first_row)
        _gather(table, lane, first_row, first_column, blocks_for(slope_power(power)), True)


@inner
def _gather(table: Lookup, lane: int, first_row: int, first_column: int, blocks: int, is_slope: bool) -> None:
    """Put the weighted sums of a band in `by_lane`; or add those of its slopes in a, times the orbit's offset."""
    weights, pool, columns = table.weights, table.pool, table.columns + TAPS - 1
    skipped, spared = (table.blocks[lane], _SPARED_ROWS) if is_slope else (0, 0)
    for block in range(blocks):  # here the lanes are eight parts of terms, and not eight orbits
        corner = ((skipped + block) * columns + first_column) * TAPS
        value = by_i = by_raan = spread(0.0)
        for tap in range(spared, TAPS - spared):
            start = table.bands[lane, (first_row + tap) // TAPS] + (first_row + tap) % TAPS + corner
            along = slope = spread(0.0)
            for column in range(TAPS):
                entry = load_widened(pool, start + column * TAPS)
                along += shared(weights, _OF_COLUMN * TAPS + column) * entry
                slope += shared(weights, _OF_COLUMN_SLOPE * TAPS + column) * entry
            value += shared(weights, _OF_ROW * TAPS + tap) * along
            by_i += shared(weights, _OF_ROW_SLOPE * TAPS + tap) * along
            by_raan += shared(weights, _OF_ROW * TAPS + tap) * slope
        for kind, total in ((_VALUE, value), (_BY_I, by_i), (_BY_RAAN, by_raan)):
            sums = table.by_lane[kind, lane]
            store(sums, block, load(sums, block) + table.asked[_OFFSET, lane] * total if is_slope else total)


@inner
def _fill_weights(weights: np.ndarray, row: int, kernel: np.ndarray, fraction: float) -> None:
    """Each tap's weight for the value, and in the next row for the slope."""
    value = slope = spread(0.0)
    for power in range(TAPS - 1, -1, -1):
        slope = slope * fraction + value
        value = value * fraction + load(kernel, power)
    store(weights, row, value)
    store(weights, row + 1, slope)


@inner
def _put_in_lanes(table: Lookup, highest_power: int) -> None:
    """From `by_lane` to `terms`. Past a lane's own power, they are whatever was there before."""
    for kind in range(3):
        for block in range(blocks_for(highest_power)):
            transpose(table.by_lane[kind], block, blocks_for(HIGHEST_POWER), table.terms[kind], LANES * block)


@inner
def _gradient(table: Lookup, e: Lanes, highest_power: int) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """∂P/∂e, ∂P/∂ϖ / e, ∂P/∂i and ∂P/∂Ω."""
    values, terms_by_i, terms_by_raan = table.terms[_VALUE], table.terms[_BY_I], table.terms[_BY_RAAN]
    by_e = by_apse = spread(0.0)
    by_i = load(terms_by_i, 0) + load(terms_by_i, 1)  # A_00 is in two parts: see `fill_band`
    by_raan = load(terms_by_raan, 0) + load(terms_by_raan, 1)
    part, lower = 2, spread(1.0)  # e^(d−1), or 0 past a lane's own power
    for d in range(1, highest_power + 1):
        for k in range(d % 2, d + 1, 2):
            cos, sin = lower * load(table.waves, 2 * k), lower * load(table.waves, 2 * k + 1)
            real, imaginary = load(values, part), load(values, part + 1)
            by_e += d * (real * cos - imaginary * sin)
            by_apse -= k * (real * sin + imaginary * cos)
            by_i += e * (load(terms_by_i, part) * cos - load(terms_by_i, part + 1) * sin)
            by_raan += e * (load(terms_by_raan, part) * cos - load(terms_by_raan, part + 1) * sin)
            part += 2
        lower = if_above(load(table.asked, _POWER), d, lower * e, 0.0)
    return by_e, by_apse, by_i / table.row_step, by_raan * (table.columns / (2 * math.pi))
