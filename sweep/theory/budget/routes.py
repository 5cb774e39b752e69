"""The kinds of route from one ellipse to another, and the impulses of each. Here GM is 1, and angles are in radians.

An arc between two places has one free number: the part of its eccentricity vector across the chord (Avanzini, 2008,
Journal of Guidance, Control, and Dynamics 31, 1587). Unlike the semi-latus rectum, that serves at half a turn too.
"""

import math
from typing import NamedTuple

import numpy as np

from sweep.theory.jit.compiling import inlined, inner
from sweep.theory.jit.vectors import Vector, combined, cross, dot, scaled, unit

ANY_ARC, HALF_TURN, FAR_OUT = range(3)
"""The kinds: two impulses anywhere; two on the line where the planes meet; and those with a third far out between."""

LEAVE, REACH, ACROSS, ACROSS_BACK, NEARNESS, I, RAAN, ARGP = range(8)
"""The numbers of a route. The last three are the drop-off's.

For any arc, LEAVE and REACH are the arguments of latitude of its ends. The other kinds start on the line of nodes, and
there these are how far the plane has turned after each impulse but the last. ACROSS is each arc's free number. NEARNESS
places the third impulse: at 0 it is on the ceiling, and at 1 it is as near as counts as far out.
"""

POSITION, BEFORE, AFTER = 0, 3, 6
"""The columns of an impulse: where it is made, and the velocity on each side of it."""

_FAR = 1.2  # times the higher apoapsis


class Conic(NamedTuple):
    p: float
    eccentricity: Vector
    node: Vector
    normal: Vector


class Crossing(NamedTuple):
    """What a route is to join, and how."""

    kind: int
    side: float  # ±1: at which end of the line of nodes it starts
    p: float  # of the drop-off
    e: float
    target: Conic
    floor: float  # the radii between which an arc must stay
    ceiling: float
    impulses: np.ndarray  # by [impulse, column]; filled in for the last route that was tried


@inner
def conic_of(p: float, e: float, i: float, raan: float, argp: float) -> Conic:
    node, sin_i = (math.cos(raan), math.sin(raan), 0.0), math.sin(i)
    normal = node[1] * sin_i, -node[0] * sin_i, math.cos(i)
    return Conic(p, combined(e * math.cos(argp), node, e * math.sin(argp), cross(normal, node)), node, normal)


@inner
def route_cost(route: np.ndarray, crossing: Crossing) -> float:
    """The sum of its impulses; inf if it is no route."""
    first = conic_of(crossing.p, crossing.e, route[I], route[RAAN], route[ARGP])
    if crossing.kind == ANY_ARC:
        start, end = place_on(first, route[LEAVE]), place_on(crossing.target, route[REACH])
        return arc_cost(first, start, end, route[ACROSS], crossing)
    return _along_the_nodes(route, first, crossing)


@inner
def place_on(orbit: Conic, latitude: float) -> Vector:
    """At this argument of latitude."""
    ahead = cross(orbit.normal, orbit.node)
    return _toward(orbit, combined(math.cos(latitude), orbit.node, math.sin(latitude), ahead))


@inlined
def arc_cost(first: Conic, start: Vector, end: Vector, across: float, crossing: Crossing) -> float:
    """Here `across` counts from the mean of the two ellipses' own, which is a good first guess."""
    last, normal = crossing.target, cross(start, end)
    usual = combined(1.0, first.normal, 1.0, last.normal)
    if dot(normal, normal) < 1e-18:  # the places are in line, so they fix no plane
        normal = first.normal
    arc = _arc(start, end, unit(scaled(math.copysign(1.0, dot(normal, usual)), normal)), across, first, last)
    if not _is_clear(arc, start, end, crossing):
        return math.inf
    return _impulse(crossing.impulses[0], start, first, arc) + _impulse(crossing.impulses[1], end, arc, last)


@inlined
def _along_the_nodes(route: np.ndarray, first: Conic, crossing: Crossing) -> float:
    last, impulses = crossing.target, crossing.impulses
    line = cross(first.normal, last.normal)
    if dot(line, line) < 1e-18:  # one plane, in which the apsides are the best places
        line = combined(1.0, last.eccentricity, 1e-9, last.node)
    line = scaled(crossing.side, unit(line))
    start, sideways = _toward(first, line), scaled(crossing.side, cross(line, first.normal))
    normal = combined(math.cos(route[LEAVE]), first.normal, math.sin(route[LEAVE]), sideways)
    if crossing.kind == HALF_TURN:
        end = _toward(last, scaled(-1.0, line))
        arc = _arc(start, end, normal, route[ACROSS], first, last)
        if not _is_clear(arc, start, end, crossing):
            return math.inf
        return _impulse(impulses[0], start, first, arc) + _impulse(impulses[1], end, arc, last)

    nearest, farthest = _FAR * max(_apoapsis(first), _apoapsis(last)), 0.999 * crossing.ceiling
    radius = 1 / (1 / farthest + (1 / nearest - 1 / farthest) * math.sin(math.pi / 2 * route[NEARNESS]) ** 2)
    far, end = scaled(-radius, line), _toward(last, line)
    normal_back = combined(math.cos(route[REACH]), first.normal, math.sin(route[REACH]), sideways)
    out = _arc(start, far, normal, route[ACROSS], first, first)
    back = _arc(far, end, normal_back, route[ACROSS_BACK], last, last)
    if farthest < nearest or not (_is_clear(out, start, far, crossing) and _is_clear(back, far, end, crossing)):
        return math.inf
    cost = _impulse(impulses[0], start, first, out) + _impulse(impulses[1], far, out, back)
    return cost + _impulse(impulses[2], end, back, last)


@inlined
def _arc(start: Vector, end: Vector, normal: Vector, across: float, first: Conic, last: Conic) -> Conic:
    """Through two places, at both of which r + e · r = p."""
    chord, radius = combined(1.0, end, -1.0, start), math.sqrt(dot(start, start))
    length = math.sqrt(dot(chord, chord))
    along = scaled(1.0 / length, chord)
    sideways = cross(normal, along)
    usual = 0.5 * dot(combined(1.0, first.eccentricity, 1.0, last.eccentricity), sideways)
    eccentricity = combined((radius - math.sqrt(dot(end, end))) / length, along, usual + across, sideways)
    return Conic(radius + dot(eccentricity, start), eccentricity, along, normal)


@inlined
def _is_clear(arc: Conic, start: Vector, end: Vector, crossing: Crossing) -> bool:
    """Whether it is a part of an ellipse, and stays between the floor and the ceiling."""
    e = math.sqrt(dot(arc.eccentricity, arc.eccentricity))
    climbing = cross(arc.normal, arc.eccentricity)
    rises, still_rises = dot(climbing, start) > 0, dot(climbing, end) > 0
    passes_both = rises == still_rises and dot(arc.normal, cross(start, end)) < 0
    is_too_low = arc.p < crossing.floor * (1 + e) and (passes_both or (still_rises and not rises))
    is_too_high = arc.p > crossing.ceiling * (1 - e) and (passes_both or (rises and not still_rises))
    return e < 1 and arc.p > 0 and not (is_too_low or is_too_high)


@inlined
def _impulse(row: np.ndarray, place: Vector, old: Conic, new: Conic) -> float:
    """Its size. The rest goes into `row`."""
    outward = unit(place)
    before = scaled(1.0 / math.sqrt(old.p), cross(old.normal, combined(1.0, outward, 1.0, old.eccentricity)))
    after = scaled(1.0 / math.sqrt(new.p), cross(new.normal, combined(1.0, outward, 1.0, new.eccentricity)))
    for k, vector in ((POSITION, place), (BEFORE, before), (AFTER, after)):
        row[k], row[k + 1], row[k + 2] = vector
    change = combined(1.0, after, -1.0, before)
    return math.sqrt(dot(change, change))


@inlined
def _toward(orbit: Conic, direction: Vector) -> Vector:
    return scaled(orbit.p / (1.0 + dot(orbit.eccentricity, direction)), direction)


@inlined
def _apoapsis(orbit: Conic) -> float:
    return orbit.p / (1.0 - math.sqrt(dot(orbit.eccentricity, orbit.eccentricity)))
