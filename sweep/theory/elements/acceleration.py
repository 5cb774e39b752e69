"""The plain, unaveraged acceleration of a whole harmonic set, for NumPy arrays."""

import numpy as np

from sweep.gravity.body import DAY
from sweep.theory.expansion.moment import moment_at
from sweep.theory.forces import Forces, total_acceleration
from sweep.theory.jit.compiling import compiled
from sweep.theory.jit.lanes import LANES, load
from sweep.theory.jit.vectors import load_vector, store_vector

_DAY, _POSITION, _VELOCITY, _ROWS = 0, 1, 4, 7  # the rows of one batch of points


def acceleration(forces: Forces, states: np.ndarray, days: np.ndarray | float) -> np.ndarray:
    """In km/s², without the central pull, at states by [point, 6] on those days. Both are in the body's axes."""
    count = len(states)
    points = np.ones((-(-count // LANES) * LANES, _ROWS))  # the last batch is filled up
    points[:count, _DAY], points[:count, _POSITION:] = days, states
    points[:, _VELOCITY:] *= DAY
    batches = points.reshape(-1, LANES, _ROWS).swapaxes(1, 2).copy()
    _accelerate(forces, batches)
    return batches[:, _POSITION:_VELOCITY].swapaxes(1, 2).reshape(-1, 3)[:count] / DAY**2


@compiled
def _accelerate(forces: Forces, batches: np.ndarray) -> None:
    """In batches[batch, row, lane], write each acceleration over its position."""
    for k in range(len(batches)):
        moment = moment_at(forces.sky, forces.own, load(batches[k], _DAY))
        position, velocity = load_vector(batches[k], _POSITION), load_vector(batches[k], _VELOCITY)
        store_vector(batches[k], _POSITION, total_acceleration(forces, moment, position, velocity))
