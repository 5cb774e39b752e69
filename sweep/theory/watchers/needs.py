"""What watchers need of the body, the date and the request. This module stays light.

Each check gets the name of a variable, and raises an InputError that names what to add or change in the grid file.
"""

from collections.abc import Sequence
from typing import Any

from sweep.errors import InputError
from sweep.gravity.body import Body, is_the_moon
from sweep.gravity.model import Model
from sweep.gravity.terrain import check_has_terrain, moon_terrain
from sweep.inputs import limits
from sweep.inputs.hold import Hold
from sweep.inputs.injection import Errors
from sweep.theory.watchers.request import Request

AIR_ERROR = 0.3
"""Of the density, either way. Real objects of known size and mass have fallen that much early, or late."""

DISPOSAL_YEARS = 30
"""For which an orbit is followed after its mission. The longest rule allows 25."""

_LARGE_ERROR = 0.05  # in a, as a share of the body's radius


def a_date(variable: str, body: Body, model: Model, request: Request) -> None:
    if not model.sky:
        raise InputError(f"{variable} needs a date. Add one at the top, such as epoch = 2028-03-01.")


def drag(variable: str, body: Body, model: Model, request: Request) -> None:
    if not model.has_drag:
        raise InputError(f"{variable} is the range of a decay. Add +drag to a harmonic set.")


def a_held_decay(variable: str, body: Body, model: Model, request: Request) -> None:
    if not (model.has_drag and request.hold):
        raise InputError(f"{variable} is the decay after a held mission. Add +drag to a set, and a [hold] table.")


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


def some_limits(variable: str, body: Body, model: Model, request: Request) -> None:
    if not request.hold:
        raise InputError(f"{variable} needs limits. Add a [hold] table, with altitude = [35, 65], say.")


def some_errors(variable: str, body: Body, model: Model, request: Request) -> None:
    if not request.errors:
        raise InputError(f"{variable} needs errors. Add an [errors] table, with a = 1, say.")
    if variable == "hold_dv_p95":
        some_limits(variable, body, model, request)


def a_site(variable: str, body: Body, model: Model, request: Request) -> None:
    if not request.site:
        raise InputError(f"{variable} needs a site. Add a [site] table, with latitude = -90, say.")


def a_lunar_site(variable: str, body: Body, model: Model, request: Request) -> None:
    a_site(variable, body, model, request)
    if not is_the_moon(body.name):
        raise InputError(f"{variable} is for the Moon, and not for {body.name}. Ask for contact.")


def doubts_of_errors(errors: Errors, models: Sequence[Model]) -> list[str]:
    """Notes on one that does nothing, or looks like a slip."""
    notes = []
    if errors.area_to_mass and not any(model.spacecraft_terms for model in models):
        notes.append("The error in area_to_mass changes nothing, since the forces have neither sunlight nor drag.")
    if not errors.area_to_mass and any(model.has_drag for model in models):
        notes.append("These odds take the air as known. For its own doubt, add an error in area_to_mass of about 0.2.")
    if errors.a > _LARGE_ERROR * models[0].surface:
        notes.append(f"The error in a is taken as {errors.a:g} km. If that is in metres, give {errors.a / 1000:g}.")
    return notes


def check_hold(hold: Hold, body: Body, model: Model, days: float) -> None:
    """Refuse limits that the body or the span cannot have. The caller says where they were given."""
    hold.check_span(days)
    if hold.clearance is not None:
        check_has_terrain(body, "a clearance")
    if hold.ltan:
        model.sun_rate()


def check_site(model: Model, days: float) -> None:
    """Likewise for a site."""
    model.spin_rate()
    if days > limits.CONTACT_DAYS:
        raise InputError(f"{days:g} days are too many to count contact for. Give at most {limits.CONTACT_DAYS:,}.")


def the_site(model: Model, request: Request) -> dict[str, Any]:
    assert request.site
    return request.site.attributes


def the_limits(model: Model, request: Request) -> dict[str, Any]:
    assert request.hold
    return request.hold.attributes


def the_errors(model: Model, request: Request) -> dict[str, Any]:
    assert request.errors
    return request.errors.attributes


def terrain_credit(model: Model, request: Request) -> dict[str, Any]:
    return {"terrain_source": moon_terrain().source, "terrain_sha256": moon_terrain().checksum}


def burn_interval(model: Model, request: Request) -> dict[str, Any]:
    return {"solve_keep_every": request.burn_interval(model)}
