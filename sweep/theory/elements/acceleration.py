"""The plain, unaveraged acceleration of a whole harmonic set, for NumPy arrays."""

import numpy as np

from sweep.gravity.body import DAY
from sweep.theory.expansion.moment import AREA_TO_MASS, moment_at
from sweep.theory.forces import Forces, total_acceleration
from sweep.theory.jit.compiling import compiled
from sweep.theory.jit.lanes import from_batches, in_batches, load, store
from sweep.theory.jit.vectors import load_vector, store_vector

_DAY, _AREA, _POSITION, _VELOCITY, _ROWS = 0, 1, 2, 5, 8  # the rows of one batch of points


def acceleration(
    forces: Forces, states: np.ndarray, days: np.ndarray | float, area_to_mass: np.ndarray | float = np.nan
) -> np.ndarray:
    """In km/s², without the central pull, at states by [point, 6] on those days. Both are in the body's axes."""
    points = np.empty((len(states), _ROWS))
    points[:, _DAY], points[:, _AREA], points[:, _POSITION:] = days, area_to_mass, states
    points[:, _VELOCITY:] *= DAY
    batches = in_batches(points)
    _accelerate(forces, batches)
    return from_batches(batches[:, _POSITION:_VELOCITY], len(states)) / DAY**2


@compiled
def _accelerate(forces: Forces, batches: np.ndarray) -> None:
    """In batches[batch, row, lane], write each acceleration over its position."""
    for k in range(len(batches)):
        store(forces.own, AREA_TO_MASS, load(batches[k], _AREA))
        moment = moment_at(forces.sky, forces.own, load(batches[k], _DAY))
        position, velocity = load_vector(batches[k], _POSITION), load_vector(batches[k], _VELOCITY)
        store_vector(batches[k], _POSITION, total_acceleration(forces, moment, position, velocity))
