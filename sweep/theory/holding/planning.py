"""The plans of many orbits, and their evolution when they are held."""

import threading
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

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
from sweep.theory.holding.search import Plan, search
from sweep.theory.starts import Starts

_ORBITS_AT_ONCE = 32
_HISTORIES_EACH = 12  # that a search holds at once, with its Jacobian
_ROUND_OFF = 1e-9  # km
_REMEMBERED_BURNS = 100_000

_priced: "WeakKeyDictionary[Model, dict[Any, Plan | Failure]]" = WeakKeyDictionary()
"""A start that has been priced is most often followed next. Its plan would come out the same, so it is kept."""
_lock = threading.Lock()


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
    task = _Task(model, starts, hold, schedule, tables, explains=explains)
    for n, found in task.searched(alone, on_progress):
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
    i, dv, tables = starts.i.copy(), np.zeros(len(starts)), tables_for(model, starts, days, is_reused=True)
    task, checked = _Task(model, starts, hold, Schedule.of(model, hold, days), tables, i_is_free), None
    if not (model.has_drag and hold.altitude is None):  # or else it is too rare that no burn is needed
        own_days = days_to_check(model, hold, days)
        checked = evolve(model, starts, np.r_[own_days, days], tables=tables, on_progress=part_of(on_progress, 0, 0.1))
        checked = checked._replace(histories=checked.histories[:, :-1])
    for n, found in task.searched(checked, part_of(on_progress, 0.1, 0.9)):
        dv[n] = found.dv.sum() if isinstance(found, Plan) else np.inf
        i[n] = found.after[0, HISTORY.index("i")] if isinstance(found, Plan) else i[n]
        if not i_is_free:
            task.remember(n, found)
    return Prices(dv, i)


class _Task(NamedTuple):
    """To hold some starts."""

    model: Model
    starts: Starts
    hold: Hold
    schedule: Schedule
    tables: TableCache | None
    i_is_free: bool = False
    explains: bool = False

    def searched(self, alone: Evolution | None, on_progress: OnProgress) -> Iterator[tuple[int, Plan | Failure]]:
        """Each that needs burns, by its index. `alone` is as in `plan`; without it, they are all taken to need them."""
        model, starts, schedule = self.model, self.starts, self.schedule
        is_kept = _keeps_a_band_alone(self.hold, alone) if alone else False
        doubtful = np.flatnonzero(starts.are_above(model.surface) & ~np.asarray(is_kept))
        rows_each = _HISTORIES_EACH * schedule.times.size
        for batch, report in batches(len(doubtful), rows_each, on_progress, _ORBITS_AT_ONCE):
            own = _problems(model, starts.take(doubtful[batch]), self.hold, schedule, i_is_free=self.i_is_free)
            problems = {
                n: each
                for n, each in zip(doubtful[batch].tolist(), own, strict=True)
                if not (alone and _keeps_its_limits(each, alone, n))
            }
            known = {n: found for n in problems if (found := self._recalled(n))}
            some = np.array([n for n in problems if n not in known], int)
            stands_still = part_of(report, 0.5, 0)  # how many rounds it will take is not known
            searches = [search(problems[n], explains=self.explains, on_progress=stands_still) for n in some]
            run = partial(_followed, model, starts.take(some), schedule, self.tables, stands_still)
            yield from (*known.items(), *zip(some, side_by_side(searches, run), strict=True))

    def remember(self, n: int, found: Plan | Failure) -> None:
        with _lock:
            known = _priced.setdefault(self.model, {})
            known[self._key(n)] = found
            if len(known) > _REMEMBERED_BURNS / len(self.schedule.times):
                del known[next(iter(known))]

    def _recalled(self, n: int) -> Plan | Failure | None:
        with _lock:
            found = None if self.i_is_free else _priced.get(self.model, {}).get(self._key(n))
        return None if self.explains and isinstance(found, Failure) else found

    def _key(self, n: int) -> tuple[Any, ...]:
        starts = self.starts
        numbers = (starts.a, starts.e, starts.i, starts.raan, starts.argp, starts.epoch, starts.area_to_mass)
        own = np.array([each[n] for each in (*numbers, starts.longitude)])
        return self.hold, self.schedule.days[-1], starts.is_a_scattered, own.tobytes()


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
    targets, most_e, is_rough = map(np.array, zip(*trials, strict=True))
    paths: dict[int, TrialPath] = {}
    for kind in np.unique(is_rough).tolist():
        some = np.flatnonzero(is_rough == kind)
        own = starts.take(which[some])
        burns = burns_of(own, schedule.burn_days, targets[some], most_e[some])
        found = evolve(
            model,
            own,
            schedule.days,
            floor=model.deepest,
            burns=burns,
            tables=tables,
            is_rough=kind,
            on_progress=on_progress,
        )
        paths |= dict(zip(some.tolist(), _paths_of(own, schedule, burns, found), strict=True))
    return [paths[n] for n in range(len(trials))]


def _paths_of(starts: Starts, schedule: Schedule, burns: Burns, found: Evolution) -> list[TrialPath]:
    """One path for each start, on the schedule's days. On the day of a burn, a is its value after that burn."""
    followed = []
    for n, sense in enumerate(sense_of(starts.i).tolist()):
        history, is_made = schedule.as_path(found.histories[n]), np.isfinite(burns.days[n])
        history[schedule.burn_days.searchsorted(burns.days[n, is_made]), 0] = found.after_burns[n, is_made]
        fate = found.lifetime[n], found.min_altitude[n], found.max_altitude[n]
        followed.append(TrialPath(coordinates_of(history, sense), history[:, 0].copy(), *fate))
    return followed
