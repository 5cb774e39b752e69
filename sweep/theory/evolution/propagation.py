"""Mean elements in time, with the body turning under the orbit."""

import time
from typing import NamedTuple

import numpy as np

from sweep.gravity.harmonics import Model
from sweep.reporting.shares import OnProgress, no_progress
from sweep.theory.elements.kepler import in_axes, orbit_axes
from sweep.theory.evolution.stepper import Fleet, Results, Starts, advance, dormand_prince
from sweep.theory.expansion.tables.cache import TableCache, is_worth_a_table
from sweep.theory.expansion.tables.lookup import make_lookup
from sweep.theory.forces import Forces, strength_of
from sweep.theory.jit.compiling import PAUSE_SECONDS
from sweep.theory.rates.averaged import at_points
from sweep.theory.rates.series import series_of

_TOLERANCE = 1e-11  # error in each step, in e and in radians
_TOLERANCE_WITH_TESSERALS = 1e-7  # above order 4, whose fast, small terms set the step
_TOLERANCE_IN_REAL_SKY = 1e-10  # which is itself known only so well
_LONGEST_TURN, _LONGEST_STEP = 30, 100  # degrees and days, in one step
_GRAZE = 0.025
"""km. In the real sky, a dip of the mean periapsis must be deeper than this to count as an impact. That is less than
the theory's own error, so a shallower dip may go either way. The tests have one of 18 m that flight clears by 26 m."""
_JUST_CLEAR = 1e-6  # km: the min_altitude of an orbit that survives such a dip, since 0 stands for a crash

_LONGEST_RUN = 2e8  # steps × degree³ between pauses, since the slow direct sum may take over from the table at any step
_SKY_RATE = 13.2  # deg/day: the Moon's, which is the fastest thing in the real sky

HISTORY = ("e", "i", "raan", "argp")
"""The last axis of a history."""


class Evolution(NamedTuple):
    histories: np.ndarray  # [orbit, day, (e, i, raan, argp)]; NaN after impact
    lifetime: np.ndarray  # days; inf for a survivor
    min_altitude: np.ndarray  # km


def evolve(
    model: Model,
    elements: np.ndarray,
    days: np.ndarray,
    with_histories: bool = True,
    on_progress: OnProgress = no_progress,
    first_day: float = 0,
    horizon: float = 0,
    stock: TableCache | None = None,
) -> Evolution:
    """Follow the orbits elements[(a, e, i, raan, argp), orbit] through `days`, which rise from 0 or later.

    The elements are those of `first_day`. Legs of one long span can name its end as `horizon`, to share its sky.
    `on_progress` is given the share of the work that is done, several times a second. A `stock` of the
    field's table can be shared with other calls, which changes only the time that they take.
    """
    model.check_can_evolve()
    history_days = len(days) if with_histories else 0
    histories = np.full((elements.shape[1], history_days, 4), np.nan)
    lifetime, min_altitude = np.full((2, elements.shape[1]), np.nan)
    a, e = elements[:2]
    valid = np.flatnonzero((a * (1 - e) >= model.surface) & np.isfinite(elements).all(axis=0))
    valid = valid[np.lexsort((abs(elements[2, valid] - 90), a[valid]))]  # so that neighbours share the field's table
    if not valid.size:
        return Evolution(histories, lifetime, min_altitude)
    if model.sky or (series := series_of(model, True, True)).order or series.highest_k:
        results = _integrated(
            model, elements[:, valid], np.array(days, float), history_days, on_progress, first_day, horizon, stock
        )
    else:
        results = _straight_lines(model, elements[:, valid], days[:history_days] - first_day)
    histories[valid], lifetime[valid] = results.histories, results.lifetime
    lowest = a[valid] * (1 - results.highest_e) - model.surface
    min_altitude[valid] = np.where(np.isfinite(results.lifetime), 0, np.where(lowest < 0, _JUST_CLEAR, lowest))
    return Evolution(histories, lifetime, min_altitude)


def _straight_lines(model: Model, elements: np.ndarray, days: np.ndarray) -> Results:
    """For a set in which no rate depends on an angle. The histories are in degrees."""
    a, e, i, _, _ = elements
    rates = at_points(model, a, e, i, names=["raan_dot", "argp_dot"])
    slopes = np.column_stack([0 * e, 0 * i, rates["raan_dot"], rates["argp_dot"]])
    histories = elements[1:].T[:, None] + slopes[:, None] * days[:, None]
    return Results(histories, np.full(len(a), np.inf), e)


def _integrated(
    model: Model,
    elements: np.ndarray,
    days: np.ndarray,
    history_days: int,
    on_progress: OnProgress,
    first_day: float,
    horizon: float,
    stock: TableCache | None,
) -> Results:
    """For any set. The histories are in degrees."""
    a, e, i, raan, argp = np.ascontiguousarray(elements)
    apse, _, normal = orbit_axes(i, raan, argp)
    state = np.hstack([np.sqrt(1 - e * e)[:, None] * normal, e[:, None] * apse])
    if first_day and model.sky:
        state = in_axes(model.sky.body_axes() @ model.sky.axes_of_day(first_day).T, state)
    ground = model.surface - (_GRAZE if model.sky else 0)
    starts = Starts(
        state, a, 1 - ground / a, _longest_step(model, a), np.radians(raan), np.radians(argp), float(first_day)
    )
    results = Results(np.full((len(a), history_days, 4), np.nan), np.empty(len(a)), np.empty(len(a)))
    method = dormand_prince(_tolerance(model))
    stock = (stock or TableCache(model, a)) if is_worth_a_table(model, days[-1] - first_day) else None
    table = stock.lookup if stock else make_lookup()
    forces, fleet, steps = Forces.of(model, max(days[-1], horizon)).with_table(table), Fleet.empty(), 4
    while True:
        started = time.monotonic()
        if advance(forces, table.is_waiting, method, starts, days, fleet, results, steps):
            break
        on_progress(fleet.orbits_done(days[-1]) / len(a))
        if stock and table.is_waiting[0]:
            stock.supply()
        elif time.monotonic() - started < PAUSE_SECONDS / 2 and not (stock and steps * model.degree**3 > _LONGEST_RUN):
            steps *= 2
    results.histories[..., 1:] *= 180 / np.pi
    return results


def _tolerance(model: Model) -> float:
    if model.order > 4:
        return _TOLERANCE_WITH_TESSERALS
    return _TOLERANCE_IN_REAL_SKY if model.sky else _TOLERANCE


def _longest_step(model: Model, a: np.ndarray) -> np.ndarray:
    """Days in which no angle turns far, so that no step can skip a whole cycle and still look right."""
    spin = max(abs(model.spin_rate()) if model.turns else 0, _SKY_RATE if model.sky else 0)
    fastest = model.mean_motion(a) * strength_of(model, a) + spin  # deg/day
    return np.minimum(_LONGEST_TURN / np.maximum(fastest, 1e-30), _LONGEST_STEP)
