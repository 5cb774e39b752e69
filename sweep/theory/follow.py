"""The one way that orbits are followed: starts go in, and what is watched comes out, by either method.

Each orbit is evolved or flown once, through the days that any watcher wants. Each watcher is then shown its own days.
"""

from importlib import import_module
from types import ModuleType

import numpy as np

from sweep.gravity.harmonics import Model
from sweep.reporting.shares import OnProgress, no_progress, part_of
from sweep.theory.evolution.propagation import Evolution, evolve, tables_for
from sweep.theory.expansion.tables.cache import TableCache
from sweep.theory.flight.flying import Flight, fly
from sweep.theory.starts import Starts
from sweep.theory.watchers import WATCHERS
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Arrays, Looks, Track, batches

_SKY_DAYS_AT_ONCE = 200_000  # summed over the epochs, for the memory of the sky's table
_SKY_ROWS_A_DAY = 2  # that memory, as rows of a history; so that a batch has no more epochs than fit


def follow(model: Model, starts: Starts, request: Request, on_progress: OnProgress = no_progress) -> Arrays:
    """What the request's watchers give, by name. Each is by [orbit], or by [orbit, day] for a history.

    An orbit's numbers do not depend on which others are followed with it.
    """
    watchers = [import_module(f"sweep.theory.watchers.{name}") for name in request.watchers]
    looks = {watcher: watcher.looks(model, request) for watcher in watchers}
    days = np.unique(np.concatenate([[request.days], *(each.days for each in looks.values() if each)]))
    follows_again = None in looks.values()
    is_evolved = follows_again or not request.is_flown
    tables = tables_for(model, starts, request.days, is_reused=follows_again) if is_evolved else None

    order, rows_each = np.lexsort((abs(starts.i - 90), starts.a)), float(len(days))  # neighbours share their tables
    if len(np.unique(starts.epoch)) * request.days > _SKY_DAYS_AT_ONCE:
        order, rows_each = np.argsort(starts.epoch, kind="stable"), max(rows_each, _SKY_ROWS_A_DAY * request.days)

    found: Arrays = {}
    for some, report in batches(len(starts), rows_each, on_progress):
        for which, values in _follow_batch(model, starts.take(order[some]), request, looks, days, tables, report):
            for name, part in values.items():
                if name not in found:
                    found[name] = np.empty((len(starts), *part.shape[1:]), part.dtype)
                found[name][order[some][which]] = part
    return found


def _follow_batch(
    model: Model,
    starts: Starts,
    request: Request,
    looks: dict[ModuleType, Looks | None],
    days: np.ndarray,
    tables: TableCache | None,
    on_progress: OnProgress,
) -> list[tuple[np.ndarray | slice, Arrays]]:
    """What each watcher gives for the orbits of each epoch, with their places among the starts."""
    wanted = [each for each in looks.values() if each]
    follows_again = any(row.evolutions for row in WATCHERS if row.module in request.watchers)
    first_share = bool(wanted) / (bool(wanted) + follows_again)
    path = None
    if wanted:
        path = _path(model, starts, request.is_flown, wanted, days, tables, part_of(on_progress, 0, first_share))

    found, rest = [], part_of(on_progress, first_share, 1 - first_share)
    for dated, which in starts.by_epoch(model):
        for watcher, own in looks.items():
            seen = _as_seen(path, which, days, own) if path and own else None
            track = Track(dated, starts.take(which), own.days if own else days[:0], seen, tables, rest)
            found.append((which, watcher.watch(track, request)))
    return found


def _path(
    model: Model,
    starts: Starts,
    is_flown: bool,
    wanted: list[Looks],
    days: np.ndarray,
    tables: TableCache | None,
    on_progress: OnProgress,
) -> Evolution | Flight:
    if is_flown:
        ground = next((each.ground for each in wanted if each.ground), None)
        return fly(model, starts, days, ground=ground, on_progress=on_progress)
    floor, is_seen = min(each.floor for each in wanted), any(len(each.days) for each in wanted)
    return evolve(model, starts, days, with_histories=is_seen, floor=floor, tables=tables, on_progress=on_progress)


def _as_seen(path: Evolution | Flight, which: np.ndarray | slice, days: np.ndarray, looks: Looks) -> Evolution | Flight:
    """Some of the orbits, on one watcher's days. It does not see under the surface unless it has asked to."""
    along_days, *others = (values[which] for values in path)
    if len(looks.days) != along_days.shape[1] or not np.array_equal(looks.days, days):
        along_days = along_days[:, days.searchsorted(looks.days)]
    seen = type(path)(along_days, *others)
    if isinstance(seen, Evolution) and looks.floor == np.inf and (seen.stopped > seen.lifetime).any():
        is_over = looks.days > seen.lifetime[:, None]
        return seen._replace(histories=np.where(is_over[..., None], np.nan, seen.histories))
    return seen
