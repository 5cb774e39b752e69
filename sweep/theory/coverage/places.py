"""One place: its passes, and the times at which it is served. A site is such a place, and so is an area of no size."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sweep.inputs.site import Site
from sweep.inputs.viewing import Viewing
from sweep.reporting.shares import OnProgress
from sweep.theory.coverage.dilution import Needs
from sweep.theory.coverage.geometry import SHORTEST_GAP, Formation, Sensor, circle_at
from sweep.theory.coverage.horizons import listed_skyline, terrain_skyline
from sweep.theory.coverage.instants import Scene, served_in
from sweep.theory.coverage.sightlines import SITE, Accesses, Sight, access_intervals
from sweep.theory.coverage.steps import Steps, Window

_DAYS_AT_ONCE = 4000  # of all the craft together, between checks for Ctrl-C
_LOOK = np.radians(0.1)  # that a craft goes between two tests of a DOP
_MOST_LOOKS = 500_000  # in a life, beyond which that grows to five times as far


def sight_at(formation: Formation, keys: Viewing, latitude: float, longitude: float, kind: int = SITE) -> Sight:
    """Of a place with a smooth horizon. Its coordinates are in radians."""
    circle = circle_at(latitude, keys.height, formation.surface, formation.flattening)
    return Sight(
        kind, formation.surface, spin=formation.spin, circle=circle, longitude=longitude, sensor=Sensor.of(keys)
    )


def sight_of(formation: Formation, site: Site, kind: int = SITE) -> Sight:
    latitude, longitude = np.radians([site.latitude, site.longitude]).tolist()
    sight = sight_at(formation, site, latitude, longitude, kind)
    if site.is_on_terrain:
        radius, skyline = terrain_skyline(latitude, longitude, site.height)
        sight = sight._replace(circle=sight.circle._replace(radius=radius))
    elif site.horizon:
        skyline = listed_skyline(np.array(site.skyline))
    else:
        return sight
    return sight._replace(skyline=skyline, lowest=float(skyline.min()), highest=float(skyline.max()))


def passes_of(formation: Formation, sight: Sight, on_progress: OnProgress) -> Accesses:
    """Through the whole life. Those of one craft are together, and in order."""
    parts, paths = [Accesses(np.empty(0, int), np.empty(0), np.empty(0))], []
    for orbit, table in enumerate(formation.orbits):
        craft = np.flatnonzero(formation.orbit_of == orbit)
        paths.append((table, formation.sky, craft, formation.ahead[craft], min(formation.life, formation.ends[orbit])))
    for number, each in enumerate(formation.plotted, len(formation.ahead)):
        paths.append((*each, np.array([number]), np.zeros(1), formation.life))
    for table, sky, craft, ahead, life in paths:
        for first, last in pairwise(np.r_[0 : life : _DAYS_AT_ONCE / len(craft), life]):
            on_progress(0)
            some = access_intervals(sight, table, sky, ahead, first, last)
            parts.append(some._replace(craft=craft[some.craft]))
    craft, begin, end = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(craft, kind="stable")
    craft, begin, end = craft[order], begin[order], end[order]
    carries_on = np.flatnonzero((craft[1:] == craft[:-1]) & (begin[1:] == end[:-1]))  # from one part to the next
    return Accesses(np.delete(craft, carries_on), np.delete(begin, carries_on + 1), np.delete(end, carries_on))


class Service(NamedTuple):
    """Of one place, by a formation."""

    sight: Sight
    keys: Viewing
    passes: Accesses
    served: np.ndarray  # days, by [interval, (begin, end)]

    @classmethod
    def of(cls, steps: Steps, sight: Sight, keys: Viewing, passes: Accesses | None = None) -> "Service":
        """From these passes, or else from all."""
        passes = passes_of(steps.formation, sight, steps.pause) if passes is None else passes
        if not keys.dops:
            return cls(sight, keys, passes, with_enough(passes.begin, passes.end, keys.needed))
        return cls(sight, keys, passes, served_within_dops(steps, sight, keys, passes, np.empty((0, 0))))


def any_served(services: Sequence[Service]) -> np.ndarray:
    if len(services) == 1:
        return services[0].served
    begin, end = np.concatenate([each.served for each in services]).T
    return with_enough(begin, end, 1)


def served_within_dops(steps: Steps, sight: Sight, keys: Viewing, passes: Accesses, lost: np.ndarray) -> np.ndarray:
    """They are tested at even instants, for the craft that are then in a pass. `lost` is that of instants.py."""
    life, direction = steps.formation.life, np.array([[np.cos(sight.longitude), np.sin(sight.longitude)]])
    scene = Scene(np.array([sight.circle]), np.arange(2), direction, np.ones(1), Sensor(0.0, -1.0), Needs.of(keys))
    step = steps.even_step(max(steps.longest_look(_LOOK), min(life / _MOST_LOOKS, steps.longest_look(5 * _LOOK))))
    windows = (_in_passes(window, passes) for window in steps.windows(step, of_arcs=False))
    changes, was_served = [], False
    for window, bits in served_in(windows, scene, lost):
        is_served = np.unpackbits(bits.astype("<u2").view(np.uint8), bitorder="little")[: window.length].astype(bool)
        changes.append((window.first + np.flatnonzero(np.diff(is_served, prepend=was_served))) * window.step)
        was_served = is_served[-1]
    return np.concatenate([*changes, [life] if was_served else []]).reshape(-1, 2)


def _in_passes(window: Window, passes: Accesses) -> Window:
    """With each craft only while it is in one."""
    instants = window.places.shape[2]
    first, last = window.first * window.step, (window.first + instants) * window.step
    near = np.flatnonzero((passes.end > first) & (passes.begin < last))
    edges = np.zeros((window.places.shape[1], instants + 1), np.int8)
    for days, sign in ((passes.begin, 1), (passes.end, -1)):
        at = np.clip(np.rint((days[near] - first) / window.step), 0, instants).astype(int)
        np.add.at(edges, (passes.craft[near], at), sign)
    return window._replace(places=np.where(edges.cumsum(axis=1)[:, :-1] > 0, window.places, 0))


def with_enough(begin: np.ndarray, end: np.ndarray, needed: int) -> np.ndarray:
    """By [interval, (begin, end)]: the times for which that many of these intervals overlap."""
    days = np.concatenate([begin, end])
    order = np.argsort(days, kind="stable")
    at_once = np.cumsum(np.where(order < len(begin), 1, -1))
    return days[order][np.diff(at_once >= needed, prepend=False)].reshape(-1, 2)


def gaps_between(served: np.ndarray, life: float) -> np.ndarray:
    """Likewise, with the wait at each end. Either of those may have no length."""
    return np.r_[0, served.ravel(), life].reshape(-1, 2)


def share_of(served: np.ndarray, life: float) -> float:
    """It is just 1 if there is no gap."""
    return max(1 - float(np.diff(gaps_between(served, life)).sum()) / life, 0) if len(served) else 0.0


def longest_gap(served: np.ndarray, life: float) -> float:
    return float(np.diff(gaps_between(served, life)).max())


def mean_gap(served: np.ndarray, life: float) -> float:
    lengths = np.diff(gaps_between(served, life))
    return float(lengths.sum() / max((lengths > SHORTEST_GAP).sum(), 1))


def served_until(served: np.ndarray, days: np.ndarray) -> np.ndarray:
    """The time served from day 0 to each of these."""
    if not len(served):
        return np.zeros(days.shape)
    return np.interp(days, served.ravel(), np.repeat(np.r_[0, np.cumsum(np.diff(served))], 2)[1:-1])


def worst_day(served: np.ndarray, life: float) -> float:
    """The least share of any 24 hours. Those start where a service ends, or end where one starts."""
    length = min(1.0, life)
    starts = np.clip(np.r_[0, served[:, 1], served[:, 0] - length, life], 0, life - length)
    least = (served_until(served, starts + length) - served_until(served, starts)).min() / length
    return float(np.clip(round(least, 10), 0, 1))
