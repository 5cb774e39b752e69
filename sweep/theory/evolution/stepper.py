"""Dormand and Prince's 5(4) method over eight lanes.

Each orbit keeps its own time and step, and when it ends the next takes its lane. So an orbit's result never depends on
which others travel with it. All that is under way lives in `LaneState`, so the work can pause between any two steps:
that is how Python gets to show progress, and to notice Ctrl-C.

tableau.py has the method, lane_state.py the records, equations.py the state, and events.py all that is not a plain
step.

The step is controlled as in Hairer, Nørsett and Wanner (1993, Solving Ordinary Differential Equations I), section II.4.
The lanes are sweep's own arrangement.
"""

import numpy as np

from sweep.theory.evolution import events
from sweep.theory.evolution.equations import SIZE, STATE, derivatives
from sweep.theory.evolution.interpolant import CURVE_TERMS, elements_at
from sweep.theory.evolution.lane_state import IDLE, LaneState, OrbitQueue, Results
from sweep.theory.evolution.tableau import STAGES, Method
from sweep.theory.expansion.moment import OWN, Sky, axes_of_day
from sweep.theory.expansion.tables.lookup import Lookup, choose_tables
from sweep.theory.forces import Forces
from sweep.theory.jit.compiling import compiled, inlined, inner
from sweep.theory.jit.lanes import LANES, Lanes, load, spread, store
from sweep.theory.jit.vectors import larger

_SHORTEST_STEP = 1e-12  # days; an orbit that needs less is given up
_AT_FIRST, _AFTER_A_BURN = 1e-3, 0.25  # the next step, as a share of the longest
_TURN_FOR_DECAY = 30.0
"""Radians of error in the angles that are allowed for each share of a. An error in a changes the rates, and in a few
months that turns a low orbit's node by this much anyway."""


@compiled
def advance(
    forces: Forces,
    table: Lookup,
    method: Method,
    orbits: OrbitQueue,
    days: np.ndarray,
    lanes: LaneState,
    results: Results,
    most_steps: int,
) -> bool:
    """Take up to `most_steps` steps toward the last of `days`, which rise. True once every orbit has ended.

    `table` is the field's, as the forces hold it. The work stops early if that is waiting for a band, and goes on
    from the same stage. To start the step again could loop for ever: the pool need not hold the bands of every stage.
    """
    trial, errors = np.empty((STATE, LANES)), np.empty(LANES)
    curves, curve = np.empty((STATE, CURVE_TERMS, LANES)), np.empty((STATE, CURVE_TERMS))
    for _ in range(most_steps):
        if not _fill_idle_lanes(forces.sky, forces.own, orbits, lanes):
            return True
        choose_tables(table, load(lanes.state, SIZE))
        for stage in range(lanes.stage[0], STAGES):
            day = _trial_state(method, stage, lanes, trial)
            derivatives(forces, day, trial, lanes.slopes[stage])
            if table.is_waiting[0]:
                lanes.stage[0] = stage
                return False
        lanes.stage[0] = 1
        store(errors, 0, _squared_errors(method, lanes))
        _fill_curves(method, lanes, curves)
        for lane in range(LANES):
            if lanes.orbit[lane] == IDLE:
                continue
            error = errors[lane]
            if error <= 1:
                _accept(lanes, lane, trial, curves, curve)
                floor_at = events.impact(orbits, lanes, lane, results, curve)
                stop = min(events.next_burn_day(orbits, lanes, lane), days[-1])
                end = _end_of_step(lanes, lane, floor_at, stop)
                if results.histories.size:
                    _record(forces.sky, forces.own, days, end, lanes, lane, results.histories, curve)
                _set_next_step(orbits, lanes, lane, end, stop, error)
                _meet_events(forces.sky, forces.own, orbits, lanes, lane, results, curve, floor_at, days[-1])
            else:  # NaN too: a trial state can pass e = 1
                _reject(lanes, lane, results, error)
    return False


@inner
def _fill_idle_lanes(sky: Sky, own: np.ndarray, orbits: OrbitQueue, lanes: LaneState) -> bool:
    """Start the next orbits, and say whether any lane is busy. One with nothing to do has an a of NaN."""
    is_busy = False
    for lane in range(LANES):
        n = lanes.started[0]
        if lanes.orbit[lane] == IDLE and n < len(orbits.elements):
            for row in range(OWN):
                own[row, lane] = orbits.own[row, n]
            lanes.orbit[lane], lanes.started[0] = n, n + 1
            lanes.day[lane], lanes.written[lane], lanes.burnt[lane] = 0.0, 0, 0
            start = orbits.elements[n]
            elements = start[0], start[1], start[2], start[3], start[4]
            events.restart(lanes, lane, axes_of_day(sky, own, lane, 0.0), elements)
        elif lanes.orbit[lane] == IDLE:
            lanes.state[SIZE, lane] = np.nan
        is_busy |= lanes.orbit[lane] != IDLE
    return is_busy


@inner
def _trial_state(method: Method, stage: int, lanes: LaneState, trial: np.ndarray) -> Lanes:
    """Fill trial[7, lane] with the state at which this stage takes its slope, and return the day of that."""
    step = load(lanes.step, 0)
    for k in range(STATE):
        store(trial, k, load(lanes.state, k) + step * _weighted_slopes(lanes, k, method.weights[stage], stage))
    return load(lanes.day, 0) + method.times[stage] * step


@inner
def _weighted_slopes(lanes: LaneState, k: int, weights: np.ndarray, stages: int) -> Lanes:
    """Σ weights[stage] × the rate of number k of the state at that stage, over the first so many stages; per day."""
    total = spread(0.0)
    for stage in range(stages):
        total += weights[stage] * load(lanes.slopes, stage * STATE + k)
    return total


@inner
def _squared_errors(method: Method, lanes: LaneState) -> Lanes:
    """The square of each step's estimated error over the tolerance. That of a counts as a share of a."""
    a, a_dot, step = load(lanes.state, SIZE), load(lanes.slopes, SIZE), load(lanes.step, 0)
    of_decay, total = method.share_of_decay * larger(a_dot, -a_dot) * step / a, spread(0.0)
    for k in range(STATE):
        allowed = (method.tolerance + of_decay) * a if k == SIZE else method.tolerance + _TURN_FOR_DECAY * of_decay
        miss = _weighted_slopes(lanes, k, method.error, STAGES) * step / allowed
        total += miss * miss
    return total


@inner
def _fill_curves(method: Method, lanes: LaneState, curves: np.ndarray) -> None:
    """Each lane's path through its step, by [state, power, lane]. See interpolant.py."""
    for k in range(STATE):
        store(curves[k], 0, load(lanes.state, k))
        for power in range(1, CURVE_TERMS):
            store(curves[k], power, load(lanes.step, 0) * _weighted_slopes(lanes, k, method.dense[power - 1], STAGES))


@inner
def _step_factor(squared_error: float) -> float:
    """By how much to change the step. The error goes as its fifth power; 0.9 leaves a margin."""
    if not squared_error < np.inf:
        return 0.2
    return min(max(0.9 * (squared_error + 1e-30) ** -0.1, 0.2), 4.0)


@inner
def _reject(lanes: LaneState, lane: int, results: Results, squared_error: float) -> None:
    lanes.step[lane] *= _step_factor(squared_error)
    if lanes.step[lane] < _SHORTEST_STEP:
        n = lanes.orbit[lane]
        if results.lifetime[n] == np.inf:
            results.lifetime[n], results.lowest[n], results.highest[n] = np.nan, np.nan, np.nan
        results.stopped[n], lanes.orbit[lane] = lanes.day[lane], IDLE


@inlined
def _accept(lanes: LaneState, lane: int, trial: np.ndarray, curves: np.ndarray, curve: np.ndarray) -> None:
    """Move one lane's state to the step's end, and fill `curve` with its path."""
    for k in range(STATE):
        for power in range(CURVE_TERMS):
            curve[k, power] = curves[k, power, lane]
        lanes.state[k, lane] = trial[k, lane]
        lanes.slopes[0, k, lane] = lanes.slopes[STAGES - 1, k, lane]


@inner
def _end_of_step(lanes: LaneState, lane: int, floor_at: float, stop: float) -> float:
    """The day. A step that was cut to end on the day `stop` ends exactly there."""
    day, step = lanes.day[lane], lanes.step[lane]
    if floor_at <= 1:
        return day + floor_at * step
    return stop if step >= stop - day else day + step


@inner
def _record(
    sky: Sky,
    own: np.ndarray,
    days: np.ndarray,
    end: float,
    lanes: LaneState,
    lane: int,
    histories: np.ndarray,
    curve: np.ndarray,
) -> None:
    """Write the days of the history that a step covers, up to the day `end`.

    The angles are noted at least once in each step, so that none of their whole turns is lost.
    """
    n, day, step, first = lanes.orbit[lane], lanes.day[lane], lanes.step[lane], lanes.written[lane]
    while True:
        is_due = lanes.written[lane] < len(days) and days[lanes.written[lane]] <= end
        if lanes.written[lane] > first and not is_due:
            return
        when = days[lanes.written[lane]] if is_due else end
        fraction = (when - day) / step if step else 0.0
        elements = elements_at(curve, fraction, axes_of_day(sky, own, lane, when), lanes.raan[lane], lanes.argp[lane])
        lanes.raan[lane], lanes.argp[lane] = elements[3], elements[4]
        if not is_due:
            return
        for k in range(5):
            histories[n, lanes.written[lane], k] = elements[k]
        lanes.written[lane] += 1


@inner
def _set_next_step(
    orbits: OrbitQueue, lanes: LaneState, lane: int, end: float, stop: float, squared_error: float
) -> None:
    step, longest = lanes.step[lane], orbits.longest_step[lanes.orbit[lane]]
    wanted = step * _step_factor(squared_error) if step else (_AFTER_A_BURN if end else _AT_FIRST) * longest
    lanes.day[lane], lanes.step[lane] = end, min(wanted, longest, stop - end)


@inlined
def _meet_events(
    sky: Sky,
    own: np.ndarray,
    orbits: OrbitQueue,
    lanes: LaneState,
    lane: int,
    results: Results,
    curve: np.ndarray,
    floor_at: float,
    last_day: float,
) -> None:
    """At the end of a step: stop the orbit, or change it, or let it go on."""
    day = lanes.day[lane]
    if floor_at <= 1:
        results.stopped[lanes.orbit[lane]], lanes.orbit[lane] = day, IDLE
    elif day >= events.next_burn_day(orbits, lanes, lane):
        axes = axes_of_day(sky, own, lane, day)
        before = elements_at(curve, 1.0, axes, lanes.raan[lane], lanes.argp[lane])
        events.restart(lanes, lane, axes, events.burn(orbits, lanes, lane, results, before))
    elif day >= last_day:
        lanes.orbit[lane] = IDLE
