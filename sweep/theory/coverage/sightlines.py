"""When a craft on a moving ellipse is in sight of something, or in the dark.

Each sight has a *margin*, in km, which is positive while the sight holds. It is never more than the distance to where
that changes. So the craft can go as far as its margin in one step and miss nothing, and a revolution takes few steps.

Near a change that would take too many, so a step has a least length. A pass can hide within such a step only at a peak
of the margin, and a gap only at a trough. Each of those that comes near enough to 0 is searched by golden sections, and
each rise and set is then found by the Illinois method (Press and others, Numerical Recipes, 3rd edition, 10.2 and 9.2).

The ellipse is in equinoctial form, which has no trouble with a circle. On two axes in its plane, (k, h) is the
eccentricity vector. The mean longitude L and the eccentric longitude F count from the first axis:

    L = F − k sin F + h cos F

The steps are in F, so Kepler's equation need not be solved.
"""

import math
from typing import NamedTuple

import numpy as np

from sweep.theory.coverage.geometry import (
    ANY_SUN,
    DAY,
    LONGITUDE,
    NEIGHBOUR,
    SUN,
    A,
    Circle,
    H,
    K,
    Sensor,
    between,
    direction,
    vector_between,
)
from sweep.theory.jit.compiling import compiled, inlined, inner
from sweep.theory.jit.vectors import Vector, combined, dot, scaled, unit

SITE, SITE_AND_EARTH, DARKNESS = range(3)

_SHORTEST_STEP = 0.1  # of the craft's distance from the centre
_SKYLINE_STEP = 0.004  # of its range, while it is between the lowest and the highest of a skyline
_RESOLUTION = 0.1 / 86400  # days. A pass or a gap that is shorter can be missed
_MOST_TRIALS = 40  # of one search
_GOLDEN = (3 - math.sqrt(5)) / 2
_EARTH_TURN = 0.28  # rad/day, at the most, as seen from the Moon
_SUN_TURN = 0.02  # likewise for the Sun, from any body here
_SHADOW_SPEED = 1e5  # km/day, at the most, of the Earth's shadow past the Moon, or the Moon's past the Earth


class Sight(NamedTuple):
    kind: int  # one of the three above
    surface: float  # km
    neighbour_radius: float = 0.0  # km, for darkness
    spin: float = 0.0  # rad/day. This and the rest are of the site
    circle: Circle = Circle()
    longitude: float = 0.0  # radians
    sensor: Sensor = Sensor()
    skyline: np.ndarray = np.empty(0)  # radians, at even steps of azimuth; empty if it is smooth
    lowest: float = 0.0  # of those
    highest: float = 0.0


class _Sample(NamedTuple):
    """One craft at one instant."""

    angle: float  # F
    day: float
    margin: float
    slope: float  # km for each radian of F: the most at which the margin can change
    stride: float  # km that the craft may go before it is looked at again
    row: int  # of the tables: the last before it
    k: float
    h: float


class Accesses(NamedTuple):
    """The times for which a sight holds, by [interval]. Those of one craft are together, and in order."""

    craft: np.ndarray
    begin: np.ndarray  # days
    end: np.ndarray


def access_intervals(
    sight: Sight, orbit: np.ndarray, sky: np.ndarray, ahead: np.ndarray, first: float, last: float
) -> Accesses:
    """Those in which the sight holds, between two days. `orbit` and `sky` are by [row, column], in the same axes.

    There is a craft for each of `ahead`: the radians by which it leads the orbit's own.
    """
    longitudes = np.interp([first, last], orbit[:, DAY], orbit[:, LONGITUDE])
    room = len(ahead) * (int((longitudes[1] - longitudes[0]) / np.pi) + 4)
    while True:
        found = np.empty((3, room))
        count = _fill_accesses(found, sight, orbit, sky, ahead, longitudes[0], float(first), float(last))
        if count <= room:
            return Accesses(found[0, :count].astype(int), *found[1:, :count])
        room = count


@compiled
def _fill_accesses(
    found: np.ndarray,
    sight: Sight,
    orbit: np.ndarray,
    sky: np.ndarray,
    ahead: np.ndarray,
    first_longitude: float,
    first: float,
    last: float,
) -> int:
    """Fill in found[3, interval] as far as there is room, and return how many intervals there are."""
    count = 0
    for craft in range(len(ahead)):
        scene, row = (sight, orbit, sky, ahead[craft]), 0
        while row + 2 < len(orbit) and orbit[row + 1, DAY] <= first:
            row += 1
        k, h = orbit[row, K], orbit[row, H]
        angle = first_longitude + ahead[craft] - math.sqrt(k * k + h * h) - 2 * _SHORTEST_STEP  # before the first day
        earlier = middle = _sample(scene, _Sample(angle, first, 0.0, 0.0, 0.0, row, k, h), angle)
        begin = first
        while earlier.day < last:
            later = _sample(scene, middle, middle.angle + middle.stride / middle.slope)
            beyond = _past_zero(scene, earlier, middle, later)
            bounds = (middle, middle, later) if beyond.angle == middle.angle else (earlier, beyond, later)
            for side in range(2):
                before, after = bounds[side], bounds[side + 1]
                if after.margin > 0 >= before.margin:
                    begin = _crossing(scene, before, after)
                elif before.margin > 0 >= after.margin:
                    count = _noted(found, count, craft, max(begin, first), min(_crossing(scene, before, after), last))
            earlier, middle = middle, later
        if middle.margin > 0:
            count = _noted(found, count, craft, max(begin, first), last)
    return count


_Scene = tuple[Sight, np.ndarray, np.ndarray, float]
"""The sight, the tables of the orbit and the sky, and the radians by which the craft leads the orbit's own."""


@inlined
def _noted(found: np.ndarray, count: int, craft: int, begin: float, end: float) -> int:
    """The count, with this interval if it has a length."""
    if not begin < end:
        return count
    if count < found.shape[1]:
        found[0, count], found[1, count], found[2, count] = craft, begin, end
    return count + 1


@inlined
def _past_zero(scene: _Scene, left: _Sample, middle: _Sample, right: _Sample) -> _Sample:
    """For three samples of one sign, of which the middle is nearest to 0: one between them of the other sign.

    If there is none, it returns the middle one.
    """
    sign = 1.0 if middle.margin > 0 else -1.0
    if not sign * left.margin > sign * middle.margin <= sign * right.margin:
        return middle
    best = middle
    for _ in range(_MOST_TRIALS):
        is_right_wider = right.angle - best.angle > best.angle - left.angle
        far = right if is_right_wider else left
        if abs(best.margin) > best.slope * abs(far.angle - best.angle) or abs(far.day - best.day) < _RESOLUTION:
            break
        trial = _sample(scene, best, best.angle + _GOLDEN * (far.angle - best.angle))
        if (trial.margin > 0) != (middle.margin > 0):
            return trial
        if abs(trial.margin) < abs(best.margin):
            left, best, right = (best, trial, right) if is_right_wider else (left, trial, best)
        else:
            left, right = (left, trial) if is_right_wider else (trial, right)
    return middle


@inlined
def _crossing(scene: _Scene, one: _Sample, other: _Sample) -> float:
    """The day on which the margin is 0, between two samples of opposite sign."""
    weight = one.margin
    for _ in range(_MOST_TRIALS):
        trial = _sample(scene, other, one.angle + (other.angle - one.angle) * weight / (weight - other.margin))
        is_beside_other = (trial.margin > 0) == (other.margin > 0)
        is_nearer = abs(trial.margin) <= abs(other.margin if is_beside_other else one.margin)
        is_close = is_nearer and _is_within_reach(trial, one) and _is_within_reach(trial, other)
        if is_beside_other:
            weight /= 2
        else:
            one, weight = other, other.margin
        other = trial
        if is_close:
            break
    if other.margin == one.margin:
        return other.day
    return other.day + (one.day - other.day) * other.margin / (other.margin - one.margin)


@inlined
def _is_within_reach(trial: _Sample, other: _Sample) -> bool:
    """Whether the line through the two comes to 0 within the resolution of the first."""
    return abs(trial.margin * (trial.day - other.day)) <= _RESOLUTION * abs(trial.margin - other.margin)


@inlined
def _sample(scene: _Scene, near: _Sample, angle: float) -> _Sample:
    """At this F. A sample `near` it gives the place in the tables, and the ellipse that turns F into a time."""
    sight, orbit, sky, ahead = scene
    cos, sin, row = math.cos(angle), math.sin(angle), near.row
    longitude = angle - near.k * sin + near.h * cos - ahead
    while row + 2 < len(orbit) and orbit[row + 1, LONGITUDE] < longitude:
        row += 1
    while row > 0 and orbit[row, LONGITUDE] > longitude:
        row -= 1
    turn, span = orbit[row + 1, LONGITUDE] - orbit[row, LONGITUDE], orbit[row + 1, DAY] - orbit[row, DAY]
    share = (longitude - orbit[row, LONGITUDE]) / turn
    day = orbit[row, DAY] + share * span

    share = min(max(share, 0.0), 1.0)
    a, k, h = between(orbit, row, share, A), between(orbit, row, share, K), between(orbit, row, share, H)
    r = a * (1 - k * cos - h * sin)
    margin, stride, speed = _margin(
        sight, sky, row, share, day, scaled(r, direction(orbit, row, share, k, h, cos, sin))
    )
    days_a_radian = r / a * span / turn
    return _Sample(angle, day, margin, a + 2 * speed * days_a_radian, stride, row, k, h)


@inlined
def _margin(
    sight: Sight, sky: np.ndarray, row: int, share: float, day: float, at: Vector
) -> tuple[float, float, float]:
    """With the craft's stride, and the km/day at which the margin could change if the craft stood still."""
    r = math.sqrt(dot(at, at))
    if sight.kind == DARKNESS:
        sun, neighbour = vector_between(sky, row, share, SUN), vector_between(sky, row, share, NEIGHBOUR)
        in_own = _behind(at, unit(sun), sight.surface)
        to_sun = unit(combined(1.0, sun, -1.0, neighbour))
        margin = max(in_own, _behind(combined(1.0, at, -1.0, neighbour), to_sun, sight.neighbour_radius))
        return margin, max(abs(margin), _SHORTEST_STEP * r), _SHADOW_SPEED

    circle, angle = sight.circle, sight.longitude + sight.spin * day
    cos, sin = math.cos(angle), math.sin(angle)
    up = circle.cos * cos, circle.cos * sin, circle.sin
    outward, east = at[0] * cos + at[1] * sin, at[1] * cos - at[0] * sin
    north = (at[2] - circle.centre) * circle.cos - outward * circle.sin
    above = (at[2] - circle.centre) * circle.sin + outward * circle.cos - circle.radius
    aside = math.sqrt(east * east + north * north)
    margin, turn = _in_view(sight.sensor, circle, above, aside), abs(sight.spin) * circle.cos
    if sight.sensor.sin_sun != ANY_SUN:
        margin = min(margin, r * (dot(up, unit(vector_between(sky, row, share, SUN))) - sight.sensor.sin_sun))
        turn += _SUN_TURN
    if sight.kind == SITE_AND_EARTH:
        to_earth = unit(combined(1.0, vector_between(sky, row, share, NEIGHBOUR), -1.0, at))
        margin, turn = min(margin, -_behind(at, to_earth, sight.surface)), max(turn, _EARTH_TURN)
    stride = max(abs(margin), _SHORTEST_STEP * r)
    if not len(sight.skyline):
        return margin, stride, turn * r
    over, own_stride = _over_skyline(sight, above, aside, math.atan2(east, north))
    return min(margin, over), max(min(stride, own_stride), -margin), max(turn, abs(sight.spin)) * r


@inlined
def _in_view(sensor: Sensor, circle: Circle, above: float, aside: float) -> float:
    """The least margin of the sensor's limits, for a craft that is so far above the place's level, and to one side.

    That of an angle is the sine of what is to spare, times the distance from which it is seen.
    """
    margin = above * sensor.cos_elevation - aside * sensor.sin_elevation
    over_centre = above + circle.radius
    if sensor.max_range < np.inf:
        margin = min(margin, sensor.max_range - math.sqrt(above * above + aside * aside))
    if sensor.half_swath < np.pi * circle.ground:
        angle = sensor.half_swath / circle.ground
        margin = min(margin, over_centre * math.sin(angle) - aside * math.cos(angle))
    if sensor.cos_off_nadir > -1:  # halved, since nadir turns as the craft moves
        r = math.sqrt(over_centre * over_centre + aside * aside)
        down, out = (over_centre * above + aside * aside) / r, aside * circle.radius / r
        margin = min(margin, 0.5 * (down * math.sqrt(1 - sensor.cos_off_nadir**2) - out * sensor.cos_off_nadir))
    return margin


@inlined
def _over_skyline(sight: Sight, above: float, aside: float, azimuth: float) -> tuple[float, float]:
    """The margin, and the stride. A ridge can be as near as it likes, so the stride is short at the ridges' heights."""
    count, distance = len(sight.skyline), math.sqrt(above * above + aside * aside)
    steps, elevation = azimuth / math.tau * count + count, math.atan2(above, aside)
    before, after = sight.skyline[int(steps) % count], sight.skyline[int(steps + 1) % count]
    clear = max(elevation - sight.highest, sight.lowest - elevation, _SKYLINE_STEP)
    return distance * math.sin(elevation - before - steps % 1 * (after - before)), distance * math.sin(min(clear, 1.5))


@inner
def _behind(at: Vector, toward: Vector, radius: float) -> float:
    """How deep a point is in the cylinder from which a sphere at the origin hides that direction."""
    along = dot(at, toward)
    return min(radius - math.sqrt(max(dot(at, at) - along * along, 0.0)), -along)
