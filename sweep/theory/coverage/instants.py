"""Whether each place is served at each instant: for limits on DOP, and for shares that are sampled.

The lanes are sixteen instants, in single precision. A craft that is out of sight of a whole circle in all of them is
never looked at from its places, and one that is out of sight of a place costs it one dot product.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from sweep.theory.coverage.dilution import Needs, Sums, served_bits, with_craft
from sweep.theory.coverage.geometry import ANY_SUN, Circle, Formation, Sensor, circle_at, cos_footprint
from sweep.theory.coverage.layout import Places
from sweep.theory.coverage.steps import Window, X, Y, Z
from sweep.theory.coverage.tally import Tally, serve
from sweep.theory.jit.compiling import compiled, inlined, inner
from sweep.theory.jit.lanes import SINGLE_LANES, bits_above, if_above, load, spread_single, sqrt, store
from sweep.theory.jit.vectors import Vector, load_vector, store_vector

_ALL = 2**SINGLE_LANES - 1
_LEAST, _RANGE, _ROWS = 3, 4, 5
"""Rows of a craft that is near a circle, after its place: the least x up_x + y up_y at which it counts, and the square
of its range but for that term. A craft in view has its sight line, and then 1 in the lanes in which it is."""


class Scene(NamedTuple):
    """Places, as compiled code takes them."""

    circles: np.ndarray  # by [circle, field of a Circle]
    first: np.ndarray  # by [circle], and one more
    directions: np.ndarray  # by [place, 2]: the cosine and sine of its longitude
    weights: np.ndarray  # by [place]
    sensor: Sensor
    needs: Needs

    @classmethod
    def of(cls, places: Places, formation: Formation, sensor: Sensor, needs: Needs) -> "Scene":
        circles = [circle_at(x, places.box.height, formation.surface, formation.flattening) for x in places.latitudes]
        longitudes = places.coordinates[1]
        return cls(
            np.array(circles),
            places.first,
            np.c_[np.cos(longitudes), np.sin(longitudes)],
            places.weights,
            sensor,
            needs,
        )


class _Room(NamedTuple):
    near: np.ndarray  # by [craft × _ROWS, lane], as is the next
    in_view: np.ndarray
    near_craft: np.ndarray  # by [craft]: which each of those is
    viewed_craft: np.ndarray


def served_in(windows: Iterable[Window], scene: Scene, lost: np.ndarray) -> Iterator[tuple[Window, np.ndarray]]:
    """Each window, with a bit for each of its instants by [place, block].

    `lost` is by [circle, craft], and gains the days that would not be served without that craft; unless it is empty.
    """
    for window in windows:
        places, sun = (np.nan_to_num(each.astype(np.float32), copy=False) for each in (window.places[:3], window.sun))
        craft = places.shape[1]
        room = _Room(*np.empty((2, _ROWS * craft, SINGLE_LANES), np.float32), *np.empty((2, craft), np.int64))
        bits = np.empty((len(scene.weights), -(-window.length // SINGLE_LANES)), np.uint16)
        _look(bits, lost, room, places, sun, window.length, window.step, scene)
        yield window, bits


def tally_at_instants(
    windows: Iterable[Window], places: Places, formation: Formation, scene: Scene, *, with_lost: bool
) -> Tally:
    """Each instant stands for the step about it."""
    tally = Tally.empty(places, formation)
    for window, bits in served_in(windows, scene, tally.lost if with_lost else tally.lost[:0]):
        _add_runs(tally, bits, window.first, window.step, window.life)
    tally.end_at(formation.life)
    return tally


@compiled
def _add_runs(tally: Tally, bits: np.ndarray, first: int, step: float, life: float) -> None:
    for place in range(len(bits)):
        begin, is_served = first, 0
        for block in range(bits.shape[1]):
            now = np.int64(bits[place, block])
            changes = (now ^ (now << 1 | is_served)) & _ALL
            while changes:
                instant = first + block * SINGLE_LANES + _count((changes - 1) & ~changes)  # that of the lowest bit
                if is_served:
                    serve(tally, place, begin * step, min(instant * step, life))
                begin, is_served, changes = instant, 1 - is_served, changes & (changes - 1)
        if is_served:
            serve(tally, place, begin * step, min((first + bits.shape[1] * SINGLE_LANES) * step, life))


@inner
def _count(bits: int) -> int:
    """Of those that are set, among sixteen."""
    bits = (bits & 0x5555) + (bits >> 1 & 0x5555)
    bits = (bits & 0x3333) + (bits >> 2 & 0x3333)
    bits = (bits + (bits >> 4)) & 0x0F0F
    return (bits + (bits >> 8)) & 0x1F


@compiled
def _look(
    bits: np.ndarray,
    lost: np.ndarray,
    room: _Room,
    places: np.ndarray,
    sun: np.ndarray,
    length: int,
    step: float,
    scene: Scene,
) -> None:
    for k in range(len(scene.circles)):
        row = scene.circles[k]
        circle = Circle(row[0], row[1], row[2], row[3], row[4])
        for block in range(bits.shape[1]):
            near = _find_near(room, places, block, circle, scene.sensor)
            in_window = _ALL >> max((block + 1) * SINGLE_LANES - length, 0)
            for place in range(scene.first[k], scene.first[k + 1]):
                cos, sin = scene.directions[place, 0], scene.directions[place, 1]
                up = spread_single(circle.cos * cos), spread_single(circle.cos * sin), spread_single(circle.sin)
                sums, in_view = _sums_at(room, near, up, circle.radius, len(lost) > 0)
                served = served_bits(sums, up, scene.needs) & in_window & _lit_bits(sun, block, up, scene.sensor)
                bits[place, block] = served
                for j in range(in_view if served else 0):
                    others = with_craft(
                        sums, load(room.in_view, j * _ROWS + 3), load_vector(room.in_view, j * _ROWS), -1.0
                    )
                    missed = _count(served & ~served_bits(others, up, scene.needs))
                    lost[k, room.viewed_craft[j]] += missed * step * scene.weights[place]


@inlined
def _find_near(room: _Room, places: np.ndarray, block: int, circle: Circle, sensor: Sensor) -> int:
    """Fill in the craft that any place of the circle can see in a block, and return how many there are."""
    count, (_, craft_count, instants) = 0, places.shape
    for craft in range(craft_count):
        row = craft * (instants // SINGLE_LANES) + block
        x, y, z = load(places[X], row), load(places[Y], row), load(places[Z], row) - circle.centre
        squared = x * x + y * y + z * z
        r = sqrt(squared)
        least = r * cos_footprint(sensor, circle, r) - circle.sin * z
        store_vector(room.near, count * _ROWS, (x, y, z - circle.radius * circle.sin))
        store(room.near, count * _ROWS + _LEAST, least)
        store(room.near, count * _ROWS + _RANGE, squared + circle.radius**2 - (2 * circle.radius * circle.sin) * z)
        room.near_craft[count] = craft
        count += bits_above(circle.cos * sqrt(x * x + y * y) + 1e-3, least) != 0
    return count


@inlined
def _sums_at(room: _Room, near: int, up: Vector, radius: float, keeps_each: bool) -> tuple[Sums, int]:
    """With the number of craft whose sight lines it has kept."""
    zero, kept = spread_single(0.0), 0
    sums = zero, (zero, zero, zero), (zero, zero, zero), (zero, zero, zero)
    for j in range(near):
        x, y, least = (
            load(room.near, j * _ROWS + X),
            load(room.near, j * _ROWS + Y),
            load(room.near, j * _ROWS + _LEAST),
        )
        toward = x * up[X] + y * up[Y]
        if bits_above(toward, least):
            count = if_above(toward, least, 1.0, 0.0)
            scale = count / sqrt(load(room.near, j * _ROWS + _RANGE) - (2 * radius) * toward)
            line = (x - radius * up[X]) * scale, (y - radius * up[Y]) * scale, load(room.near, j * _ROWS + Z) * scale
            sums = with_craft(sums, count, line, 1.0)
            if keeps_each:
                store_vector(room.in_view, kept * _ROWS, line)
                store(room.in_view, kept * _ROWS + 3, count)
                room.viewed_craft[kept], kept = room.near_craft[j], kept + 1
    return sums, kept


@inlined
def _lit_bits(sun: np.ndarray, block: int, up: Vector, sensor: Sensor) -> int:
    if sensor.sin_sun == ANY_SUN:
        return _ALL
    sine = load(sun[X], block) * up[X] + load(sun[Y], block) * up[Y] + load(sun[Z], block) * up[Z]
    return bits_above(sine, sensor.sin_sun)
