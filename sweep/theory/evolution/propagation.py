"""Mean elements in time, with the body turning under the orbit.

This is semi-analytical propagation: the singly averaged equations are integrated numerically, in steps of many
revolutions. Compare Danielson et al. (1995, Semianalytic Satellite Theory). They count the tesserals' m-daily terms as
short-periodic. Here those stay in the mean elements, and resonant terms are left out.
"""

import time
from typing import NamedTuple

import numpy as np

from sweep.gravity.model import Model
from sweep.reporting.shares import OnProgress, no_progress
from sweep.theory.evolution.burn_coordinates import A
from sweep.theory.evolution.lane_state import LaneState, OrbitQueue, Results
from sweep.theory.evolution.stepper import advance
from sweep.theory.evolution.tableau import Method, dormand_prince
from sweep.theory.expansion.moment import sky_of
from sweep.theory.expansion.tables.cache import TableCache, is_worth_a_table
from sweep.theory.expansion.tables.lookup import make_lookup
from sweep.theory.forces import Forces, changes_a, strength_of
from sweep.theory.jit.compiling import PAUSE_SECONDS
from sweep.theory.rates.averaged import at_points
from sweep.theory.rates.series import series_of
from sweep.theory.starts import Starts

_TOLERANCE = 1e-11  # error in each step, in e and in radians
_TOLERANCE_WITH_TESSERALS = 1e-7  # above order 4, whose fast, small terms set the step
_TOLERANCE_IN_REAL_SKY = 1e-10  # which is itself known only so well
_SHARE_OF_DECAY = 1e-4  # of what drag takes from a in a step, allowed besides: the air is known far less well
_LONGEST_TURN, _LONGEST_STEP = 30, 100  # degrees and days, in one step
_GRAZE = 0.025
"""km. In the real sky, a dip of the mean periapsis must be deeper than this to count as an impact. That is less than
the theory's own error, so a shallower dip may go either way. The tests have one of 18 m that flight clears by 26 m."""
_JUST_CLEAR = 1e-6  # km: the min_altitude of an orbit that survives such a dip, since 0 stands for a crash

_LONGEST_RUN = 2e8  # steps × degree³ between pauses, since the slow direct sum may take over from the table at any step
_SKY_RATE = 13.2  # deg/day: the Moon's, which is the fastest thing in the real sky

MANY_ORDERS = 60
"""Above it, the tesserals keep the steps so short that even a rough one spans only 8° of the body's turn."""

HISTORY = ("a", "e", "i", "raan", "argp")
"""The last axis of a history."""

_TO_RADIANS = np.array([1, 1, np.pi / 180, np.pi / 180, np.pi / 180])  # for a history


class Burns(NamedTuple):
    """Jumps of the mean elements. A history's day that has one shows the orbit before it."""

    days: np.ndarray  # [orbit, burn], rising; inf for one that an orbit does not make
    targets: np.ndarray  # [orbit, burn, coordinate], as in burn_coordinates.py; NaN leaves one as it is
    sense: np.ndarray | float = 0.0  # [orbit]: which coordinates those are
    most_e: np.ndarray | float = 1.0  # [orbit]: each burn also cuts e down to this

    @classmethod
    def none(cls, count: int) -> "Burns":
        return cls(np.empty((count, 0)), np.empty((count, 0, 5)))

    def take(self, which: np.ndarray) -> "Burns":
        sense, most_e = (np.broadcast_to(x, len(self.days)).astype(float)[which] for x in (self.sense, self.most_e))
        return Burns(self.days[which], self.targets[which], sense, most_e)


class Evolution(NamedTuple):
    """Each is by [orbit, ...], and is NaN for an orbit that starts underground."""

    histories: np.ndarray  # [orbit, day, HISTORY]; NaN once it has stopped
    before_burns: np.ndarray  # [orbit, burn, HISTORY]
    after_burns: np.ndarray
    lifetime: np.ndarray  # days; inf for a survivor
    stopped: np.ndarray  # the day on which it reached the floor, or inf
    min_altitude: np.ndarray  # km: the lowest periapsis of its life; 0 for a crash
    max_altitude: np.ndarray  # and the highest apoapsis


def evolve(
    model: Model,
    starts: Starts,
    days: np.ndarray,
    *,
    with_histories: bool = True,
    floor: float = np.inf,
    burns: Burns | None = None,
    tables: TableCache | None = None,
    is_rough: bool = False,
    on_progress: OnProgress = no_progress,
) -> Evolution:
    """Follow the starts through `days`, which rise from 0 or later. Callers outside the theory use `follow`.

    An orbit stops when its life ends, on the surface or at re-entry; or, if `floor` is a radius under the surface, when
    periapsis reaches that. `tables` can be shared with other calls, which changes only the time that they take.
    A search's trials may be `is_rough`, and are then good to about 10⁻⁴.
    """
    model.check_can_evolve()
    burns = burns or Burns.none(len(starts))
    valid = np.flatnonzero(starts.are_above(model.surface))
    valid = valid[np.lexsort((abs(starts.i[valid] - 90), starts.a[valid]))]  # so that neighbours share their tables
    chosen, history_days = starts.take(valid), len(days) if with_histories else 0
    results = _blank_results(len(valid), history_days, burns.days.shape[1])

    if valid.size and _is_steady(model) and not burns.days.size:
        _fill_straight_lines(results, model, chosen, days[:history_days])
    elif valid.size:
        burns = burns.take(valid)
        tables = tables or tables_for(model, chosen, days[-1], moves_a=bool(np.isfinite(burns.targets[..., A]).any()))
        forces, orbits = _as_compiled(model, chosen, days[-1], floor, burns)
        tolerance = _tolerance(model)
        if is_rough:
            tolerance, stride = _roughly(model)
            orbits = orbits._replace(longest_step=stride * orbits.longest_step)
        method = dormand_prince(tolerance, _SHARE_OF_DECAY * model.has_drag)
        _integrate(model, method, forces, orbits, np.array(days, float), results, tables, on_progress)

    lowest = np.where(results.lowest < model.surface, _JUST_CLEAR, results.lowest - model.surface)
    found = Evolution(
        histories=results.histories,
        before_burns=results.before_burns,
        after_burns=results.after_burns,
        lifetime=results.lifetime,
        stopped=results.stopped,
        min_altitude=np.where(np.isfinite(results.lifetime), 0, lowest),
        max_altitude=results.highest - model.surface,
    )
    return Evolution(*(_in_places(values, valid, len(starts)) for values in found))


def tables_for(
    model: Model, starts: Starts, days: float, *, moves_a: bool = False, is_reused: bool = False
) -> TableCache | None:
    """For following these starts, or others with their a, for up to so many days. None if no table is worth making."""
    every_a = starts.a[starts.a >= model.surface]
    if not (every_a.size and is_worth_a_table(model, days)):
        return None
    drifts = moves_a or changes_a(model)
    return TableCache(model, None if drifts else every_a, is_scattered=starts.is_a_scattered, is_reused=is_reused)


def _blank_results(count: int, history_days: int, burn_count: int) -> Results:
    return Results(
        histories=np.full((count, history_days, len(HISTORY)), np.nan),
        before_burns=np.full((count, burn_count, len(HISTORY)), np.nan),
        after_burns=np.full((count, burn_count, len(HISTORY)), np.nan),
        lifetime=np.full(count, np.inf),
        stopped=np.full(count, np.inf),
        lowest=np.full(count, np.inf),
        highest=np.zeros(count),
    )


def _in_places(values: np.ndarray, places: np.ndarray, count: int) -> np.ndarray:
    whole = np.full((count, *values.shape[1:]), np.nan)
    whole[places] = values
    return whole


def _is_steady(model: Model) -> bool:
    """Whether no rate depends on an angle or on the day."""
    if model.sky or changes_a(model):
        return False
    series = series_of(model, True, True)
    return not (series.order or series.highest_k)


def _fill_straight_lines(results: Results, model: Model, starts: Starts, days: np.ndarray) -> None:
    rates = at_points(model, starts.a, starts.e, starts.i, names=["raan_dot", "argp_dot"])
    results.histories[...] = starts.elements[:5].T[:, None]
    for name in ("raan", "argp"):
        results.histories[..., HISTORY.index(name)] += np.outer(rates[f"{name}_dot"], days)
    results.lowest[:], results.highest[:] = starts.a * (1 - starts.e), starts.a * (1 + starts.e)


def _as_compiled(
    model: Model, starts: Starts, last_day: float, floor: float, burns: Burns
) -> tuple[Forces, OrbitQueue]:
    sky, own = sky_of(model, last_day, starts.epoch, starts.area_to_mass)
    surface = float(model.reentry or model.surface - (_GRAZE if model.sky else 0))
    orbits = OrbitQueue(
        elements=np.ascontiguousarray(starts.elements[:5].T * _TO_RADIANS),
        own=own,
        longest_step=_longest_step(model, starts.a),
        surface=surface,
        floor=surface if model.reentry else min(float(floor), surface),
        burn_days=np.ascontiguousarray(burns.days, float),
        targets=np.ascontiguousarray(burns.targets, float),
        sense=np.asarray(burns.sense),
        most_e=np.asarray(burns.most_e),
    )
    return Forces.in_sky(model, sky, own), orbits


def _integrate(
    model: Model,
    method: Method,
    forces: Forces,
    orbits: OrbitQueue,
    days: np.ndarray,
    results: Results,
    tables: TableCache | None,
    on_progress: OnProgress,
) -> None:
    """Fill in the results, in degrees. The stepper pauses for progress and Ctrl-C, and for the bands that it lacks."""
    table = tables.lookup if tables else make_lookup()
    forces, lanes, steps = forces.with_table(table), LaneState.empty(), 4
    while True:
        started = time.monotonic()
        if advance(forces, table, method, orbits, days, lanes, results, steps):
            break
        on_progress(lanes.orbits_done(days[-1]) / len(orbits.elements))
        is_brief = time.monotonic() - started < PAUSE_SECONDS / 2
        if tables and table.is_waiting[0]:
            tables.supply()
        elif is_brief and not (tables and steps * model.degree**3 > _LONGEST_RUN):
            steps *= 2
    for elements in (results.histories, results.before_burns, results.after_burns):
        elements[..., 2:] *= 180 / np.pi


def _tolerance(model: Model) -> float:
    if model.order > 4:
        return _TOLERANCE_WITH_TESSERALS
    return _TOLERANCE_IN_REAL_SKY if model.sky else _TOLERANCE


def _roughly(model: Model) -> tuple[float, float]:
    """For a search's trials: the tolerance, and a factor on the longest step.

    The tolerance hardly ever binds. So two trials that are close take the same steps, and their errors cancel.
    The factors are empirical. A field of many orders needs a short step, for its quickest terms.
    """
    if model.order > MANY_ORDERS:
        return 1e-3, 0.27
    return 3e-5, 2.0 if model.turns else 3.0


def _longest_step(model: Model, a: np.ndarray) -> np.ndarray:
    """Days in which no angle turns far, so that no step can skip a whole cycle and still look right."""
    spin = max(abs(model.spin_rate()) if model.turns else 0, _SKY_RATE if model.sky else 0)
    fastest = model.mean_motion(a) * strength_of(model, a) + spin  # deg/day
    return np.minimum(_LONGEST_TURN / np.maximum(fastest, 1e-30), _LONGEST_STEP)
