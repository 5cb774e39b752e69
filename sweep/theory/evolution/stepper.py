"""Dormand and Prince's 5(4) method over eight lanes.

Each orbit keeps its own time and step, and when it ends the next takes its lane. So an orbit's result never depends on
which others travel with it. All that is in flight lives in `Fleet`, so the work can pause between any two steps: that
is how Python gets to show progress, and to notice Ctrl-C.

A state is six numbers: the scaled angular momentum j, then the eccentricity vector (see equations.py).
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from sweep.theory.evolution.equations import STATE, derivatives
from sweep.theory.evolution.interpolant import CURVE_TERMS, elements_at, highest_e
from sweep.theory.expansion.moment import Sky
from sweep.theory.forces import Forces
from sweep.theory.jit.compiling import compiled, inner
from sweep.theory.jit.lanes import LANES, Lanes, load, shared, spread, store

_STAGES = 7
_IDLE = -1
_SHORTEST_STEP = 1e-12  # days; an orbit that needs less is given up


class Method(NamedTuple):
    """A Runge–Kutta tableau whose last stage is the new state, and the error allowed in each step."""

    weights: np.ndarray  # [stage, earlier stage]
    times: np.ndarray  # [stage], as fractions of the step
    error: np.ndarray  # [stage]
    dense: np.ndarray  # [stage, power of the step's fraction − 1]
    tolerance: float


class Starts(NamedTuple):
    """The orbits to follow, each array by [orbit]."""

    state: np.ndarray  # [orbit, 6]
    a: np.ndarray  # km
    impact_e: np.ndarray  # the e at which periapsis meets the surface
    longest_step: np.ndarray  # days
    raan: np.ndarray  # radians; the histories' angles carry on from these two
    argp: np.ndarray
    day: float  # on which they all start


class Results(NamedTuple):
    """What is filled in. With no room for histories, none are made."""

    histories: np.ndarray  # [orbit, day, (e, i, Ω, ω)], in radians; left as it is after impact
    lifetime: np.ndarray  # [orbit], days; inf for a survivor, NaN if the steps failed
    highest_e: np.ndarray  # [orbit]


class Fleet(NamedTuple):
    """The orbits in flight. The last axis of each array is the lane."""

    started: np.ndarray  # [1]: how many orbits have been given a lane
    orbit: np.ndarray  # its index in Starts, or _IDLE
    a: np.ndarray
    day: np.ndarray
    step: np.ndarray  # the length of the next one
    state: np.ndarray  # [6, lane]
    slopes: np.ndarray  # [stage, 6, lane]
    written: np.ndarray  # how many days of its history are filled in
    raan: np.ndarray  # at the end of the last step, with their whole turns
    argp: np.ndarray

    @classmethod
    def empty(cls) -> "Fleet":
        a, day, step, raan, argp = np.zeros((5, LANES))
        state, slopes = np.zeros((STATE, LANES)), np.zeros((_STAGES, STATE, LANES))
        started, orbit, written = np.zeros(1, np.int64), np.full(LANES, _IDLE), np.zeros(LANES, np.int64)
        return cls(started, orbit, a, day, step, state, slopes, written, raan, argp)

    def orbits_done(self, last_day: float) -> float:
        """How many have ended, plus the part of the span that each of those in flight has covered."""
        days_left = last_day - self.day[self.orbit != _IDLE]
        return float(self.started[0] - days_left.sum() / (last_day or 1))


@cache
def dormand_prince(tolerance: float) -> Method:
    from scipy.integrate import RK45

    weights = np.zeros((_STAGES, _STAGES))
    weights[:6, :5], weights[6, :6] = RK45.A, RK45.B
    return Method(weights, np.r_[RK45.C, 1], RK45.E, np.ascontiguousarray(RK45.P), tolerance)


@compiled
def advance(
    forces: Forces,
    is_waiting: np.ndarray,
    method: Method,
    starts: Starts,
    days: np.ndarray,
    fleet: Fleet,
    results: Results,
    most_steps: int,
) -> bool:
    """Take up to `most_steps` steps toward the last of `days`, which rise. True once every orbit has ended.

    It stops early if the field's table sets `is_waiting`.
    """
    trial, curve = np.empty((STATE, LANES)), np.empty((STATE, CURVE_TERMS))
    for _ in range(most_steps):
        if not _fill_idle_lanes(starts, fleet, results):
            return True
        for stage in range(1, _STAGES):
            day = _trial_state(method, stage, fleet, trial)
            derivatives(forces, load(fleet.a, 0), day, trial, fleet.slopes[stage])
            if is_waiting[0]:  # nothing has moved yet, so the step can start again
                return False
        for lane in range(LANES):
            if fleet.orbit[lane] == _IDLE:
                continue
            error = _squared_error(method, fleet, lane)
            if error <= 1:
                _accept(method, fleet, lane, trial, curve)
                _record(forces.sky, starts, days, fleet, lane, results, curve, error)
            else:  # NaN too: a trial state can pass e = 1
                _reject(fleet, lane, results, error)
    return False


@inner
def _fill_idle_lanes(starts: Starts, fleet: Fleet, results: Results) -> bool:
    """Start the next orbits, and say whether any lane is busy.

    An orbit begins with a step of length 0, which finds its first slope. A lane with nothing to do has an a of NaN,
    which the field's table skips.
    """
    is_busy = False
    for lane in range(LANES):
        n = fleet.started[0]
        if fleet.orbit[lane] == _IDLE and n < len(starts.a):
            for k in range(STATE):
                fleet.state[k, lane] = starts.state[n, k]
                fleet.slopes[0, k, lane] = 0.0
            fleet.a[lane], fleet.raan[lane], fleet.argp[lane] = starts.a[n], starts.raan[n], starts.argp[n]
            fleet.day[lane], fleet.step[lane], fleet.written[lane] = starts.day, 0.0, 0
            fleet.orbit[lane], fleet.started[0] = n, n + 1
            results.lifetime[n], results.highest_e[n] = np.inf, 0.0
        elif fleet.orbit[lane] == _IDLE:
            fleet.a[lane] = np.nan
        is_busy |= fleet.orbit[lane] != _IDLE
    return is_busy


@inner
def _trial_state(method: Method, stage: int, fleet: Fleet, trial: np.ndarray) -> Lanes:
    """Fill trial[6, lane] with the state at which this stage takes its slope, and return the day of that."""
    step = load(fleet.step, 0)
    for k in range(STATE):
        slope = spread(0.0)
        for earlier in range(stage):
            slope += shared(method.weights, stage * _STAGES + earlier) * load(fleet.slopes, earlier * STATE + k)
        store(trial, k, load(fleet.state, k) + step * slope)
    return load(fleet.day, 0) + method.times[stage] * step


@inner
def _squared_error(method: Method, fleet: Fleet, lane: int) -> float:
    """The square of the step's estimated error over the tolerance."""
    total = 0.0
    for k in range(STATE):
        miss = 0.0
        for stage in range(_STAGES):
            miss += method.error[stage] * fleet.slopes[stage, k, lane]
        total += (miss * fleet.step[lane] / method.tolerance) ** 2
    return total


@inner
def _step_factor(squared_error: float) -> float:
    """By how much to change the step. The error goes as its fifth power; 0.9 leaves a margin."""
    if not squared_error < np.inf:
        return 0.2
    return min(max(0.9 * (squared_error + 1e-30) ** -0.1, 0.2), 4.0)


@inner
def _reject(fleet: Fleet, lane: int, results: Results, squared_error: float) -> None:
    fleet.step[lane] *= _step_factor(squared_error)
    if fleet.step[lane] < _SHORTEST_STEP:
        n = fleet.orbit[lane]
        results.lifetime[n], results.highest_e[n] = np.nan, np.nan
        fleet.orbit[lane] = _IDLE


@inner
def _accept(method: Method, fleet: Fleet, lane: int, trial: np.ndarray, curve: np.ndarray) -> None:
    """Move the state to the step's end, and fill `curve` with its path (see interpolant.py)."""
    for k in range(STATE):
        curve[k, 0] = fleet.state[k, lane]
        for power in range(1, CURVE_TERMS):
            curve[k, power] = 0.0
            for stage in range(_STAGES):
                curve[k, power] += fleet.step[lane] * method.dense[stage, power - 1] * fleet.slopes[stage, k, lane]
        fleet.state[k, lane] = trial[k, lane]
        fleet.slopes[0, k, lane] = fleet.slopes[_STAGES - 1, k, lane]


@inner
def _record(
    sky: Sky,
    starts: Starts,
    days: np.ndarray,
    fleet: Fleet,
    lane: int,
    results: Results,
    curve: np.ndarray,
    squared_error: float,
) -> None:
    """Note what happened in an accepted step, then set up the next step or free the lane."""
    n, day, step, last_day = fleet.orbit[lane], fleet.day[lane], fleet.step[lane], days[-1]
    highest, impact = highest_e(curve, starts.impact_e[n])
    results.highest_e[n] = max(results.highest_e[n], highest)
    end = last_day if step >= last_day - day else day + step
    if impact <= 1:
        end = day + impact * step
        results.lifetime[n] = end

    if results.histories.size:
        while fleet.written[lane] < len(days) and days[fleet.written[lane]] <= end:
            when = days[fleet.written[lane]]
            fraction = (when - day) / step if step else 0.0
            elements = elements_at(curve, fraction, sky, when, fleet.raan[lane], fleet.argp[lane])
            for k in range(4):
                results.histories[n, fleet.written[lane], k] = elements[k]
            fleet.written[lane] += 1
        _, _, fleet.raan[lane], fleet.argp[lane] = elements_at(curve, 1.0, sky, end, fleet.raan[lane], fleet.argp[lane])

    wanted = step * _step_factor(squared_error) if step else 1e-3 * starts.longest_step[n]
    fleet.day[lane] = end
    fleet.step[lane] = min(wanted, starts.longest_step[n], last_day - end)
    if impact <= 1 or end >= last_day:
        fleet.orbit[lane] = _IDLE
