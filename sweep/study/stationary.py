"""What a study of stationary orbits needs of its body and of its other keys."""

import math
from collections.abc import Callable

from sweep.errors import InputError
from sweep.gravity.body import DAY, Body
from sweep.gravity.model import MISSING_CONSTANT
from sweep.inputs.fleet import Fleet
from sweep.inputs.hold import Hold
from sweep.inputs.site import Sites
from sweep.study.keys import Study


def stationary_radius(body: Body) -> float:
    """By Kepler's law, in km. It refuses a body that has no such orbit."""
    if body.spin is None:
        raise InputError(MISSING_CONSTANT.format("a stationary orbit", "spin", "deg/day"))
    if not body.spin:
        raise InputError(f"{body.name} does not turn, so it has no stationary orbit. Give its spin, in deg/day.")
    radius, hill = math.cbrt(body.field.gm / (math.radians(body.spin) / DAY) ** 2), body.hill_radius or math.inf
    where = f"{body.name} has no stationary orbit: one would be {radius:,.0f} km from its centre"
    if radius > hill:
        raise InputError(
            f"{where}, beyond its Hill radius of {hill:,.0f} km, so it would be pulled away. To serve one place there, "
            "give that as a site and try a frozen orbit; or name another body, such as earth or mars."
        )
    if radius <= body.surface_radius:
        raise InputError(f"{where}, which is under its surface. Check that its spin is in deg/day.")
    return radius


def check_slots(study: Study) -> None:
    """Of a grid file: the start and its axis go together, with no other element."""
    solve = study.settings.solve
    if solve.is_stationary and "longitude" not in study.axes:
        raise InputError("solve.start: 'stationary' needs a slot. Add one under [grid], such as longitude = \"19.2E\".")
    if "longitude" in study.axes and not solve.is_stationary:
        raise InputError('grid.longitude is the slot of a stationary orbit. Add start = "stationary" under [solve].')
    others = [key for key in study.axes if key not in ("longitude", "epoch", "area_to_mass")]
    if solve.is_stationary and others:
        place = "solve.repeat" if others[0] == "repeat" else f"grid.{others[0]}"
        raise InputError(f"{place}: start = 'stationary' fixes the whole orbit. Leave that out.")
    check_tables(study, str, 'the axis longitude, and start = "stationary" under [solve]')


def check_tables(study: Study, name_of: Callable[[str], str], a_slot: str) -> None:
    """`name_of` says how a message names a key, such as "hold.altitude". `a_slot` says how one is given."""
    settings, holds = study.settings, study.settings.every(Hold)
    if not settings.solve.is_stationary:
        if any(hold.longitude for hold in holds):
            raise InputError(
                f"{name_of('hold.longitude')} needs a slot to keep. Add {a_slot}, in place of the elements."
            )
        return
    if settings.solve.given.get("method") == "mean":
        raise InputError(f"{name_of('solve.method')}: averaging drops what moves a stationary orbit. Leave that out.")
    for name in ("altitude", "clearance", "ltan"):
        if any(getattr(hold, name) is not None for hold in holds):
            raise InputError(
                f"{name_of(f'hold.{name}')} is no limit for a stationary orbit. Give its box, as "
                f"{name_of('hold.longitude')} and {name_of('hold.i')}."
            )
    counts = [each.in_pattern for each in settings.every(Fleet)] + [each.craft for each in settings.every(Sites)]
    if max(counts, default=1) > 1:
        raise InputError(
            f"a stationary orbit has one craft, and not {max(counts)}: each slot has its own drift and fuel. List the "
            "longitudes in a grid; or, for what a ring of craft can see, give its period, e and i in place of a slot."
        )
