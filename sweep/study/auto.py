"""The harmonic set of `--harmonics auto`: every force that is known, and the field as far as a periapsis feels it."""

import math
from collections.abc import Sequence

import numpy as np

from sweep.gravity.body import Body
from sweep.gravity.field import Field
from sweep.gravity.harmonics import plain

AUTO = "auto"

_DEGREES = (10, 15, 20, 30, 50, 70, 100, 150, 200)
_USUAL_MOST = 100  # a higher degree is slow, and is taken only if a caution asks for it
_FADED = 0.005  # (R / periapsis)^degree, from which on the terms are left out
_SLOW_SPIN = 50.0  # deg/day. Under a body that turns faster, the swing that tesserals give an orbit stays small
_AIR_REACHES = 2500.0  # km
_STRONG_J2, _STRONG_K2 = 5e-4, 0.1  # from which J2² and the solid tide count


def degree_for(body: Body, periapsis: float) -> int:
    """The least in which the field has faded at `periapsis`, which is in km from the centre."""
    fall = math.log(periapsis / body.field.radius)
    enough = (degree for degree in _DEGREES if math.exp(-degree * fall) < _FADED)
    return min(next(enough, _USUAL_MOST), _USUAL_MOST, body.field.degree)


def next_degree(body: Body, degree: int) -> int:
    """The same one, if there is no higher."""
    return min(next((each for each in _DEGREES if each > degree), degree), body.field.degree)


def spacecraft_terms(body: Body, periapsis: float, *, is_dated: bool) -> list[str]:
    """For a user who has given an area over mass. `periapsis` is in km from the centre."""
    is_in_air = body.has_atmosphere and periapsis < body.surface_radius + _AIR_REACHES
    terms = {"sunlight": is_dated and body.sun, "drag": is_in_air and (is_dated or body.atmosphere)}
    return [name for name, counts in terms.items() if counts]


def label_for(body: Body, degree: int, *, is_dated: bool, resonant_order: int = 0, others: Sequence[str] = ()) -> str:
    """The true Sun and Moon need a date. A fast spinner gets tesserals only up to `resonant_order`."""
    if abs(body.spin or 0) < _SLOW_SPIN:
        terms = _field_terms(body.field, degree, degree)
    else:
        terms = _field_terms(body.field, degree, 0)
        resonant = _field_terms(body.field, resonant_order, resonant_order) if resonant_order else []
        terms += [term for term in resonant if not (term.startswith("J") and degree >= resonant_order)]
    if body.field.held[2, 0] and abs(body.field.zonal(2)) > _STRONG_J2:
        terms.append("J2^2")
    third_bodies = [plain(body.primary.name)] if body.primary else []
    if is_dated:
        third_bodies += sorted({each.name for each in body.surroundings.third_bodies})
    tides = ["tides"] if third_bodies and (body.k2 or 0) >= _STRONG_K2 else []
    return "+".join(dict.fromkeys([*terms, *third_bodies, *tides, *others]))


def _field_terms(field: Field, degree: int, order: int) -> list[str]:
    """Those that the field holds. A field of a few terms has them named one by one."""
    held = field.held[: degree + 1, : order + 1].copy()
    held[:2] = False
    degrees, orders = (indices.tolist() for indices in np.nonzero(held))
    if not degrees:
        return _field_terms(field, field.degree, field.order)
    top, width = max(degrees), max(orders)
    is_whole = len(degrees) == np.tri(top + 1, width + 1)[2:].sum()
    if is_whole or len(degrees) > 20:
        return [f"{top}x{width}" if width else _zonals(top)]
    zonals = [l for l, m in zip(degrees, orders, strict=True) if not m]
    terms = [_zonals(zonals[-1])] if zonals and len(zonals) == zonals[-1] - 1 else [f"J{l}" for l in zonals]
    tesserals = [(l, m) for l, m in zip(degrees, orders, strict=True) if m]
    tables = {"C": field.c, "S": field.s}
    return terms + [
        f"{x}{l}{'_' if l > 9 else ''}{m}" for l, m in tesserals for x, table in tables.items() if table[l, m]
    ]


def _zonals(degree: int) -> str:
    return "J2" if degree == 2 else f"J2..J{degree}"


def first_label(body: Body, periapsis: float, *, is_dated: bool, has_spacecraft: bool, reenters: bool = False) -> str:
    """For orbits whose periapsis is at most this far from the centre. It may grow, once they are solved for.

    One that `reenters` at its end has drag, however high it starts.
    """
    others = spacecraft_terms(body, 0 if reenters else periapsis, is_dated=is_dated) if has_spacecraft else []
    return label_for(body, degree_for(body, periapsis), is_dated=is_dated, others=others)
