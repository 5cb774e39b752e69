"""Plain, unaveraged integration in the turning field: the check on the averaged theory."""

import math
from collections.abc import Callable

import numpy as np
from scipy.integrate import solve_ivp

from sweep.gravity.body import DAY
from sweep.gravity.harmonics import Model
from sweep.theory.forces import Forces
from sweep.theory.states.acceleration import acceleration


def fly(
    model: Model, state: np.ndarray, days: np.ndarray, on_day: Callable[[float], object] = float
) -> tuple[np.ndarray, float]:
    """States by [day, 6] in the body's axes of day 0, NaN after impact; and the day of impact, or inf."""
    forces = Forces.of(model, days[-1])

    def motion(t: float, y: np.ndarray) -> np.ndarray:
        position, velocity = y[:3], y[3:]
        central = -model.gm / math.hypot(*position) ** 3 * position
        return np.r_[velocity, central + acceleration(forces, position[None], t / DAY, inertial=True)[0]]

    def altitude(t: float, y: np.ndarray) -> float:
        on_day(t / DAY)
        return math.hypot(*y[:3]) - model.surface

    altitude.terminal = True  # type: ignore[attr-defined]
    scale = np.repeat([np.linalg.norm(state[:3]), np.linalg.norm(state[3:])], 3)
    path = solve_ivp(
        motion, (0, days[-1] * DAY), state, "DOP853", days * DAY, events=altitude, rtol=1e-10, atol=1e-11 * scale
    )
    states = np.full((len(days), 6), np.nan)
    states[: len(path.t)] = np.reshape(path.y, (6, -1)).T
    return states, float(path.t_events[0][0] / DAY) if path.t_events[0].size else math.inf
