"""What some variables need of the body, the date and [solve]."""

from collections.abc import Collection

from sweep.engine.gridfile.schema import Solve
from sweep.engine.variables import KEEPING, SUNLIGHT, TERRAIN
from sweep.errors import InputError, located
from sweep.gravity.body import Body
from sweep.gravity.harmonics import Model
from sweep.gravity.terrain import check_has_terrain
from sweep.inputs import limits


def checked_solve(solve: Solve, variables: Collection[str], body: Body, model: Model) -> Solve:
    """With `keep_every` filled in if keeping is asked for, and None if it is not."""
    for name in (name for name in variables if name in TERRAIN):
        with located("output.variables"):
            check_has_terrain(body, name)
        if solve.days > limits.TERRAIN_DAYS:
            raise InputError(
                f"solve.days = {solve.days:g} is too long for {name}. Give at most {limits.TERRAIN_DAYS:,}."
            )
    for name in (name for name in variables if name in SUNLIGHT and not model.sky):
        raise InputError(f"output.variables: {name} needs a date. Add one at the top, such as epoch = 2028-03-01.")
    if not {*variables} & {*KEEPING}:
        return solve.model_copy(update={"keep_every": None})
    if not (solve.keep_every or model.spin):
        raise InputError(f"solve: {body.name} has no spin to time the burns by. Give keep_every, in days.")
    interval = solve.keep_every or 360 / abs(model.spin_rate())
    if not 1 - 1e-12 <= solve.days / interval <= limits.BURNS:
        raise InputError(
            f"solve: days = {solve.days:g} holds {solve.days / interval:.3g} intervals of keep_every = {interval:.6g}. "
            f"Change one of them, so that it holds from 1 to {limits.BURNS:,}."
        )
    return solve.model_copy(update={"keep_every": interval})
