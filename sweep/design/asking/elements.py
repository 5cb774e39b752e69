"""The other ways to give an orbit's elements: an altitude, a period or apsides; a state; or osculating elements."""

from typing import NamedTuple

import numpy as np

from sweep.errors import InputError, located
from sweep.exchange.existing import Existing
from sweep.gravity.altitudes import a_of_period, semi_major_axes
from sweep.gravity.body import Body
from sweep.sky.frames import BODY_AXES, axes_of, into_icrf
from sweep.sky.real_sky import RealSky
from sweep.study.keywords import Asked
from sweep.study.stationary import stationary_radius


class Shape(NamedTuple):
    """Lengths are from the centre. An apsis is kept only if it stands alone, so that a and e are both unknown."""

    a: float | None
    e: float | None
    periapsis: float | None = None
    apoapsis: float | None = None
    is_sized_by_apoapsis: bool = False  # whether a comes from that and e


def read_shape(keys: Asked, body: Body) -> tuple[Shape, list[str]]:
    """With notes on likely slips."""
    if keys.flags("longitude"):
        with located("--longitude"):
            return Shape(stationary_radius(body), 0.0), []
    radii, notes, e = {}, [], keys.element("e")
    periapsis, apoapsis, period = map(keys.element, ("periapsis", "apoapsis", "period"))
    for key in ("a", "altitude", "periapsis", "apoapsis"):
        if (value := keys.element(key)) is not None:
            with located(f"--{key}"):
                (radius,), _, doubts = semi_major_axes(body, "a" if key == "a" else "altitude", np.array([value]))
            radii["a" if key == "altitude" else key] = float(radius)
            notes += doubts
    if period is not None:
        with located("--period"):
            radii["a"] = float(a_of_period(body, np.array([period]))[0])
    a, low, high = radii.get("a"), radii.get("periapsis"), radii.get("apoapsis")
    if low and high:
        if low > high:
            raise InputError(f"--periapsis {periapsis:g} is above --apoapsis {apoapsis:g}. Swap them.")
        return Shape((low + high) / 2, (high - low) / (high + low)), notes
    if not (apsis := low or high) or (a is None and e is None):
        return Shape(a, e, low, high), notes
    sign, flag = (-1, f"--periapsis {periapsis:g}") if low else (1, f"--apoapsis {apoapsis:g}")
    if a is None:
        return Shape(apsis / (1 + sign * (e or 0)), e, is_sized_by_apoapsis=not low), notes
    e, surface = sign * (apsis / a - 1) + 0.0, body.surface_radius
    if e < 0 or a * (1 - e) < surface:
        ends = (0, a - surface) if low else (a - surface, 2 * (a - surface))
        raise InputError(f"{flag} does not fit a = {a:,.3f} km. Give from {ends[0]:.6g} to {ends[1]:.6g} km.")
    return Shape(a, e), notes


def typed_orbit(keys: Asked, body: Body, shape: Shape, sky: RealSky | None) -> Existing | None:
    """As a state in the ICRF, or with no `sky` in the body's axes. None if the keys give neither form."""
    if not (keys.own.state or keys.own.osculating):
        return None
    source = "--state" if keys.own.state else "--osculating"
    state = np.array(keys.own.state) if keys.own.state else _state_of_elements(keys, body, shape)
    if sky is None:
        return Existing(state, None, BODY_AXES, source=source)
    frame, date = keys.own.frame or "icrf", sky.epoch.date
    with located("--frame"):
        if keys.own.state:
            state = into_icrf(state, frame, sky.body, date)
        else:  # elements are those of an inertial velocity, even in axes that turn
            state = np.ravel(state.reshape(2, 3) @ axes_of(frame, sky.body, date))
    return Existing(state, sky.epoch, frame, source=source)


def _state_of_elements(keys: Asked, body: Body, shape: Shape) -> np.ndarray:
    from sweep.theory.elements.kepler import to_state

    elements = [
        shape.a,
        shape.e,
        keys.element("i"),
        keys.element("raan"),
        keys.element("argp") or 0.0,
        keys.own.mean_anomaly,
    ]
    return to_state(body.field.gm, np.array(elements)[:, None])[0]
