"""What watchers need of the body, the date and the request. This module stays light.

Each check gets the name of a variable, and raises an InputError that names what to add or change in the grid file.
The check of a table gets that table, and returns any notes on it. Its caller says where the table was given.
"""

import math
from collections.abc import Sequence
from contextlib import nullcontext
from itertools import pairwise
from typing import Any

import numpy as np

from sweep.errors import InputError, located
from sweep.gravity.body import Body, is_the_moon
from sweep.gravity.model import Model
from sweep.gravity.terrain import check_has_terrain, has_terrain, moon_terrain
from sweep.inputs import limits, slips
from sweep.inputs.area import Area
from sweep.inputs.hold import Hold
from sweep.inputs.injection import Errors
from sweep.inputs.site import Site, Sites
from sweep.inputs.viewing import Viewing
from sweep.theory.watchers.request import Request

AIR_ERROR = 0.3
"""Of the density, either way. Real objects of known size and mass have fallen that much early, or late."""

LIMITS_TO_HOLD = "limits. Add a [hold] table, with altitude = [35, 65], say."

_HIGHEST_GROUND, _DEEPEST_GROUND = 9.0, -12.0  # km. Beyond these a height looks like metres
_TALL_MAST = 0.1  # km over the terrain
_WIDE_HOLE = 90.0  # degrees of azimuth in which a horizon has no point
_SUN_TILTS = {"earth": 23.5, "moon": 1.6, "mars": 25.2}  # degrees: the farthest that it goes from the equator
_LARGE_ERROR = 0.05  # in a, as a share of the body's radius


def a_date(variable: str, body: Body, model: Model, request: Request) -> None:
    if not model.sky:
        raise InputError(f"{variable} needs a date. Add one at the top, such as epoch = 2028-03-01.")


def a_slot(variable: str, body: Body, model: Model, request: Request) -> None:
    if not (request.aim and request.aim.is_stationary):
        raise InputError(f'{variable} needs a slot. Add the axis longitude, and start = "stationary" under [solve].')


def drag(variable: str, body: Body, model: Model, request: Request) -> None:
    if not model.has_drag:
        raise InputError(f"{variable} is the range of a decay. Add +drag to a harmonic set.")


def terrain(variable: str, body: Body, model: Model, request: Request) -> None:
    check_has_terrain(body, variable)
    if request.days > limits.TERRAIN_DAYS:
        raise InputError(
            f"solve.days = {request.days:g} is too long for {variable}. Give at most {limits.TERRAIN_DAYS:,}."
        )


def some_burns(variable: str, body: Body, model: Model, request: Request) -> None:
    if not (request.keep_every or model.spin):
        raise InputError(f"{body.name} has no spin to time the burns by. Give solve.keep_every, in days.")
    interval = request.burn_interval(model)
    if not 1 - 1e-12 <= request.days / interval <= request.most_burns:
        raise InputError(
            f"solve.days = {request.days:g} holds {request.days / interval:.3g} intervals of keep_every = "
            f"{interval:.6g}. Change one of them, so that it holds from 1 to {request.most_burns:,}."
        )


def limits_for_their_fuel(variable: str, body: Body, model: Model, request: Request) -> None:
    if variable == "hold_dv_p95" and not request.hold:
        raise InputError(f"{variable} needs {LIMITS_TO_HOLD}")


def craft_to_lose(variable: str, body: Body, model: Model, request: Request) -> None:
    if variable.endswith("one_lost") and not request.has_several_craft:
        raise InputError(f"{variable} needs several craft. Add a [fleet] table, with craft = 6, say.")


def the_moon(variable: str, body: Body, model: Model, request: Request) -> None:
    if not is_the_moon(body.name):
        raise InputError(f"{variable} is for the Moon, and not for {body.name}. Ask for contact.")


def check_errors(errors: Errors, body: Body, models: Sequence[Model], days: float) -> list[str]:
    """Notes on an error that does nothing, or looks like a slip."""
    notes = []
    if errors.area_to_mass and not any(model.spacecraft_terms for model in models):
        notes.append("The error in area_to_mass changes nothing, since the forces have neither sunlight nor drag.")
    if not errors.area_to_mass and any(model.has_drag for model in models):
        notes.append("These odds take the air as known. For its own doubt, add an error in area_to_mass of about 0.2.")
    if errors.a > _LARGE_ERROR * models[0].surface:
        notes.append(f"The error in a is taken as {errors.a:g} km. If that is in metres, give {errors.a / 1000:g}.")
    return notes


def check_hold(hold: Hold, body: Body, models: Sequence[Model], days: float) -> list[str]:
    """Refuse limits that the body or the span cannot have."""
    hold.check_span(days)
    if hold.clearance is not None:
        check_has_terrain(body, "a clearance")
    if hold.ltan:
        models[0].sun_rate()
    return []


def check_sites(sites: Sites, body: Body, models: Sequence[Model], days: float) -> list[str]:
    notes = []
    for name, site in zip(sites.names, sites.each, strict=True):
        with located(name) if len(sites.each) > 1 else nullcontext():
            own = _check_viewing(site, abs(site.latitude), models[0], days) + _check_horizon(site, body)
        notes += [f"{name}: {note}" if len(sites.each) > 1 and note is not _COARSE_TERRAIN else note for note in own]
    return list(dict.fromkeys(notes))


def check_area(area: Area, body: Body, models: Sequence[Model], days: float) -> list[str]:
    notes, (west, east) = _check_viewing(area, max(map(abs, area.latitude)), models[0], days), area.longitude
    if east < west and area.width > 180:
        notes.append(
            f"The area goes east from {west:g} to {east:g}, through {area.width:g}° of longitude. If the other "
            f"{360 - area.width:g}° are meant, swap the two."
        )
    return notes


def _check_viewing(keys: Viewing, latitude: float, model: Model, days: float) -> list[str]:
    """Refuse places on a body with no spin, or for too long a span. `latitude` is their farthest from the equator."""
    model.spin_rate()
    if days > limits.CONTACT_DAYS:
        raise InputError(f"{days:g} days are too many to count contact for. Give at most {limits.CONTACT_DAYS:,}.")
    in_km = f"If that is in metres, give {keys.height / 1000:g}."
    if keys.height < max(_DEEPEST_GROUND, -model.surface / 2):
        raise InputError(f"height = {keys.height:g} km is deep underground. {in_km}")
    notes = [f"The height is taken as {keys.height:g} km. {in_km}"] if keys.height > _HIGHEST_GROUND else []
    if keys.off_nadir:
        notes += slips.radians("off_nadir", np.array(keys.off_nadir))
    if keys.swath and keys.swath > math.pi * model.surface:
        notes.append(f"A swath of {keys.swath:g} km is no limit. If that is in metres, give {keys.swath / 1000:g}.")
    if keys.min_sun is not None:
        if not model.sky:
            raise InputError("min_sun needs a date, for the Sun's place. Add an epoch, such as 2028-03-01.")
        if keys.min_sun >= (highest := 90 - latitude + _SUN_TILTS.get(model.sky.body, 90)):
            notes.append(
                f"At latitude {latitude:g}° the Sun is never over {highest:.1f}° up, so with min_sun = "
                f"{keys.min_sun:g} nothing is seen there. Lower it."
            )
    return notes


_COARSE_TERRAIN = (
    "The horizon is from terrain with pixels of 3.8 km, out to 300 km. That serves for a summit, and is too coarse in "
    "a crater or on a slope: there, give a file of azimuth and elevation as the horizon."
)


def _check_horizon(site: Site, body: Body) -> list[str]:
    if site.is_on_terrain:
        if not has_terrain(body):
            raise InputError(f"horizon: sweep has no terrain of {body.name}. Give a file of azimuth and elevation.")
        mast = f"The height, {site.height:g} km, counts from the terrain there. For a mast of 10 m, give 0.01."
        return [_COARSE_TERRAIN, *([mast] if site.height > _TALL_MAST else [])]
    if not site.skyline:
        return []
    azimuths = [azimuth for azimuth, _ in site.skyline]
    first, last = max(pairwise([*azimuths, azimuths[0] + 360]), key=lambda ends: ends[1] - ends[0])
    if last - first <= _WIDE_HOLE:
        return []
    last = last if last <= 360 else last - 360
    return [f"The horizon has no point between azimuths {first:g}° and {last:g}°, and is taken as straight there."]


def terrain_credit(model: Model, request: Request) -> dict[str, Any]:
    return {"terrain_source": moon_terrain().source, "terrain_sha256": moon_terrain().checksum}


def burn_interval(model: Model, request: Request) -> dict[str, Any]:
    return {"solve_keep_every": request.burn_interval(model)}
