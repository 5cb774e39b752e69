"""Dormand and Prince's 5(4) method over eight lanes.

Each orbit keeps its own time and step, and when it ends the next takes its lane. So an orbit's result never depends on
which others travel with it. All that is in flight lives in `Fleet`, so the work can pause between any two steps: that
is how Python gets to show progress, and to notice Ctrl-C.

fleet.py has the records, equations.py the state, and events.py all that is not a plain step.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from sweep.theory.evolution import events
from sweep.theory.evolution.equations import SIZE, STATE, derivatives
from sweep.theory.evolution.fleet import IDLE, STAGES, Fleet, Orbits, Results
from sweep.theory.evolution.interpolant import CURVE_TERMS, elements_at
from sweep.theory.expansion.moment import OWN, Sky, axes_of_day
from sweep.theory.expansion.tables.lookup import Lookup, choose_tables
from sweep.theory.forces import Forces
from sweep.theory.jit.compiling import compiled, inlined, inner
from sweep.theory.jit.lanes import LANES, Lanes, load, shared, spread, store

_SHORTEST_STEP = 1e-12  # days; an orbit that needs less is given up


class Method(NamedTuple):
    """A Runge–Kutta tableau whose last stage is the new state, and the error allowed in each step."""

    weights: np.ndarray  # [stage, earlier stage]
    times: np.ndarray  # [stage], as fractions of the step
    error: np.ndarray  # [stage]
    dense: np.ndarray  # [stage, power of the step's fraction − 1]
    tolerance: float
    share_of_decay: float  # of the step's change of a, which is allowed besides


@cache
def dormand_prince(tolerance: float, share_of_decay: float) -> Method:
    from scipy.integrate import RK45

    weights = np.zeros((STAGES, STAGES))
    weights[:6, :5], weights[6, :6] = RK45.A, RK45.B
    return Method(weights, np.r_[RK45.C, 1], RK45.E, np.ascontiguousarray(RK45.P), tolerance, share_of_decay)


@compiled
def advance(
    forces: Forces,
    table: Lookup,
    method: Method,
    orbits: Orbits,
    days: np.ndarray,
    fleet: Fleet,
    results: Results,
    most_steps: int,
) -> bool:
    """Take up to `most_steps` steps toward the last of `days`, which rise. True once every orbit has ended.

    `table` is the field's, as the forces hold it. The work stops early if that is waiting for a band, and goes on
    from the same stage. To start the step again could loop for ever: the pool need not hold the bands of every stage.
    """
    trial, curve = np.empty((STATE, LANES)), np.empty((STATE, CURVE_TERMS))
    for _ in range(most_steps):
        if not _fill_idle_lanes(forces.sky, forces.own, orbits, fleet):
            return True
        choose_tables(table, load(fleet.state, SIZE))
        for stage in range(fleet.stage[0], STAGES):
            day = _trial_state(method, stage, fleet, trial)
            derivatives(forces, day, trial, fleet.slopes[stage])
            if table.is_waiting[0]:
                fleet.stage[0] = stage
                return False
        fleet.stage[0] = 1
        for lane in range(LANES):
            if fleet.orbit[lane] == IDLE:
                continue
            error = _squared_error(method, fleet, lane)
            if error <= 1:
                _accept(method, fleet, lane, trial, curve)
                floor_at = events.impact(orbits, fleet, lane, results, curve)
                stop = min(events.next_burn_day(orbits, fleet, lane), days[-1])
                end = _end_of_step(fleet, lane, floor_at, stop)
                if results.histories.size:
                    _record(forces.sky, forces.own, days, end, fleet, lane, results.histories, curve)
                _set_next_step(orbits, fleet, lane, end, stop, error)
                _meet_events(forces.sky, forces.own, orbits, fleet, lane, results, curve, floor_at, days[-1])
            else:  # NaN too: a trial state can pass e = 1
                _reject(fleet, lane, results, error)
    return False


@inner
def _fill_idle_lanes(sky: Sky, own: np.ndarray, orbits: Orbits, fleet: Fleet) -> bool:
    """Start the next orbits, and say whether any lane is busy. One with nothing to do has an a of NaN."""
    is_busy = False
    for lane in range(LANES):
        n = fleet.started[0]
        if fleet.orbit[lane] == IDLE and n < len(orbits.elements):
            for row in range(OWN):
                own[row, lane] = orbits.own[row, n]
            fleet.orbit[lane], fleet.started[0] = n, n + 1
            fleet.day[lane], fleet.written[lane], fleet.burnt[lane] = 0.0, 0, 0
            start = orbits.elements[n]
            elements = start[0], start[1], start[2], start[3], start[4]
            events.restart(fleet, lane, axes_of_day(sky, own, lane, 0.0), elements)
        elif fleet.orbit[lane] == IDLE:
            fleet.state[SIZE, lane] = np.nan
        is_busy |= fleet.orbit[lane] != IDLE
    return is_busy


@inner
def _trial_state(method: Method, stage: int, fleet: Fleet, trial: np.ndarray) -> Lanes:
    """Fill trial[7, lane] with the state at which this stage takes its slope, and return the day of that."""
    step = load(fleet.step, 0)
    for k in range(STATE):
        slope = spread(0.0)
        for earlier in range(stage):
            slope += shared(method.weights, stage * STAGES + earlier) * load(fleet.slopes, earlier * STATE + k)
        store(trial, k, load(fleet.state, k) + step * slope)
    return load(fleet.day, 0) + method.times[stage] * step


@inner
def _squared_error(method: Method, fleet: Fleet, lane: int) -> float:
    """The square of the step's estimated error over the tolerance. That of a counts as a share of a."""
    a, total = fleet.state[SIZE, lane], 0.0
    tolerance = method.tolerance + method.share_of_decay * abs(fleet.slopes[0, SIZE, lane]) * fleet.step[lane] / a
    for k in range(STATE):
        miss = 0.0
        for stage in range(STAGES):
            miss += method.error[stage] * fleet.slopes[stage, k, lane]
        allowed = tolerance * a if k == SIZE else tolerance
        total += (miss * fleet.step[lane] / allowed) ** 2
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
        if results.lifetime[n] == np.inf:
            results.lifetime[n], results.lowest[n], results.highest[n] = np.nan, np.nan, np.nan
        results.stopped[n], fleet.orbit[lane] = fleet.day[lane], IDLE


@inlined
def _accept(method: Method, fleet: Fleet, lane: int, trial: np.ndarray, curve: np.ndarray) -> None:
    """Move the state to the step's end, and fill `curve` with its path (see interpolant.py)."""
    for k in range(STATE):
        curve[k, 0] = fleet.state[k, lane]
        for power in range(1, CURVE_TERMS):
            curve[k, power] = 0.0
            for stage in range(STAGES):
                curve[k, power] += fleet.step[lane] * method.dense[stage, power - 1] * fleet.slopes[stage, k, lane]
        fleet.state[k, lane] = trial[k, lane]
        fleet.slopes[0, k, lane] = fleet.slopes[STAGES - 1, k, lane]


@inner
def _end_of_step(fleet: Fleet, lane: int, floor_at: float, stop: float) -> float:
    """The day. A step that was cut to end on the day `stop` ends exactly there."""
    day, step = fleet.day[lane], fleet.step[lane]
    if floor_at <= 1:
        return day + floor_at * step
    return stop if step >= stop - day else day + step


@inner
def _record(
    sky: Sky,
    own: np.ndarray,
    days: np.ndarray,
    end: float,
    fleet: Fleet,
    lane: int,
    histories: np.ndarray,
    curve: np.ndarray,
) -> None:
    """Write the days of the history that a step covers, up to the day `end`."""
    n, day, step = fleet.orbit[lane], fleet.day[lane], fleet.step[lane]
    while fleet.written[lane] < len(days) and days[fleet.written[lane]] <= end:
        when = days[fleet.written[lane]]
        fraction = (when - day) / step if step else 0.0
        elements = elements_at(curve, fraction, axes_of_day(sky, own, lane, when), fleet.raan[lane], fleet.argp[lane])
        for k in range(5):
            histories[n, fleet.written[lane], k] = elements[k]
        fleet.written[lane] += 1
    elements = elements_at(curve, 1.0, axes_of_day(sky, own, lane, end), fleet.raan[lane], fleet.argp[lane])
    fleet.raan[lane], fleet.argp[lane] = elements[3], elements[4]


@inner
def _set_next_step(orbits: Orbits, fleet: Fleet, lane: int, end: float, stop: float, squared_error: float) -> None:
    step, longest = fleet.step[lane], orbits.longest_step[fleet.orbit[lane]]
    wanted = step * _step_factor(squared_error) if step else 1e-3 * longest
    fleet.day[lane], fleet.step[lane] = end, min(wanted, longest, stop - end)


@inlined
def _meet_events(
    sky: Sky,
    own: np.ndarray,
    orbits: Orbits,
    fleet: Fleet,
    lane: int,
    results: Results,
    curve: np.ndarray,
    floor_at: float,
    last_day: float,
) -> None:
    """At the end of a step: stop the orbit, or change it, or let it go on."""
    day = fleet.day[lane]
    if floor_at <= 1:
        results.stopped[fleet.orbit[lane]], fleet.orbit[lane] = day, IDLE
    elif day >= events.next_burn_day(orbits, fleet, lane):
        axes = axes_of_day(sky, own, lane, day)
        before = elements_at(curve, 1.0, axes, fleet.raan[lane], fleet.argp[lane])
        events.restart(fleet, lane, axes, events.burn(orbits, fleet, lane, results, before))
    elif day >= last_day:
        fleet.orbit[lane] = IDLE
