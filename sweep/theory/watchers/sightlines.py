"""When a craft on a moving ellipse is in sight of something, or in the dark.

Each sight has a *margin*, in km, which is positive while the sight holds. It is never more than the distance to where
that changes. So the craft can go as far as its margin in one step and miss nothing, and a revolution takes few steps.

The ellipse is in equinoctial form, which has no trouble with a circle. On two axes in its plane, (k, h) is the
eccentricity vector. The mean longitude L and the eccentric longitude F count from the first axis:

    L = F − k sin F + h cos F

The steps are in F, so Kepler's equation need not be solved.
"""

import math
from typing import NamedTuple

import numpy as np

from sweep.theory.jit.compiling import compiled, inner
from sweep.theory.jit.vectors import Vector, combined, dot, scaled

DAY, LONGITUDE, A, K, H, FIRST_AXIS, SECOND_AXIS, ORBIT_COLUMNS = 0, 1, 2, 3, 4, 5, 8, 11
"""Where each part of an orbit's row starts, and the row's length. L is in radians, and always rises."""

EARTH, SUN, SKY_COLUMNS = 0, 3, 6
"""Likewise for the sky's: the Earth's place in km, and the Sun's direction."""

SITE, SITE_AND_EARTH, DARKNESS = range(3)

EARTH_RADIUS = 6378.137  # km

_SHORTEST_STEP = 0.05  # of the craft's distance from the centre. A spell that is shorter can be missed
_EARTH_TURN = 0.28  # rad/day, at the most, as seen from the Moon
_SHADOW_SPEED = 1e5  # km/day, at the most, of the Earth's shadow past the Moon


class Sight(NamedTuple):
    kind: int  # one of the three above
    surface: float  # km
    spin: float = 0.0  # rad/day. This and the rest are of the site
    cos_latitude: float = 0.0
    sin_latitude: float = 0.0
    longitude: float = 0.0  # radians
    cos_elevation: float = 0.0
    sin_elevation: float = 0.0


class Spells(NamedTuple):
    """Each is by [spell]. Those of one craft are together, and in order."""

    craft: np.ndarray
    begin: np.ndarray  # days
    end: np.ndarray


def spells_of(sight: Sight, orbit: np.ndarray, sky: np.ndarray, ahead: np.ndarray, first: float, last: float) -> Spells:
    """Those in which the sight holds, between two days. `orbit` and `sky` are by [look, column], in the same axes.

    There is a craft for each of `ahead`: the radians by which it leads the orbit's own.
    """
    longitudes = np.interp([first, last], orbit[:, DAY], orbit[:, LONGITUDE])
    room = len(ahead) * (int((longitudes[1] - longitudes[0]) / np.pi) + 4)
    while True:
        found = np.empty((3, room))
        count = _fill_spells(found, sight, orbit, sky, ahead, longitudes[0], float(first), float(last))
        if count <= room:
            return Spells(found[0, :count].astype(int), *found[1:, :count])
        room = count


@compiled
def _fill_spells(
    found: np.ndarray,
    sight: Sight,
    orbit: np.ndarray,
    sky: np.ndarray,
    ahead: np.ndarray,
    first_longitude: float,
    first: float,
    last: float,
) -> int:
    """Fill in found[3, spell] as far as there is room, and return how many spells there are."""
    count = 0
    for craft in range(len(ahead)):
        look = 0
        while look + 2 < len(orbit) and orbit[look + 1, DAY] <= first:
            look += 1
        k, h = orbit[look, K], orbit[look, H]
        angle = first_longitude + ahead[craft] - math.sqrt(k * k + h * h) - 1e-9  # F, from just before the first day
        day, margin, begin = -np.inf, -1.0, first
        while day < last:
            cos, sin = math.cos(angle), math.sin(angle)
            longitude = angle - k * sin + h * cos - ahead[craft]
            while look + 2 < len(orbit) and orbit[look + 1, LONGITUDE] < longitude:
                look += 1
            turn, span = orbit[look + 1, LONGITUDE] - orbit[look, LONGITUDE], orbit[look + 1, DAY] - orbit[look, DAY]
            share = (longitude - orbit[look, LONGITUDE]) / turn
            earlier_day, earlier_margin, day = day, margin, orbit[look, DAY] + share * span

            share = min(max(share, 0.0), 1.0)
            a, k, h = _between(orbit, look, share, A), _between(orbit, look, share, K), _between(orbit, look, share, H)
            r = a * (1 - k * cos - h * sin)
            position = scaled(r, _direction(orbit, look, share, k, h, cos, sin))
            margin, speed = _margin(sight, sky, look, share, day, position)

            if earlier_day > -np.inf:
                crossing = earlier_day + (day - earlier_day) * earlier_margin / (earlier_margin - margin)
                if margin > 0 >= earlier_margin:
                    begin = max(crossing, first)
                end = crossing if margin <= 0 else np.inf
                if max(earlier_margin, margin) > 0 and (margin <= 0 or day >= last) and begin < min(end, last):
                    if count < found.shape[1]:
                        found[0, count], found[1, count], found[2, count] = craft, begin, min(end, last)
                    count += 1
            days_a_radian = r / a * span / turn
            angle += max(abs(margin), _SHORTEST_STEP * r) / (a + 2 * speed * days_a_radian)
    return count


@inner
def _between(table: np.ndarray, look: int, share: float, column: int) -> float:
    return table[look, column] + share * (table[look + 1, column] - table[look, column])


@inner
def _vector(table: np.ndarray, look: int, share: float, column: int) -> Vector:
    x, y = _between(table, look, share, column), _between(table, look, share, column + 1)
    return x, y, _between(table, look, share, column + 2)


@inner
def _unit(v: Vector) -> Vector:
    return scaled(1 / math.sqrt(dot(v, v)), v)


@inner
def _direction(orbit: np.ndarray, look: int, share: float, k: float, h: float, cos: float, sin: float) -> Vector:
    """Of the craft, from the cosine and sine of F."""
    flattening = (k * sin - h * cos) / (1 + math.sqrt(1 - k * k - h * h))
    x, y = cos - k + h * flattening, sin - h - k * flattening
    return _unit(combined(x, _vector(orbit, look, share, FIRST_AXIS), y, _vector(orbit, look, share, SECOND_AXIS)))


@inner
def _margin(sight: Sight, sky: np.ndarray, look: int, share: float, day: float, at: Vector) -> tuple[float, float]:
    """With the km/day at which it could change if the craft stood still."""
    r = math.sqrt(dot(at, at))
    if sight.kind == DARKNESS:
        sun = _unit(_vector(sky, look, share, SUN))
        from_earth = combined(1.0, at, -1.0, _vector(sky, look, share, EARTH))
        return max(_behind(at, sun, sight.surface), _behind(from_earth, sun, EARTH_RADIUS)), _SHADOW_SPEED
    margin, turn = _above_horizon(sight, day, at), abs(sight.spin) * sight.cos_latitude
    if sight.kind == SITE:
        return margin, turn * r
    to_earth = _unit(combined(1.0, _vector(sky, look, share, EARTH), -1.0, at))
    return min(margin, -_behind(at, to_earth, sight.surface)), max(turn, _EARTH_TURN) * r


@inner
def _above_horizon(sight: Sight, day: float, at: Vector) -> float:
    """The range from the site, times the sine of the elevation that is to spare."""
    angle = sight.longitude + sight.spin * day
    up = dot(at, (sight.cos_latitude * math.cos(angle), sight.cos_latitude * math.sin(angle), sight.sin_latitude))
    aside = math.sqrt(max(dot(at, at) - up * up, 0.0))
    return (up - sight.surface) * sight.cos_elevation - aside * sight.sin_elevation


@inner
def _behind(at: Vector, toward: Vector, radius: float) -> float:
    """How deep a point is in the cylinder from which a sphere at the origin hides that direction."""
    along = dot(at, toward)
    return min(radius - math.sqrt(max(dot(at, at) - along * along, 0.0)), -along)
