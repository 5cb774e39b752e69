"""The one way that orbits are followed: starts go in, and what is watched comes out, by either method.

Each orbit is evolved or flown once, through the days that any watcher wants. Each watcher is then shown its own days.
With a hold, those that need burns are followed again with them.
"""

from collections.abc import Callable, Hashable
from dataclasses import replace
from importlib import import_module
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from sweep.gravity.model import Model
from sweep.reporting.shares import OnProgress, no_progress, part_of
from sweep.theory.batches import batches
from sweep.theory.evolution.propagation import Burns, Evolution, evolve, tables_for
from sweep.theory.evolution.resonance import is_in_step
from sweep.theory.expansion.tables.cache import TableCache
from sweep.theory.flight.flying import Flight, fly
from sweep.theory.ground import Ground
from sweep.theory.holding.flown import fly_held
from sweep.theory.holding.planning import burns_of, days_to_check, plan
from sweep.theory.holding.plans import Plans
from sweep.theory.starts import Starts
from sweep.theory.stationary.keeping import kept_in_their_boxes
from sweep.theory.stationary.planes import with_slack
from sweep.theory.watchers import WATCHERS, evolutions_after, watchers_of
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.row import Watcher
from sweep.theory.watchers.track import Arrays, SampleTimes, Track
from sweep.theory.watchers.variants import for_each_variant

_SKY_DAYS_AT_ONCE = 200_000  # summed over the epochs, for the memory of the sky's table
_SKY_ROWS_A_DAY = 2  # that memory, as rows of a history; so that a batch has no more epochs than fit
_ROWS = {row.name: row for row in WATCHERS}
_OF_THE_LONGITUDE = {row.name for row in WATCHERS if row.depends_on_longitude}


def follow(model: Model, starts: Starts, request: Request, on_progress: OnProgress = no_progress) -> Arrays:
    """What the request's watchers give, by name. Each is by [orbit], or by [orbit, day] for a history.

    An orbit's numbers do not depend on which others are followed with it. Averaging cannot tell the longitude of an
    orbit that is in step with the spin, so what depends on that comes from a flight, whatever the method.

    For what serves the ground, the planes of a fleet are starts that come one after another. A box of longitude
    can only be kept in flight, so a request that has one is flown.
    """
    if request.hold and request.hold.longitude:
        request = replace(request, is_flown=True)
    if sums := [row for row in WATCHERS if row.parts and row.name in request.watchers]:
        return _with_sums(model, starts, request, sums, on_progress)
    to_fly = () if request.is_flown else tuple(name for name in request.watchers if name in _OF_THE_LONGITUDE)
    planes = _planes_together(request)
    firsts = starts.take(slice(None, None, planes))
    in_step = np.flatnonzero(np.repeat(is_in_step(model, firsts.a, firsts.e, firsts.i), planes) if to_fly else [])
    if not in_step.size:
        return _by_one_method(model, starts, request, on_progress)
    others = tuple(name for name in request.watchers if name not in to_fly or len(in_step) < len(starts))
    found = (
        _by_one_method(model, starts, replace(request, watchers=others), part_of(on_progress, 0, 0.3)) if others else {}
    )
    flight = replace(request, watchers=to_fly, is_flown=True, explains=False)
    for name, values in _by_one_method(model, starts.take(in_step), flight, part_of(on_progress, 0.3, 0.7)).items():
        found.setdefault(name, values)[in_step] = values
    return found


def _with_sums(model: Model, starts: Starts, request: Request, sums: list[Watcher], on_progress: OnProgress) -> Arrays:
    parts = watchers_of([name for row in sums if row.parts for name in row.parts(request)])
    others = {*request.watchers, *(row.name for row in parts)} - {row.name for row in sums}
    found = follow(model, starts, replace(request, watchers=tuple(sorted(others))), on_progress)
    for row in _to_call(sums):
        found |= _module_of(row).summed_up(found, request)
    return found


def _planes_together(request: Request) -> int:
    return request.fleet.planes if request.fleet and _OF_THE_LONGITUDE & {*request.watchers} else 1


def _by_one_method(model: Model, starts: Starts, request: Request, on_progress: OnProgress) -> Arrays:
    times = {_ROWS[name]: _module_of(_ROWS[name]).sample_times(model, request) for name in request.watchers}
    days = np.unique(np.concatenate([[request.days], *(each.days for each in _wanted(model, request, times))]))
    follows_again = None in times.values() or bool(request.hold)
    is_evolved = follows_again or not request.is_flown
    tables = tables_for(model, starts, request.days, is_reused=follows_again) if is_evolved else None

    planes = _planes_together(request)
    firsts = starts.take(slice(None, None, planes))
    order, rows_each = np.lexsort((abs(firsts.i - 90), firsts.a)), float(len(days))  # neighbours share their tables
    rows_each += 3 * request.hold.burn_count(request.days) if request.hold else 0
    if len(np.unique(starts.epoch)) * request.days > _SKY_DAYS_AT_ONCE:
        order, rows_each = np.argsort(firsts.epoch, kind="stable"), max(rows_each, _SKY_ROWS_A_DAY * request.days)

    found: Arrays = {}
    for fleets, report in batches(len(firsts), planes * rows_each, on_progress):
        some = (planes * order[fleets, None] + np.arange(planes)).ravel()
        for which, values in _follow_batch(model, starts.take(some), request, times, days, tables, report):
            for name, part in values.items():
                if name not in found:
                    found[name] = np.empty((len(starts), *part.shape[1:]), part.dtype)
                found[name][some[which]] = part
    return found


def _follow_batch(
    model: Model,
    starts: Starts,
    request: Request,
    times: dict[Watcher, SampleTimes | None],
    days: np.ndarray,
    tables: TableCache | None,
    on_progress: OnProgress,
) -> list[tuple[np.ndarray | slice, Arrays]]:
    """What each watcher gives, with the places among the starts of the orbits that it was shown."""
    wanted = _wanted(model, request, times)
    first_share = 1 / (1 + evolutions_after(request)) if wanted else 0
    path: Evolution | Flight | None = None
    plans, run = None, _Run(model, wanted, days, tables)
    if not wanted:  # its watchers follow other starts, such as samples
        pass
    elif request.hold and request.hold.longitude:
        holding = part_of(on_progress, 0, first_share)
        path, plans = kept_in_their_boxes(
            model,
            starts,
            request.hold,
            days,
            explains=request.explains,
            acquires=request.are_samples,
            on_progress=holding,
        )
    elif request.hold:
        path, plans = _held(run, starts, request, part_of(on_progress, 0, first_share))
    else:
        path = (run.flown if request.is_flown else run.evolved)(starts, part_of(on_progress, 0, first_share))

    found, rest = [], part_of(on_progress, first_share, 1 - first_share)
    for takes_any_date in (True, False):
        watchers = _to_call([watcher for watcher in times if watcher.takes_any_date == takes_any_date])
        for dated, which in [(model, slice(None))] if takes_any_date or not watchers else starts.by_epoch(model):
            own_plans = plans.take(which) if plans else None
            viewer = _Viewer(run._replace(model=dated), starts.take(which), path, which, own_plans, rest, {})
            for watcher in watchers:
                values, planes = _watched(watcher, viewer.track(times[watcher]), request), _planes_together(request)
                if watcher.depends_on_longitude and planes > 1:  # it has looked at each fleet once
                    values = {name: np.repeat(each[::planes], planes, axis=0) for name, each in values.items()}
                found.append((which, values))
            viewer.shown.clear()  # its tracks refer to it, so they would wait for the garbage collector
    return found


class _Viewer(NamedTuple):
    """Shows some of a batch's orbits to the watchers."""

    run: "_Run"
    starts: Starts
    path: Evolution | Flight | None  # of the whole batch
    which: np.ndarray | slice
    plans: Plans | None
    on_progress: OnProgress
    shown: dict[tuple[bytes, float] | None, Track]

    def track(self, times: SampleTimes | None) -> Track:
        key = None if times is None else (times.days.tobytes(), times.floor)
        if key not in self.shown:
            model, _, days, tables = self.run
            seen = _as_seen(self.path, self.which, days, times) if self.path and times else None
            own_days = times.days if times else days[:0]
            self.shown[key] = Track(
                model, self.starts, own_days, seen, tables, follow, self.on_progress, self.track, self.plans
            )
        return self.shown[key]


def _module_of(watcher: Watcher) -> ModuleType:
    return import_module(f"sweep.theory.watchers.{watcher.module or watcher.name}")


def _to_call(watchers: list[Watcher]) -> list[Watcher]:
    """Of those that are called together, one stands for all."""
    return list({each.module if each.is_together else each: each for each in watchers}.values())


def _watched(watcher: Watcher, track: Track, request: Request) -> Arrays:
    """If numbers of its table are axes, it watches the same track once for each variant of that table."""
    if watcher.is_together:
        return dict(_module_of(watcher).watch_together(track, request))
    watch = getattr(_module_of(watcher), watcher.name if watcher.module else "watch")
    section = watcher.reads.table.section if watcher.reads else ""
    return for_each_variant(request, section, lambda own: dict(watch(track, own)), key=_key_for(watcher))


def _key_for(watcher: Watcher) -> Callable[[Any], Hashable]:
    """Of a table: what the watcher depends on."""
    keys = watcher.depends_on
    return (lambda table: tuple(getattr(table, key) for key in keys(table))) if keys else id


def _wanted(model: Model, request: Request, times: dict[Watcher, SampleTimes | None]) -> list[SampleTimes]:
    is_held = request.hold and not all(watcher.follows_samples for watcher in times)
    return [each for each in times.values() if each] + ([_times_of_hold(model, request)] if is_held else [])


def _times_of_hold(model: Model, request: Request) -> SampleTimes:
    """At the orbit that is left alone."""
    assert request.hold
    return SampleTimes(days_to_check(model, request.hold, request.days))


class _Run(NamedTuple):
    """What the orbits are followed through."""

    model: Model
    wanted: list[SampleTimes]
    days: np.ndarray
    tables: TableCache | None

    @property
    def ground(self) -> Ground | None:
        return next((each.ground for each in self.wanted if each.ground), None)

    def flown(self, starts: Starts, on_progress: OnProgress) -> Flight:
        return fly(self.model, starts, self.days, ground=self.ground, on_progress=on_progress)

    def evolved(self, starts: Starts, on_progress: OnProgress, burns: Burns | None = None) -> Evolution:
        return evolve(
            self.model,
            starts,
            self.days,
            with_histories=any(len(each.days) for each in self.wanted),
            floor=min(each.floor for each in self.wanted),
            burns=burns,
            tables=self.tables,
            on_progress=on_progress,
        )


def _held(run: _Run, starts: Starts, request: Request, on_progress: OnProgress) -> tuple[Evolution | Flight, Plans]:
    """The orbits with their burns; or left alone, if they need none or cannot be held. The mean theory plans."""
    model, hold = run.model, request.hold
    assert hold
    hold = with_slack(model, hold) if starts.have_slots.any() else hold
    shares = (0.01, 0.04, 0.95) if request.is_flown else (0.15, 0.7, 0.15)
    leaving, planning, holding = (part_of(on_progress, sum(shares[:k]), shares[k]) for k in range(3))
    alone = run.evolved(starts, leaving)
    seen = _as_seen(alone, slice(None), run.days, _times_of_hold(model, request))
    assert isinstance(seen, Evolution)
    plans = plan(
        model, starts, hold, request.days, seen, explains=request.explains, tables=run.tables, on_progress=planning
    )
    burn_days, does_burn = hold.burn_days(request.days), (plans.dv > 0).any(axis=1)
    if request.is_flown:
        return _flown_with_burns(run, starts, burn_days, plans, holding), plans

    some = np.flatnonzero(does_burn)
    held = run.evolved(starts.take(some), holding, burns_of(starts.take(some), burn_days, plans.targets[some]))
    for name in ("histories", "lifetime", "stopped", "min_altitude", "max_altitude"):
        getattr(alone, name)[some] = getattr(held, name)
    return alone, plans


def _flown_with_burns(
    run: _Run, starts: Starts, burn_days: np.ndarray, plans: Plans, on_progress: OnProgress
) -> Flight:
    """The plans get the m/s that are really spent."""
    flights = []
    for n in range(len(starts)):
        start, report = starts.take(slice(n, n + 1)), part_of(on_progress, n / len(starts), 1 / len(starts))
        if (plans.dv[n] > 0).any():
            ((dated, _),) = start.by_epoch(run.model)
            flight, spent = fly_held(dated, start, burn_days, plans.targets[n], run.days, run.ground, report)
            plans.dv[n] = spent
        else:
            flight = run.flown(start, report)
        flights.append(flight)
    return Flight(*map(np.concatenate, zip(*flights, strict=True))) if flights else run.flown(starts, on_progress)


def _as_seen(
    path: Evolution | Flight, which: np.ndarray | slice, days: np.ndarray, times: SampleTimes
) -> Evolution | Flight:
    """Some of the orbits, on one watcher's days. It does not see under the surface unless it has asked to."""
    along_days, *others = (values[which] for values in path)
    if len(times.days) != along_days.shape[1] or not np.array_equal(times.days, days):
        along_days = along_days[:, days.searchsorted(times.days)]
    seen = type(path)(along_days, *others)
    if isinstance(seen, Evolution) and times.floor == np.inf and (seen.stopped > seen.lifetime).any():
        is_over = times.days > seen.lifetime[:, None]
        return seen._replace(histories=np.where(is_over[..., None], np.nan, seen.histories))
    return seen
