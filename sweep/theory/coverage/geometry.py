"""The craft, a circle of latitude, and what counts: the records that compiled code takes. Angles are in radians.

A circle of latitude on an ellipsoid lies on a sphere that touches the ellipsoid all round it, with its centre on the
axis. Seen from that centre, each place is straight along its own vertical. So the geometry of a sphere is exact there,
and every limit but the Sun's is one limit on the angle between the place and the craft: that of the *footprint*.
"""

import math
from typing import NamedTuple

import numpy as np

from sweep.inputs.viewing import Viewing
from sweep.theory.jit.compiling import inner
from sweep.theory.jit.lanes import Lanes, if_above, spread, sqrt
from sweep.theory.jit.vectors import Vector, combined, larger, unit

DAY, LONGITUDE, A, K, H, FIRST_AXIS, SECOND_AXIS, ORBIT_COLUMNS = 0, 1, 2, 3, 4, 5, 8, 11
"""Where each part of an orbit's row starts, and the row's length: see sightlines.py. L always rises."""

NEIGHBOUR, SUN, SKY_COLUMNS = 0, 3, 6
"""Likewise for the sky's, in km: the place of the Earth from the Moon, or of the Moon from the Earth; and the Sun's."""

SHORTEST_GAP = 0.01 / 86400
"""Days. Anything shorter is round-off between two accesses that touch."""

ANY_SUN = -2.0
"""As the sine of its least elevation."""


class Plotted(NamedTuple):
    """A craft on a path of any shape, as a table of an orbit with rows of its own.

    Each row is a circle through the craft. Its L is the length of the path so far, over the distance, and both axes
    point at the craft, scaled by the cosine and the sine of that. So the direction is joined by straight lines too.
    """

    table: np.ndarray  # by [row, column]
    sky: np.ndarray  # on the same days

    @classmethod
    def through(cls, days: np.ndarray, places: np.ndarray, sky: np.ndarray) -> "Plotted":
        """`places` are by [day, 3], in the axes of each day."""
        r = np.linalg.norm(places, axis=1, keepdims=True)
        lengths = np.linalg.norm(np.diff(places, axis=0), axis=1) / np.minimum(r[1:, 0], r[:-1, 0])
        angles = np.r_[0, np.cumsum(lengths + 1e-9)][:, None]
        return cls(np.c_[days, angles, r, 0 * r, 0 * r, np.cos(angles) * places / r, np.sin(angles) * places / r], sky)


class Formation(NamedTuple):
    """Craft over a turning body. They are counted with those on the orbits first, and then those that are plotted."""

    days: np.ndarray  # even, from 0
    orbits: np.ndarray  # by [orbit, day, column]
    ends: np.ndarray  # by [orbit]: the day after which its craft count no more
    orbit_of: np.ndarray  # by [craft on an orbit]
    ahead: np.ndarray  # likewise: its lead in mean anomaly
    plotted: tuple[Plotted, ...]
    sky: np.ndarray  # by [day, column]. It may have no rows, if neither the Sun nor the Earth matters
    life: float  # days
    spin: float  # rad/day
    surface: float  # km, at the equator
    flattening: float

    @property
    def craft(self) -> int:
        return len(self.ahead) + len(self.plotted)


class Sensor(NamedTuple):
    """What counts."""

    cos_elevation: float = 1.0
    sin_elevation: float = 0.0
    cos_off_nadir: float = -1.0  # as for no limit, like the next three
    half_swath: float = np.inf  # km
    max_range: float = np.inf
    sin_sun: float = ANY_SUN
    inset: float = 0.0  # by which an area's footprints are made smaller, to see where they only just meet

    @classmethod
    def of(cls, keys: Viewing) -> "Sensor":
        elevation = math.radians(keys.min_elevation)
        return cls(
            math.cos(elevation),
            math.sin(elevation),
            math.cos(math.radians(keys.off_nadir or 180)),
            (keys.swath or np.inf) / 2,
            keys.max_range or np.inf,
            ANY_SUN if keys.min_sun is None else math.sin(math.radians(keys.min_sun)),
        )


class Circle(NamedTuple):
    """Of latitude, with its sphere. Lengths are in km."""

    cos: float = 1.0  # of the geodetic latitude
    sin: float = 0.0
    centre: float = 0.0  # north of the body's
    ground: float = 1.0  # the radius of the surface about that centre
    radius: float = 1.0  # and that of the places


@inner
def circle_at(latitude: float, height: float, surface: float, flattening: float) -> Circle:
    """The radius is that of curvature in the prime vertical: N = a / √(1 − e² sin² φ)."""
    sin, squared = math.sin(latitude), flattening * (2 - flattening)
    ground = surface / math.sqrt(1 - squared * sin * sin)
    return Circle(math.cos(latitude), sin, -ground * squared * sin, ground, ground + height)


@inner
def cos_footprint(sensor: Sensor, circle: Circle, r: Lanes) -> Lanes:
    """The cosine of the largest angle ρ from a craft at which a place counts, for a craft at r from the centre.

        elevation ε    ρ = acos(R/r cos ε) − ε          range D    cos ρ = (R² + r² − D²) / 2Rr
        off nadir η    ρ = asin(r/R sin η) − η          swath w    ρ = w / 2N

    It is over 1 if no place counts, as for a craft that is lower than the places.
    """
    ratio = circle.radius / r
    level = ratio * sensor.cos_elevation
    cos = level * sensor.cos_elevation + sensor.sin_elevation * sqrt(1.0 - level * level)
    if sensor.cos_off_nadir > 0:
        sin_off_nadir = math.sqrt(1 - sensor.cos_off_nadir**2)
        slant = r * (sin_off_nadir / circle.radius)
        in_cone = slant * sin_off_nadir + sensor.cos_off_nadir * sqrt(1.0 - slant * slant)
        cos = if_above(slant, 1.0, cos, larger(cos, in_cone))  # a cone that is wider than the body is no limit
    if sensor.max_range < np.inf:
        cos = larger(cos, (r * r + (circle.radius**2 - sensor.max_range**2)) / (r * (2 * circle.radius)))
    if sensor.half_swath < np.pi * circle.ground:
        cos = larger(cos, math.cos(sensor.half_swath / circle.ground))
    if sensor.inset:
        cos = larger(cos, cos * math.cos(sensor.inset) + sqrt(1.0 - cos * cos) * math.sin(sensor.inset))
    return if_above(ratio, 1.0, ratio, cos)


def footprint(sensor: Sensor, circle: Circle, distances: np.ndarray) -> np.ndarray:
    """The angle itself, for a craft at each of some distances, as many as there are lanes. For Python to call."""
    with np.errstate(invalid="ignore"):
        return np.arccos(np.minimum(cos_footprint(sensor, circle, spread(distances)), 1)).view(np.ndarray)


@inner
def between(table: np.ndarray, row: int, share: Lanes, column: int) -> Lanes:
    """At this share of the way to the next row. This and the next two take floats or lanes."""
    return table[row, column] + share * (table[row + 1, column] - table[row, column])


@inner
def vector_between(table: np.ndarray, row: int, share: Lanes, column: int) -> Vector:
    x, y = between(table, row, share, column), between(table, row, share, column + 1)
    return x, y, between(table, row, share, column + 2)


@inner
def direction(orbit: np.ndarray, row: int, share: Lanes, k: Lanes, h: Lanes, cos: Lanes, sin: Lanes) -> Vector:
    """Of a craft, from the cosine and sine of its eccentric longitude."""
    flattening = (k * sin - h * cos) / (1.0 + sqrt(1.0 - k * k - h * h))
    first, second = vector_between(orbit, row, share, FIRST_AXIS), vector_between(orbit, row, share, SECOND_AXIS)
    return unit(combined(cos - k + h * flattening, first, sin - h - k * flattening, second))
