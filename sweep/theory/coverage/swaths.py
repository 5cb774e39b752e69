"""The accesses of every place on a circle of latitude at once.

In one step a craft goes along an *arc* of a great circle, and its footprint sweeps an interval of the circle's
longitudes (Crisp, Livadiotti and Roberts, 2018, arXiv:1807.02021). Only the places in that interval are looked at, and
for each the access is the root of a quadratic. So the cost is in the accesses, however short, and not in places times
instants.
"""

import math
from typing import NamedTuple

import numpy as np

from sweep.theory.coverage.geometry import ANY_SUN, Circle, Sensor, cos_footprint
from sweep.theory.coverage.layout import Box
from sweep.theory.coverage.steps import HIGHER, LOWER, Steps, Window, X, Y, Z
from sweep.theory.jit.compiling import inlined, inner
from sweep.theory.jit.lanes import LANES, Lanes, bits_above, if_above, lane_array, load, spread, sqrt, store
from sweep.theory.jit.vectors import Vector, cross, dot, larger, scaled, smaller, turns_of, unit

FROM, TO, COS_FROM, COS_TO, SECANT, STRETCH, WEST, EAST, ARC_COLUMNS = 0, 3, 6, 7, 8, 9, 10, 11, 12
"""An arc's columns: the directions of its ends from the circle's centre, the cosine of the footprint at each, sec θ/2
and sec² θ/4 of its length θ, and the interval that it sweeps, in turns. That is empty if EAST is less than WEST."""

RISES, SETS, _FIRST, _MIDDLE, _LAST = range(_PAIR_COLUMNS := 5)
"""The columns of a pair of an arc and a place: see `find_shares`."""


class Arcs(NamedTuple):
    """Room for those of one window that come near one circle, in the order of their steps."""

    craft: np.ndarray
    step: np.ndarray  # in the window
    columns: np.ndarray  # by [column, arc]
    is_near: np.ndarray  # by [craft]: a bit for each step of a block
    blocks: np.ndarray  # of eight steps: those that are worth a look

    @classmethod
    def for_window(cls, window: Window) -> "Arcs":
        room = window.places[X].size + LANES
        craft, step = np.empty((2, room), np.uint32)
        return cls(
            craft, step, np.empty((ARC_COLUMNS, room)), np.empty(window.places.shape[1], int), np.empty(room, int)
        )


class Reach(NamedTuple):
    """Where an arc must be to see some circles, within a box. The first three are by [circle]."""

    south: np.ndarray  # the sine of a latitude that one of its ends must be north of
    north: np.ndarray
    least_cos: np.ndarray  # of its start's longitude from the box's middle
    middle: tuple[float, float]  # the cosine and sine of that

    @classmethod
    def of(cls, steps: Steps, step: float, latitudes: np.ndarray, box: Box, footprint: float) -> "Reach":
        angle = footprint + 2.1 * steps.formation.flattening * abs(np.sin(latitudes))  # the circle's centre is its own
        turn = step * (steps.top_rate + abs(steps.formation.spin))
        south, north = (
            np.sin(np.maximum(latitudes - angle, -np.pi / 2)),
            np.sin(np.minimum(latitudes + angle, np.pi / 2)),
        )
        bulge = turn**2 / 7  # the share by which that sine can be larger within an arc than at its ends
        aside = np.sin(np.minimum(angle + turn, np.pi / 2)) / np.cos(latitudes)
        half = box.width / 2 + np.where(aside < 1, np.arcsin(np.minimum(aside, 1)), np.pi)
        middle = math.cos(box.west + box.width / 2), math.sin(box.west + box.width / 2)
        least_cos = np.where(half < np.pi, np.cos(half), -2)
        return cls(south - bulge * abs(south) - 1e-12, north + bulge * abs(north) + 1e-12, least_cos, middle)


@inlined
def find_blocks(arcs: Arcs, window: Window, reach: Reach) -> int:
    """Fill in the blocks of steps in which any arc may be within reach of any circle, and return how many there are."""
    south, north, least_cos, count = reach.south[0], reach.north[0], reach.least_cos[0], 0
    for k in range(len(reach.south)):
        south, north = min(south, reach.south[k]), max(north, reach.north[k])
        least_cos = min(least_cos, reach.least_cos[k])
    for block in range(-(-window.length // LANES)):
        any_near = 0
        for craft in range(window.places.shape[1]):
            any_near |= _near_bits(window.places, craft, block, (south, north, least_cos), reach.middle)
        arcs.blocks[count] = block
        count += any_near != 0
    return count


@inlined
def _near_bits(
    places: np.ndarray, craft: int, block: int, bounds: tuple[float, float, float], middle: tuple[float, float]
) -> int:
    """A bit for each step of the block."""
    (south, north, least_cos), (_, craft_count, instants) = bounds, places.shape
    row, column = craft * (instants // LANES) + block, craft_count * (instants // LANES)
    near = bits_above(load(places, HIGHER * column + row), south) & bits_above(
        north, load(places, LOWER * column + row)
    )
    if near and least_cos > -1:
        x, y = load(places, X * column + row), load(places, Y * column + row)
        near &= bits_above(x * middle[0] + y * middle[1], least_cos * sqrt(x * x + y * y))
    return near


@inlined
def find_arcs(arcs: Arcs, blocks: int, window: Window, circle: Circle, sensor: Sensor, reach: Reach, k: int) -> int:
    """Fill in those of so many blocks that are within reach of the kth circle, and return how many there are."""
    places, columns, count, craft_count = window.places, arcs.columns, 0, window.places.shape[1]
    bounds = reach.south[k], reach.north[k], reach.least_cos[k]
    for index in range(blocks):
        first, any_near = arcs.blocks[index] * LANES, 0
        for craft in range(craft_count):
            near = _near_bits(places, craft, arcs.blocks[index], bounds, reach.middle)
            arcs.is_near[craft], any_near = near, any_near | near
        for step in range(first, min(first + LANES, window.length) if any_near else 0):
            for craft in range(craft_count):
                arcs.craft[count], arcs.step[count] = craft, step  # kept only if it is counted, which needs no branch
                count += arcs.is_near[craft] >> (step - first) & 1
    for arc in range(count):
        craft, step = arcs.craft[arc], arcs.step[arc]
        for axis in range(3):
            columns[FROM + axis, arc], columns[TO + axis, arc] = (
                places[axis, craft, step],
                places[axis, craft, step + 1],
            )
    blocks = -(-count // LANES)  # now of arcs
    for first, cos in ((FROM, COS_FROM), (TO, COS_TO)):  # in short loops, whose rounds the processor can overlap
        for block in range(blocks):
            store(columns[cos], block, cos_footprint(sensor, circle, _make_direction(columns, first, block, circle)))
    for block in range(blocks):
        start, end = _load_end(columns, FROM, block), _load_end(columns, TO, block)
        cos_half = sqrt(0.5 + 0.5 * dot(start, end))
        store(columns[SECANT], block, 1.0 / cos_half)
        store(columns[STRETCH], block, 2.0 / (1.0 + cos_half))
        cos = smaller(load(columns[COS_FROM], block), load(columns[COS_TO], block))
        west, east = _swept(start, end, cos, circle)
        store(columns[WEST], block, west)
        store(columns[EAST], block, east)
    for block in range(blocks):
        start = _load_end(columns, FROM, block)
        west, east, origin = load(columns[WEST], block), load(columns[EAST], block), turns_of(start[X], start[Y])
        store(columns[WEST], block, origin + if_above(west, east, 1.0, _in_turns(west, circle)))
        store(columns[EAST], block, origin + if_above(west, east, -1.0, _in_turns(east, circle)))
    return count


@inlined
def _load_end(columns: np.ndarray, first: int, block: int) -> Vector:
    return load(columns[first], block), load(columns[first + 1], block), load(columns[first + 2], block)


@inlined
def _make_direction(columns: np.ndarray, first: int, block: int, circle: Circle) -> Lanes:
    """Turn the places of one end of eight arcs into directions from the circle's centre. Returns their distances."""
    x, y, z = _load_end(columns, first, block)
    place = x, y, z - circle.centre
    r = sqrt(dot(place, place))
    toward = scaled(1.0 / r, place)
    for axis in range(3):
        store(columns[first + axis], block, toward[axis])
    return r


@inlined
def _swept(start: Vector, end: Vector, cos: Lanes, circle: Circle) -> tuple[Lanes, Lanes]:
    """The west and east ends of what a footprint covers of the circle, on its way from one direction to another.

    That is a disc at each end, and a strip between them. The interval's ends are among the points where the rims of
    the discs, or the two edges of the strip, cross the circle. They are a span, from the longitude of the start. If
    the opposite longitude is covered too, so is taken to be all of the circle.
    """
    across = sqrt(start[X] * start[X] + start[Y] * start[Y])
    x, y = if_above(across, 0.0, start[X] / across, 1.0), if_above(across, 0.0, start[Y] / across, 0.0)
    start, end = (across, spread(0.0), start[Z]), (x * end[X] + y * end[Y], x * end[Y] - y * end[X], end[Z])

    span = _with_rim((spread(2.0), spread(-2.0)), start, cos, circle)
    span = _with_rim(span, end, cos, circle)
    normal, sin = unit(cross(start, end)), sqrt(1.0 - cos * cos)
    ahead, behind = cross(normal, start), cross(end, normal)  # a place is beside the arc if it is toward both
    for side in (-1.0, 1.0):
        for place in _crossings(normal, side * sin, circle):
            span = _widened(span, place, smaller(dot(place, ahead), dot(place, behind)), circle)

    opposite = spread(-circle.cos), spread(0.0), spread(circle.sin)
    in_strip = smaller(sin * sin - dot(opposite, normal) * dot(opposite, normal), dot(opposite, ahead))
    in_discs = larger(dot(opposite, start), dot(opposite, end)) - cos
    covered = larger(in_discs, smaller(in_strip, dot(opposite, behind)))
    return if_above(covered, 0.0, -2 * circle.cos, span[0]), if_above(covered, 0.0, 2 * circle.cos, span[1])


@inner
def _with_rim(span: tuple[Lanes, Lanes], middle: Vector, cos: Lanes, circle: Circle) -> tuple[Lanes, Lanes]:
    one, other = _crossings(middle, cos, circle)
    return _widened(_widened(span, one, spread(1.0), circle), other, spread(1.0), circle)


@inner
def _crossings(pole: Vector, cos: Lanes, circle: Circle) -> tuple[Vector, Vector]:
    """The two verticals on the circle whose dot product with `pole` is `cos`. NaN if there are none."""
    inverse = 1.0 / (pole[X] * pole[X] + pole[Y] * pole[Y])
    along = (cos - circle.sin * pole[Z]) * inverse
    aside = sqrt(circle.cos**2 * inverse - along * along)
    x, y, z = pole[X], pole[Y], spread(circle.sin)
    return (along * x - aside * y, along * y + aside * x, z), (along * x + aside * y, along * y - aside * x, z)


@inner
def _widened(span: tuple[Lanes, Lanes], place: Vector, counts: Lanes, circle: Circle) -> tuple[Lanes, Lanes]:
    """To take in a place, where there is one and `counts` is positive.

    A span is in versines of the longitude, with its sign, times the circle's cosine. Those are in the same order as
    the longitudes, and need no arctangent.
    """
    versine = circle.cos - place[X]
    versine = if_above(counts, 0.0, if_above(place[Y], 0.0, versine, -versine), np.nan)
    return smaller(span[0], versine), larger(span[1], versine)


@inner
def _in_turns(versine: Lanes, circle: Circle) -> Lanes:
    size = larger(versine, -versine)
    sin = sqrt(larger(spread(0.0), size * (2 * circle.cos - size)))
    turns = turns_of(circle.cos - size, sin)
    return if_above(versine, 0.0, turns, -turns)


class Pairs(NamedTuple):
    """Room for some arcs, each with one place of the interval that it sweeps."""

    arc: np.ndarray
    place: np.ndarray  # on its circle
    columns: np.ndarray  # by [column, pair]

    @classmethod
    def with_room(cls, room: int) -> "Pairs":
        arc, place = np.empty((2, room), np.uint32)
        return cls(arc, place, lane_array(_PAIR_COLUMNS * (room // LANES + 1)).reshape(_PAIR_COLUMNS, -1))


@inlined
def find_shares(pairs: Pairs, count: int, arcs: np.ndarray, circle: Circle, directions: np.ndarray) -> None:
    """Fill in RISES and SETS: the shares of the arc's step from which and to which the place is in the footprint.

    With s from −1 to 1 along the arc, tan(angle / 2) is s tan θ/4. The cosine of the angle to the place, less that of
    the footprint, is then a quadratic in s over a positive one. The first share is not less than the second if there
    is no access. `arcs` are the columns of those.
    """
    columns = pairs.columns
    for pair in range(count):
        arc, place = pairs.arc[pair], pairs.place[pair]
        x, y, z = circle.cos * directions[place, 0], circle.cos * directions[place, 1], circle.sin
        at_start = x * arcs[FROM, arc] + y * arcs[FROM + 1, arc] + z * arcs[FROM + 2, arc]
        at_end = x * arcs[TO, arc] + y * arcs[TO + 1, arc] + z * arcs[TO + 2, arc]
        columns[_FIRST, pair] = arcs[STRETCH, arc] * (at_start - arcs[COS_FROM, arc])
        columns[_LAST, pair] = arcs[STRETCH, arc] * (at_end - arcs[COS_TO, arc])
        columns[_MIDDLE, pair] = 0.5 * (
            (at_start + at_end) * arcs[SECANT, arc] - arcs[COS_FROM, arc] - arcs[COS_TO, arc]
        )
    for block in range(-(-count // LANES)):
        first, middle, last = load(columns[_FIRST], block), load(columns[_MIDDLE], block), load(columns[_LAST], block)
        rises, sets = _where_positive(first, middle, last)
        store(columns[RISES], block, rises)
        store(columns[SETS], block, sets)


@inner
def _where_positive(first: Lanes, middle: Lanes, last: Lanes) -> tuple[Lanes, Lanes]:
    """From where to where, within 0 to 1, a quadratic with these values at 0, ½ and 1 is positive.

    If it never is, the end is −1. Each root is in the form that does not cancel.
    """
    slope, bend = 0.5 * (last - first), 0.5 * (last + first) - middle
    root = sqrt(larger(spread(0.0), slope * slope - 4.0 * bend * middle))
    rises = if_above(slope, 0.0, -middle, root - slope) / if_above(slope, 0.0, slope + root, 4.0 * bend)
    sets = if_above(-slope, 0.0, middle, root + slope) / if_above(-slope, 0.0, root - slope, -4.0 * bend)
    rises = if_above(first, 0.0, 0.0, larger(0.5 + rises, spread(0.0)))
    sets = if_above(last, 0.0, 1.0, smaller(0.5 + sets, spread(1.0)))
    is_ever = larger(smaller(first, last), smaller(root, larger(larger(first, last), -bend)))
    return rises, if_above(is_ever, 0.0, sets, -1.0)


@inlined
def shares_in_daylight(sun: np.ndarray, step: int, up: Vector, sensor: Sensor) -> tuple[float, float]:
    """Likewise for the Sun, which moves little in a step."""
    first = up[X] * sun[X, step] + up[Y] * sun[Y, step] + up[Z] * sun[Z, step] - sensor.sin_sun
    last = up[X] * sun[X, step + 1] + up[Y] * sun[Y, step + 1] + up[Z] * sun[Z, step + 1] - sensor.sin_sun
    if first > 0:
        return 0.0, 1.0 if last > 0 else first / (first - last)
    return first / (first - last) if last > 0 else 1.0, 1.0


@inner
def lit_interval(sun: np.ndarray, step: int, circle: Circle, sensor: Sensor) -> tuple[float, float]:
    """The west and east ends, in turns, of what is in daylight at any time in a step."""
    if sensor.sin_sun == ANY_SUN:
        return -np.inf, np.inf
    across = math.sqrt(sun[X, step] ** 2 + sun[Y, step] ** 2)
    cos = (sensor.sin_sun - circle.sin * sun[Z, step]) / (circle.cos * across)
    if cos >= 1:
        return 1.0, 0.0
    half = math.acos(max(cos, -1.0)) / math.tau
    noon = math.atan2(sun[Y, step], sun[X, step]) / math.tau
    moved = (sun[X, step] * sun[Y, step + 1] - sun[Y, step] * sun[X, step + 1]) / (across**2 * math.tau)
    return (-np.inf, np.inf) if half + abs(moved) >= 0.5 else (noon - half + min(moved, 0), noon + half + max(moved, 0))
