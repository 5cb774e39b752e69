"""One instant for each lane: how the body lies, where the third bodies are, and that orbit's own date and spacecraft.

The inertial axes of compiled code are those of users' states: the ICRF in the real sky, or else the body's own at
day 0. In the idealised sky the body turns steadily about their z, and its primary stays on its x axis. In the real
sky, a table adds the slow motion of the equator, and gives the true places of the third bodies (see sky/table.py).

What an orbit does not share with the others is a column of numbers called `own`. It goes into the orbit's lane with it.
"""

from typing import NamedTuple

import numpy as np

from sweep.gravity.model import Model
from sweep.sky.table import AXES, COLUMNS, NEIGHBOUR, SUN, TABLE_STEP, sky_table
from sweep.theory.jit.compiling import inner
from sweep.theory.jit.lanes import LANES, Lanes, lane_array, load, spread, store, transpose
from sweep.theory.jit.vectors import Axes, Vector, combined, cos_sin_of_turns, load_vector

_EPOCH, _FIRST_ROW, _FIRST_COS, _FIRST_SIN, AREA_TO_MASS = range(OWN := 5)
"""The rows of `own`: its date; its place in the table; the angle from the steady axes to the body's on that date."""

_BLOCKS = COLUMNS // LANES  # rows of lanes, in one row of the table
_ONE_LANE, _DAY_ROW = COLUMNS, 2 * COLUMNS  # in the work array, after the table's columns


class Sky(NamedTuple):
    turns_a_day: float
    primary_distance: float  # km, in the idealised sky
    table: np.ndarray  # with no rows in the idealised sky
    work: np.ndarray  # by [column, lane]


class Moment(NamedTuple):
    body_axes: Axes  # in the inertial axes
    neighbour: Vector  # the primary, or the Earth's Moon: in km, in the body's axes
    sun: Vector  # in km, in the body's axes; only in the real sky
    date: Lanes  # in the real sky, as in sky/time_scales.py; or else the day
    area_to_mass: Lanes  # m²/kg


def sky_of(
    model: Model, last_day: float, epochs: np.ndarray | None = None, area_to_mass: np.ndarray | None = None
) -> tuple[Sky, np.ndarray]:
    """The sky for days from 0 to `last_day`, and `own` by [row, orbit]. With no arrays, it has the model's own."""
    model.check_can_evolve()
    turns_a_day = (model.spin or 0.0) / 360  # even under a zonal set: the ground turns, if the forces do not
    distance = float(np.cbrt(model.primary_gm / model.tide)) if model.tide else 0.0
    if epochs is None:
        epochs = np.array([model.first_date])
    if area_to_mass is None:
        area_to_mass = np.array([model.spacecraft.area_to_mass])

    own, table = np.zeros((OWN, len(epochs))), np.empty((0, COLUMNS))
    own[_EPOCH], own[AREA_TO_MASS] = epochs, area_to_mass
    if model.sky:
        distinct, which = np.unique(epochs, return_inverse=True)
        table, first_rows = sky_table(model.sky.body, model.sky.spin, distinct, last_day)
        angles = np.radians(model.sky.spin * epochs % 360)
        own[_FIRST_ROW], own[_FIRST_COS], own[_FIRST_SIN] = first_rows[which], np.cos(angles), np.sin(angles)
    return Sky(turns_a_day, distance, table, lane_array(_DAY_ROW + 1)), own


@inner
def moment_at(sky: Sky, own: np.ndarray, day: Lanes) -> Moment:
    """`own` is by [row, lane], and `day` counts from each lane's epoch."""
    cos, sin = cos_sin_of_turns(sky.turns_a_day * day)
    date, area_to_mass = load(own, _EPOCH) + day, load(own, AREA_TO_MASS)
    zero, one = spread(0.0), spread(1.0)
    if not len(sky.table):
        axes = (cos, sin, zero), (-sin, cos, zero), (zero, zero, one)
        return Moment(axes, (spread(sky.primary_distance), zero, zero), (zero, zero, zero), date, area_to_mass)

    work = sky.work
    store(work, _DAY_ROW, day)
    for lane in range(LANES):
        row, weights = _place_in_table(sky.table, own[_FIRST_ROW, lane], work[_DAY_ROW, lane])
        for block in range(_BLOCKS):  # here the lanes are eight columns, and not eight orbits
            total = spread(0.0)
            for k in range(4):
                total += weights[k] * load(sky.table, (row + k) * _BLOCKS + block)
            store(work, _ONE_LANE + block * LANES + lane, total)
    for block in range(_BLOCKS):
        transpose(work, _ONE_LANE + block * LANES, 1, work, block * LANES)
    first_cos, first_sin = load(own, _FIRST_COS), load(own, _FIRST_SIN)
    cos, sin = cos * first_cos - sin * first_sin, sin * first_cos + cos * first_sin
    x, y, z = load_vector(work, AXES), load_vector(work, AXES + 3), load_vector(work, AXES + 6)
    axes = combined(cos, x, sin, y), combined(-sin, x, cos, y), z
    neighbour, sun = _spun(load_vector(work, NEIGHBOUR), cos, sin), _spun(load_vector(work, SUN), cos, sin)
    return Moment(axes, neighbour, sun, date, area_to_mass)


@inner
def axes_of_day(sky: Sky, own: np.ndarray, lane: int, day: float) -> Axes:
    """Those to which one lane's elements refer on that day, in the inertial axes. They are plain floats."""
    if not len(sky.table):
        return (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
    row, weights = _place_in_table(sky.table, own[_FIRST_ROW, lane], day)
    x, y = _vector(sky.table, row, weights, AXES), _vector(sky.table, row, weights, AXES + 3)
    cos, sin = own[_FIRST_COS, lane], own[_FIRST_SIN, lane]
    return combined(cos, x, sin, y), combined(-sin, x, cos, y), _vector(sky.table, row, weights, AXES + 6)


@inner
def _spun(v: Vector, cos: Lanes, sin: Lanes) -> Vector:
    """From the steady axes into the body's, which have turned by this angle."""
    return cos * v[0] + sin * v[1], cos * v[1] - sin * v[0], v[2]


_Weights = tuple[float, float, float, float]


@inner
def _place_in_table(table: np.ndarray, first_row: float, day: float) -> tuple[int, _Weights]:
    """The first of the four rows about a day, and Lagrange's weights for the cubic through them."""
    place, first = day / TABLE_STEP, int(first_row)
    steps = min(max(int(place), 0), len(table) - 4 - first) if place == place else 0  # a lost orbit's day can be NaN
    s = place - steps  # 0 at the second row, and 1 at the third
    before, after, beyond = s + 1, s - 1, s - 2
    outer, middle = s * after * (1 / 6), before * beyond * 0.5
    return first + steps, (-outer * beyond, middle * after, -middle * s, outer * before)


@inner
def _interpolated(table: np.ndarray, row: int, weights: _Weights, column: int) -> float:
    total = 0.0
    for k in range(4):
        total += weights[k] * table[row + k, column]
    return total


@inner
def _vector(table: np.ndarray, row: int, weights: _Weights, column: int) -> Vector:
    x, y = _interpolated(table, row, weights, column), _interpolated(table, row, weights, column + 1)
    return x, y, _interpolated(table, row, weights, column + 2)
