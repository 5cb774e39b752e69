"""The sky at one instant for each lane: how the body lies, and where the third bodies are.

The inertial axes of compiled code are the body's own at day 0. In the idealised sky the body turns steadily about
their z, and its primary stays on its x axis. In the real sky, a table adds the slow motion of the equator, and gives
the true places of the third bodies (see sky/real_sky.py).
"""

from typing import NamedTuple

import numpy as np

from sweep.gravity.harmonics import Model
from sweep.sky.real_sky import AXES, COLUMNS, NEIGHBOUR, SUN, TABLE_STEP
from sweep.theory.jit.compiling import inner
from sweep.theory.jit.lanes import LANES, Lanes, lane_array, spread, store
from sweep.theory.jit.vectors import Axes, Vector, combined, cos_sin_of_turns, load_vector

_DAY_ROW = COLUMNS  # in the work array, after the table's columns


class Sky(NamedTuple):
    turns_a_day: float
    primary_distance: float  # km, in the idealised sky
    table: np.ndarray  # with no rows in the idealised sky
    work: np.ndarray  # by [column, lane]


class Moment(NamedTuple):
    body_axes: Axes  # in the inertial axes
    neighbour: Vector  # the primary, or the Earth's Moon: in km, in the body's axes
    sun: Vector  # likewise; only in the real sky


def sky_of(model: Model, last_day: float) -> Sky:
    """For days from 0 to `last_day`."""
    model.check_can_evolve()
    turns_a_day = (model.spin or 0.0) / 360  # even under a zonal set: the ground turns, if the forces do not
    distance = float(np.cbrt(model.primary_gm / model.tide)) if model.tide else 0.0
    table = model.sky.table(last_day) if model.sky else np.empty((0, COLUMNS))
    return Sky(turns_a_day, distance, table, lane_array(COLUMNS + 1))


@inner
def moment_at(sky: Sky, day: Lanes) -> Moment:
    cos, sin = cos_sin_of_turns(sky.turns_a_day * day)
    zero, one = spread(0.0), spread(1.0)
    if not len(sky.table):
        axes = (cos, sin, zero), (-sin, cos, zero), (zero, zero, one)
        return Moment(axes, (spread(sky.primary_distance), zero, zero), (zero, zero, zero))

    work = sky.work
    store(work, _DAY_ROW, day)
    for lane in range(LANES):
        row, weights = _place_in_table(sky.table, work[_DAY_ROW, lane])
        for column in range(COLUMNS):
            work[column, lane] = _interpolated(sky.table, row, weights, column)
    x, y, z = load_vector(work, AXES), load_vector(work, AXES + 3), load_vector(work, AXES + 6)
    axes = combined(cos, x, sin, y), combined(-sin, x, cos, y), z
    return Moment(axes, _spun(load_vector(work, NEIGHBOUR), cos, sin), _spun(load_vector(work, SUN), cos, sin))


@inner
def into_axes_of_day(sky: Sky, day: float, v: Vector) -> Vector:
    """One inertial vector, of plain floats, in the axes to which that day's elements refer."""
    if not len(sky.table):
        return v
    row, weights = _place_in_table(sky.table, day)
    x = y = z = 0.0
    for k in range(3):
        x += v[k] * _interpolated(sky.table, row, weights, AXES + k)
        y += v[k] * _interpolated(sky.table, row, weights, AXES + 3 + k)
        z += v[k] * _interpolated(sky.table, row, weights, AXES + 6 + k)
    return x, y, z


@inner
def _spun(v: Vector, cos: Lanes, sin: Lanes) -> Vector:
    """From the axes of the day into the body's, which have turned by this angle."""
    return cos * v[0] + sin * v[1], cos * v[1] - sin * v[0], v[2]


@inner
def _place_in_table(table: np.ndarray, day: float) -> tuple[int, tuple[float, float, float, float]]:
    """The first of the four rows about a day, and Lagrange's weights for the cubic through them."""
    place = day / TABLE_STEP
    row = min(max(int(place), 0), len(table) - 4) if place == place else 0  # a lost orbit's day can be NaN
    s = place - row  # 0 at the second row, and 1 at the third
    before, after, beyond = s + 1, s - 1, s - 2
    weights = -s * after * beyond / 6, before * after * beyond / 2, -before * s * beyond / 2, before * s * after / 6
    return row, weights


@inner
def _interpolated(table: np.ndarray, row: int, weights: tuple[float, float, float, float], column: int) -> float:
    total = 0.0
    for k in range(4):
        total += weights[k] * table[row + k, column]
    return total
