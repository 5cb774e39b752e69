"""a and e, from the other ways to give them: an altitude, a period, or the altitudes of the apsides."""

from typing import NamedTuple

import numpy as np

from sweep.design.asking.keys import OrbitKeys
from sweep.errors import InputError, located
from sweep.gravity.altitudes import a_of_period, semi_major_axes
from sweep.gravity.body import Body


class Shape(NamedTuple):
    """Lengths are from the centre. An apsis is kept only if it stands alone, so that a and e are both unknown."""

    a: float | None
    e: float | None
    periapsis: float | None = None
    apoapsis: float | None = None
    is_sized_by_apoapsis: bool = False  # whether a comes from that and e


def read_shape(keys: OrbitKeys, body: Body) -> tuple[Shape, list[str]]:
    """With notes on likely slips."""
    radii, notes = {}, []
    for key in ("a", "altitude", "periapsis", "apoapsis"):
        if (value := getattr(keys, key)) is not None:
            with located(f"--{key}"):
                (radius,), _, doubts = semi_major_axes(body, "a" if key == "a" else "altitude", np.array([value]))
            radii["a" if key == "altitude" else key] = float(radius)
            notes += doubts
    if keys.period:
        with located("--period"):
            radii["a"] = float(a_of_period(body, np.array([keys.period]))[0])
    a, e, low, high = radii.get("a"), keys.e, radii.get("periapsis"), radii.get("apoapsis")
    if low and high:
        if low > high:
            raise InputError(f"--periapsis {keys.periapsis:g} is above --apoapsis {keys.apoapsis:g}. Swap them.")
        return Shape((low + high) / 2, (high - low) / (high + low)), notes
    if not (apsis := low or high) or (a is None and e is None):
        return Shape(a, e, low, high), notes
    sign, flag = (-1, f"--periapsis {keys.periapsis:g}") if low else (1, f"--apoapsis {keys.apoapsis:g}")
    if a is None:
        return Shape(apsis / (1 + sign * (e or 0)), e, is_sized_by_apoapsis=not low), notes
    e, surface = sign * (apsis / a - 1) + 0.0, body.surface_radius
    if e < 0 or a * (1 - e) < surface:
        ends = (0, a - surface) if low else (a - surface, 2 * (a - surface))
        raise InputError(f"{flag} does not fit a = {a:,.3f} km. Give from {ends[0]:.6g} to {ends[1]:.6g} km.")
    return Shape(a, e), notes
