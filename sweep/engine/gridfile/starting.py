"""How a grid's orbits start: on which dates, from what design, with what errors, and for what site."""

import numpy as np

from sweep.engine.gridfile.apsides import PAIR
from sweep.engine.gridfile.ranges import axis_values
from sweep.engine.gridfile.schema import GridFile
from sweep.errors import InputError, located
from sweep.gravity.body import Body
from sweep.gravity.dating import dated
from sweep.gravity.model import Model
from sweep.sky.epochs import check_span, read_epoch
from sweep.theory.watchers import samples_of
from sweep.theory.watchers.needs import doubts_of_errors
from sweep.theory.watchers.request import Request


def check_start(keys: GridFile) -> None:
    """The checks that need no body."""
    axes, solved, start = keys.axes, keys.solve.solved, f"start = {keys.solve.start!r}"
    if keys.epoch and "epoch" in axes:
        raise InputError("'epoch' is given both at the top and under [grid]. Keep one.")
    for key in solved:
        if key in axes:
            raise InputError(f"grid.{key}: {start} solves for {key}. Leave out that axis.")
    if "e" not in solved:
        return
    if PAIR[0] in axes:
        raise InputError(f"grid: {start} solves for e, so both apsides cannot be given. Use 'altitude' in their place.")
    with located("grid.argp"):
        argp = axis_values(axes.get("argp", np.empty(0)))
        if (others := argp[argp % 180 != 90]).size:
            raise InputError(
                f"frozen orbits are solved for at 90 and 270, and not at {others[0]:g}. Give those; or leave out the "
                "axis, for the higher of the two."
            )


def with_first_date(keys: GridFile, body: Body, model: Model, days: float) -> Model:
    """The set in the sky of the grid's epoch, or of the first of many. Each must have `days` to spare."""
    if "epoch" not in keys.axes:
        return dated(body, model, keys.epoch, days)
    with located("grid.epoch"):
        dates = axis_values(keys.axes["epoch"])
        check_span(read_epoch(dates[-1]), days)
    return dated(body, model, dates[0])


def check_can_solve(keys: GridFile, models: tuple[Model, ...]) -> None:
    with located("solve.start"):
        if "i" in keys.solve.solved:
            models[0].sun_rate()
        for model in models if keys.solve.solved else ():
            if not model.has_node_averaged_rates:
                raise InputError(f"a design averages the node, which leaves nothing of {model.label}. Add J2, say.")


def start_notes(keys: GridFile, models: tuple[Model, ...], request: Request) -> list[str]:
    notes = []
    if keys.solve.solved and not request.watchers:
        notes.append(f"start = {keys.solve.start!r} changes none of these variables. Ask for lifetime, say.")
    if keys.errors and samples_of(request):
        notes += [*doubts_of_errors(keys.errors, models), keys.errors.resolution]
    elif keys.errors:
        notes.append("[errors] changes none of these variables. Ask for survival, or min_altitude_p05, say.")
    if keys.site and {"contact", "relay"} & {*request.watchers}:
        notes.append(f"Contact is with {keys.site.words}.")
    elif keys.site:
        notes.append("[site] changes none of these variables. Ask for contact, or max_gap, say.")
    return notes
