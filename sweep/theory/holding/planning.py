"""The plans of many orbits, and their evolution when they are held."""

from functools import partial
from typing import NamedTuple

import numpy as np

from sweep.gravity.model import Model
from sweep.inputs.hold import Hold
from sweep.reporting.shares import OnProgress, part_of
from sweep.theory.batches import batches, side_by_side
from sweep.theory.evolution.burn_coordinates import coordinates_of, sense_of
from sweep.theory.evolution.propagation import HISTORY, Burns, Evolution, evolve, tables_for
from sweep.theory.expansion.tables.cache import TableCache
from sweep.theory.holding.failures import Failure
from sweep.theory.holding.limits import NAMES
from sweep.theory.holding.plans import Plans
from sweep.theory.holding.problem import HoldProblem, Trial, TrialPath
from sweep.theory.holding.schedule import Schedule
from sweep.theory.holding.search import Plan, Steps, search
from sweep.theory.starts import Starts

_ORBITS_AT_ONCE = 32
_HISTORIES_EACH = 12  # that a search holds at once, with its Jacobian
_ROUND_OFF = 1e-9  # km


def days_to_check(model: Model, hold: Hold, days: float) -> np.ndarray:
    """Those on which an orbit that is left alone must be seen. A band needs none: every step notes the extremes."""
    is_band_alone = hold.altitude and hold.clearance is None and not (hold.ltan or hold.i)
    return np.empty(0) if is_band_alone else Schedule.of(model, hold, days).days


def plan(
    model: Model,
    starts: Starts,
    hold: Hold,
    days: float,
    alone: Evolution,
    *,
    explains: bool,
    tables: TableCache | None,
    on_progress: OnProgress,
) -> Plans:
    """`alone` is how they go without burns, on the `days_to_check`. `explains` is as in search.py."""
    schedule = Schedule.of(model, hold, days)
    plans = Plans.with_no_burns(len(starts), len(schedule.times))
    plans.dv[~starts.are_above(model.surface)] = np.nan
    doubtful = np.flatnonzero(starts.are_above(model.surface) & ~_keeps_a_band_alone(hold, alone))
    for batch, report in batches(len(doubtful), _HISTORIES_EACH * schedule.times.size, on_progress, _ORBITS_AT_ONCE):
        some = doubtful[batch]
        problems = dict(zip(some, _problems(model, starts.take(some), hold, schedule), strict=True))
        some = np.array([n for n in some if not _keeps_its_limits(problems[n], alone, n)], int)
        stands_still = part_of(report, 0.5, 0)  # how many rounds it will take is not known
        searches = [search(problems[n], explains=explains, on_progress=stands_still) for n in some]
        run = partial(_followed, model, starts.take(some), schedule, tables, stands_still)
        for n, found in zip(some, side_by_side(searches, run), strict=True):
            plans.is_unconverged[n] = not found.has_converged
            if isinstance(found, Failure):
                plans.dv[n] = np.nan
                plans.lost_on[n] = [found.day.get(name, np.nan) for name in NAMES]
                plans.short_by[n] = [found.short_by.get(name, np.nan) for name in NAMES]
            else:
                plans.targets[n], plans.dv[n], plans.after[n] = found.targets, found.dv, found.after
    return plans


class Prices(NamedTuple):
    """By [start]."""

    dv: np.ndarray  # m/s to hold it; inf if that cannot be done
    i: np.ndarray  # degrees, once any burn on day 0 is made


def prices(
    model: Model, starts: Starts, hold: Hold, days: float, on_progress: OnProgress, *, i_is_free: bool = False
) -> Prices:
    """Only what it costs to hold some starts, which are above the surface. `i_is_free` is as in problem.py."""
    schedule, i, dv = Schedule.of(model, hold, days), starts.i.copy(), np.full(len(starts), np.inf)
    tables = tables_for(model, starts, days, is_reused=True)
    for batch, report in batches(len(starts), _HISTORIES_EACH * schedule.times.size, on_progress, _ORBITS_AT_ONCE):
        some, stands_still = starts.take(batch), part_of(report, 0.5, 0)
        problems = _problems(model, some, hold, schedule, i_is_free=i_is_free)
        run = partial(_followed, model, some, schedule, tables, stands_still)
        found = side_by_side([_plan_if_needed(problem, stands_still) for problem in problems], run)
        for n, each in enumerate(found, batch.start):
            if each is None:
                dv[n] = 0
            elif isinstance(each, Plan):
                i[n], dv[n] = each.after[0, HISTORY.index("i")], each.dv.sum()
    return Prices(dv, i)


def _plan_if_needed(problem: HoldProblem, on_progress: OnProgress) -> Steps[Plan | Failure | None]:
    """None if the orbit keeps its limits when it is left alone. With drag to make up, that is too rare to try."""
    if problem.limits[0].name != "drag":
        (alone,) = yield [Trial(np.full((len(problem.schedule.times), 5), np.nan))]
        if (problem.excesses(alone) <= _ROUND_OFF).all():
            return None
    return (yield from search(problem, explains=False, on_progress=on_progress))


def burns_of(starts: Starts, burn_days: np.ndarray, targets: np.ndarray, most_e: np.ndarray | float = 1.0) -> Burns:
    """Without the days that are skipped. `targets` are by [orbit, burn day, coordinate]."""
    is_used = np.isfinite(targets).any(axis=-1) | (np.reshape(most_e, (-1, 1)) < 1)
    order = np.argsort(~is_used, axis=1, kind="stable")
    days = np.take_along_axis(np.where(is_used, burn_days, np.inf), order, axis=1)
    return Burns(days, np.take_along_axis(targets, order[..., None], axis=1), sense_of(starts.i), most_e)


def _keeps_a_band_alone(hold: Hold, alone: Evolution) -> np.ndarray:
    """By [orbit]; all false if there are other limits."""
    if not hold.altitude or alone.histories.shape[1]:
        return np.zeros(len(alone.lifetime), bool)
    low, high = hold.altitude
    is_inside = (alone.min_altitude >= low - _ROUND_OFF) & (alone.max_altitude <= high + _ROUND_OFF)
    return is_inside & (alone.lifetime == np.inf)


def _keeps_its_limits(problem: HoldProblem, alone: Evolution, n: int) -> bool:
    if not alone.histories.shape[1]:
        return False
    path = problem.schedule.as_path(coordinates_of(alone.histories[n], problem.sense))
    followed = TrialPath(path, np.empty(0), alone.lifetime[n], alone.min_altitude[n], alone.max_altitude[n])
    return bool((problem.excesses(followed) <= _ROUND_OFF).all())


def _problems(
    model: Model, starts: Starts, hold: Hold, schedule: Schedule, *, i_is_free: bool = False
) -> list[HoldProblem]:
    found, elements, senses = {}, starts.elements[:5].T, sense_of(starts.i).tolist()
    for dated, group in starts.by_epoch(model):
        for n in np.arange(len(starts))[group]:
            start, has_a_slot = coordinates_of(elements[n], senses[n]), bool(starts.have_slots[n])
            found[n] = HoldProblem(dated, hold, schedule, start, senses[n], i_is_free=i_is_free, has_a_slot=has_a_slot)
    return [found[n] for n in range(len(starts))]


def _followed(
    model: Model,
    starts: Starts,
    schedule: Schedule,
    tables: TableCache | None,
    on_progress: OnProgress,
    trials: list[Trial],
    which: np.ndarray,
) -> list[TrialPath]:
    """Trials may pass under the surface, so that the program can see how far they must be lifted."""
    starts, (targets, most_e) = starts.take(which), map(np.array, zip(*trials, strict=True))
    burns = burns_of(starts, schedule.burn_days, targets, most_e)
    found = evolve(
        model, starts, schedule.days, floor=model.deepest, burns=burns, tables=tables, on_progress=on_progress
    )
    followed = []
    for n, sense in enumerate(sense_of(starts.i).tolist()):
        history, is_made = schedule.as_path(found.histories[n]), np.isfinite(burns.days[n])
        history[schedule.burn_days.searchsorted(burns.days[n, is_made]), 0] = found.after_burns[n, is_made]
        fate = found.lifetime[n], found.min_altitude[n], found.max_altitude[n]
        followed.append(TrialPath(coordinates_of(history, sense), history[:, 0].copy(), *fate))
    return followed
