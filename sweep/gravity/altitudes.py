"""Altitudes and semi-major axes that users give, checked against the body."""

import numpy as np

from sweep.errors import InputError
from sweep.gravity.body import Body
from sweep.inputs import slips
from sweep.inputs.quantities import as_typed


def semi_major_axes(body: Body, key: str, values: np.ndarray) -> tuple[np.ndarray, np.ndarray, list[str]]:
    """a and altitude from rising values of either. A likely slip of unit or meaning is refused, or else noted."""
    surface = body.surface_radius
    other = as_typed(np.r_[surface, values + (surface if key == "altitude" else -surface), values])[1 : len(values) + 1]
    a, altitude = (other, values) if key == "altitude" else (values, other)
    swap = (
        "Did you mean 'altitude'? 'a' counts from the centre." if key == "a" else "Altitude counts up from the surface."
    )
    if a[0] <= 0 or a[-1] < surface:
        raise InputError(f"{values[0]:.10g} km is inside {body.name}, whose radius is {surface:.10g} km. {swap}")
    if a[-1] > (farthest := body.hill_radius or 900 * surface):
        limit = "its Hill radius" if body.hill_radius else "900 radii, the limit for a body with no 'year' or 'primary'"
        raise InputError(
            f"{values[-1]:.10g} km is too far to orbit {body.name}: past {farthest:,.0f} km, {limit}. "
            f"{slips.in_metres(key, values[-1], surface) or 'Give a smaller one, in km.'}"
        )
    if (np.diff(a) == 0).any() or (np.diff(altitude) == 0).any():
        raise InputError("two values are too close to tell apart. Take wider steps.")
    notes = []
    if a[0] < surface:
        notes.append(f"{key} = {values[0]:.10g} km is inside {body.name}, so it gives NaN. {swap}")
    return a, altitude, notes + slips.metres(key, values[-1], surface, body.name)


def a_of_period(body: Body, hours: np.ndarray) -> np.ndarray:
    """By Kepler's third law, from rising periods."""
    gm, farthest = body.field.gm, body.hill_radius or 900 * body.surface_radius
    shortest, longest = (2 * np.pi * np.sqrt(a**3 / gm) / 3600 for a in (body.surface_radius, farthest))
    if hours[0] < shortest or hours[-1] > longest:
        wrong = hours[0] if hours[0] < shortest else hours[-1]
        raise InputError(
            f"{wrong:.10g} hours is not the period of an orbit of {body.name}. Give from {shortest:.4g} to "
            f"{longest:,.0f}, in hours."
        )
    return np.cbrt(gm * (hours * 3600 / (2 * np.pi)) ** 2)
