"""Plain, unaveraged integration in the turning field: the check on the averaged theory."""

import math
from collections.abc import Callable

import numpy as np
from scipy.integrate import solve_ivp

from sweep.gravity.body import DAY
from sweep.gravity.harmonics import Model
from sweep.theory.forces import Forces
from sweep.theory.states.acceleration import acceleration
from sweep.theory.states.kepler import from_state
from sweep.theory.states.short_period import to_mean


def fly(
    model: Model, state: np.ndarray, days: np.ndarray, on_day: Callable[[float], object] = float
) -> tuple[np.ndarray, float]:
    """States by [day, 6] in the body's frame at day 0, NaN after impact; and the day of impact, or inf."""
    spin = math.radians(model.spin_rate()) / DAY if model.turns else 0.0

    forces = Forces.of(model)

    def motion(t: float, y: np.ndarray) -> list[float]:
        x0, y0, z0, *velocity = y.tolist()
        c, s = math.cos(spin * t), math.sin(spin * t)
        ax, ay, az = acceleration(forces, np.array([[c * x0 + s * y0, c * y0 - s * x0, z0]]), t / DAY)[0].tolist()
        central = -model.gm / math.hypot(x0, y0, z0) ** 3
        return [*velocity, central * x0 + c * ax - s * ay, central * y0 + s * ax + c * ay, central * z0 + az]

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


def mean_elements(model: Model, states: np.ndarray, days: np.ndarray) -> np.ndarray:
    """The mean elements of flown states, with `raan` in the frame of day 0."""
    turn = np.zeros((6, len(days)))
    turn[3] = model.spin_rate() * days if model.turns else 0
    with np.errstate(invalid="ignore"):
        osculating = from_state(model.gm, states, 0 * turn)
    return to_mean(model, osculating - turn) + turn
