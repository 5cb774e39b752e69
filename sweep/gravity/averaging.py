"""How far from a body averaging over one revolution can be trusted. Its third bodies set that, in the set or not.

There are two limits. A revolution must be brief beside the time in which a third body's tide acts. And apoapsis must
stay well inside that body's own path, or single close passes decide the orbit.
"""

import math

from sweep.gravity.body import DAY, Body

_SLOW, _TOO_SLOW = 0.05, 0.25
"""Values of √(tide) / n, where the tide is GM′/d³. About a light moon, that is the orbit's period over the moon's own.

The first holds for a: at the Moon it is 12,000 km, and at 13,000 km the lowest periapsis of five years is already off
by up to 130 km against flight. The second holds for apoapsis: 0.57 of the Hill radius, or 35,000 km at the Moon.
Orbits that reach so far escape or crash within weeks."""

_NEAR, _TOO_NEAR = 0.4, 0.7
"""Apoapsis over a third body's distance. Against a year of flight about the Earth, the lowest periapsis is off by up to
3% of its height at the first, and by 60% at the second."""


def tides(body: Body) -> dict[str, float]:
    """GM / distance³, in 1/s², for each third body that the body is known to have."""
    found = {"sun": (2 * math.pi / (body.year * DAY)) ** 2} if body.year else {}
    found |= {each.name: each.tide for each in body.surroundings.third_bodies}
    if body.primary:
        found["".join(body.primary.name.lower().split())] = body.primary.gm / body.primary.distance**3
    return found


def nearest_third_body(body: Body) -> tuple[str, float]:
    """Its name, and its distance in km: inf if none is known."""
    distances = {each.name: each.distance for each in body.surroundings.third_bodies}
    if body.primary:
        distances[body.primary.name] = body.primary.distance
    return min(distances.items(), key=lambda pair: pair[1], default=("", math.inf))


def slow_a(body: Body) -> float:
    """The a, in km, above which a revolution is too slow for averaging to be accurate."""
    return _radius_at(body, _SLOW)


def near_apoapsis(body: Body) -> float:
    """The apoapsis, in km from the centre, above which an orbit comes too near a third body for it to be accurate."""
    return _NEAR * nearest_third_body(body)[1]


def reach(body: Body) -> float:
    """The apoapsis, in km from the centre, beyond which mean elements mean nothing."""
    return min(_radius_at(body, _TOO_SLOW), _TOO_NEAR * nearest_third_body(body)[1])


def _radius_at(body: Body, ratio: float) -> float:
    """Of the circle on which √(tide) / n has this value."""
    tide = sum(tides(body).values())
    return float((ratio**2 * body.field.gm / tide) ** (1 / 3)) if tide else math.inf
