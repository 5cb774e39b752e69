"""What a budget needs of the body, the sets and the request. It is as needs.py is, and stays light too."""

from collections.abc import Sequence

import numpy as np

from sweep.errors import InputError, located
from sweep.gravity.body import Body
from sweep.gravity.model import Model
from sweep.inputs import slips
from sweep.inputs.budget import CURRENT_DAYS, Budget
from sweep.inputs.fleet import Member
from sweep.inputs.injection import Errors
from sweep.inputs.spacecraft import ORDINARY_AREA_TO_MASS
from sweep.sky.epochs import Epoch
from sweep.theory.watchers.request import Request

_A_MOMENT = 10 / 1440  # days
_LOW = 0.15  # radii: the altitude of a usual drop-off
_FARTHEST = 1000.0  # radii, if the body has no known Hill radius


def a_way_in(variable: str, body: Body, model: Model, request: Request) -> None:
    if not request.table(Budget).has_transfer:
        raise InputError(f"{variable} needs a drop_off or an arrival_speed. Add one under [budget].")


def a_way_out(variable: str, body: Body, model: Model, request: Request) -> None:
    if not (disposal := request.table(Budget).disposal):
        raise InputError(f"{variable} needs a disposal. Add one under [budget]: reentry, impact or graveyard.")
    if disposal == "reentry" and not model.has_drag:
        raise InputError(f"{variable} of a re-entry needs drag. Add +drag to a set, and give area_to_mass.")


def a_fall(variable: str, body: Body, model: Model, request: Request) -> None:
    if request.has(Budget) and request.table(Budget).disposal:
        a_way_out(variable, body, model, request)
    elif not (model.has_drag and request.hold):
        raise InputError(
            f"{variable} is the decay after a held mission, or after a disposal burn. Add +drag to a set, and a [hold] "
            "table or a disposal under [budget]."
        )


def a_graveyard(variable: str, body: Body, model: Model, request: Request) -> None:
    if request.table(Budget).disposal != "graveyard":
        raise InputError(f'{variable} needs disposal = "graveyard" under [budget]. Add that.')


def something_to_add(variable: str, body: Body, model: Model, request: Request) -> None:
    budget = request.table(Budget)
    if not parts_of_the_sum(request):
        raise InputError("the budget has nothing to add up. Give a drop_off, an arrival_speed, a disposal or a hold.")
    if variable == "propellant" and not budget.mass:
        raise InputError("propellant needs the mass and the engine's isp. Add them under [budget].")
    if variable == "thrust_days" and not budget.thrust:
        raise InputError("thrust_days needs the engine's thrust, in newtons. Add it under [budget].")


def parts_of_the_sum(request: Request) -> list[str]:
    budget = request.table(Budget)
    parts = {
        "transfer_dv": budget.has_transfer,
        "hold_dv": request.hold,
        "hold_dv_p95": request.hold and request.has(Errors),
        "disposal_dv": budget.disposal,
    }
    return [name for name, counts in parts.items() if counts]


def check_budget(budget: Budget, body: Body, models: Sequence[Model], days: float) -> list[str]:
    notes = [*budget.engine_notes, *_check_disposal(budget, body, models)]
    reentry = max(model.reentry - model.surface for model in models)
    if budget.arrival_speed is not None:
        _check_heights("arrival_periapsis", budget.arrival_periapsis, budget.arrival_periapsis, body, reentry)
    elif budget.in_file:
        with located(f"drop_off: {budget.drop_off}"):
            notes += _check_file(budget, body, models[0], reentry)
    elif budget.drop_off_periapsis is not None and budget.drop_off_apoapsis is not None:
        _check_heights("drop_off", budget.drop_off_periapsis, budget.drop_off_apoapsis, body, reentry)
        low, high = (x - body.surface_radius for x in (budget.drop_off_periapsis, budget.drop_off_apoapsis))
        if 0 < low < _LOW * body.surface_radius:
            notes.append(f"The drop-off is taken in altitudes. If those are radii, give {low:.6g} and {high:.6g}.")
        notes += [f"The drop-off's {note}" for note in slips.radians("i", np.array(budget.drop_off_i or 0.0))]
    return notes


def counts_its_angles(orbit: Member, first_date: float) -> bool:
    """Whether the orbit of a file is of about the date on which the study starts."""
    return bool(-_A_MOMENT <= first_date - orbit.dates[orbit.latest_by(first_date)] <= CURRENT_DAYS)


def _check_heights(key: str, low: float, high: float, body: Body, reentry: float) -> None:
    if low < max(reentry, 0):
        where = "underground" if low < 0 else f"under the {reentry:g} km at which it re-enters"
        raise InputError(f"{key}: a periapsis of {low:,.6g} km is {where} at {body.name}. Give a higher one.")
    if high + body.surface_radius > (body.hill_radius or _FARTHEST * body.surface_radius):
        raise InputError(
            f"{key}: at {high:,.0f} km, {body.name} no longer holds an orbit. If that is in metres, give "
            f"{high / 1000:g}. For an approach from outside, give arrival_speed."
        )


def _check_file(budget: Budget, body: Body, model: Model, reentry: float) -> list[str]:
    assert budget.in_file
    (orbit,), gm = budget.in_file.each, body.field.gm
    if budget.in_file.body not in (None, body.name.removesuffix("-inpe")):
        raise InputError(f"it is an orbit of {budget.in_file.body}, not of {body.name}. Change the body, or the file.")
    latest = orbit.latest_by(model.first_date)
    if orbit.mean is None:  # not by kepler.py, which would load SciPy for every command's help
        place, velocity = orbit.states[latest].reshape(2, 3)
        a = 1 / (2 / np.linalg.norm(place) - velocity @ velocity / gm)
        e = np.linalg.norm(np.cross(velocity, np.cross(place, velocity)) / gm - place / np.linalg.norm(place))
    else:
        a, e = orbit.mean[:2]
    if not e < 1:
        raise InputError(f"it is not on a bound orbit of {body.name}. Check the body, or give an arrival_speed.")
    _check_heights("its orbit", a * (1 - e) - model.surface, a * (1 + e) - model.surface, body, reentry)
    if counts_its_angles(orbit, model.first_date):
        return [*budget.in_file.notes]
    date = Epoch.of(float(orbit.dates[latest])).text[:10]
    other_date = (
        f"The drop-off's file is of {date}, which is not in the {CURRENT_DAYS} days before the start. So only its "
        "heights and its inclination count: its node and its argp are taken as free."
    )
    return [*budget.in_file.notes, other_date]


def _check_disposal(budget: Budget, body: Body, models: Sequence[Model]) -> list[str]:
    has_air, is_the_earth = body.has_atmosphere or body.surroundings.air, body.name.removesuffix("-inpe") == "earth"
    suited = '"reentry"' if has_air else '"impact"'
    if budget.disposal == "impact" and has_air:
        raise InputError(f'disposal = "impact" is for a body with no air, and {body.name} has some. Give {suited}.')
    if budget.disposal == "graveyard" and not is_the_earth:
        raise InputError(
            f'disposal = "graveyard" is for the Earth\'s stationary orbits. At {body.name}, give {suited}.'
        )
    if budget.disposal == "reentry" and not has_air:
        raise InputError(f'disposal = "reentry" needs air, and {body.name} has none. Give {suited}.')
    if budget.disposal == "reentry" and not any(model.has_drag for model in models):
        air = "an epoch" if body.has_atmosphere else "a table of the air (--atmosphere, or atmosphere under [body])"
        raise InputError(
            f'disposal = "reentry" needs drag. Give area_to_mass (--area-to-mass) and {air}, and add +drag to any set '
            "that you name."
        )
    if budget.disposal == "graveyard" and np.isnan(models[0].spacecraft.area_to_mass):
        return [f"The graveyard's height grows with area_to_mass. Where none is given, it is {ORDINARY_AREA_TO_MASS}."]
    return []
