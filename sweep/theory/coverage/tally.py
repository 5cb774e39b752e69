"""The time served and the gaps at many places, added up a window at a time, so that memory stays the same."""

import math
from typing import NamedTuple

import numpy as np

from sweep.theory.coverage.geometry import ANY_SUN, SHORTEST_GAP, Circle, Formation, Sensor, circle_at
from sweep.theory.coverage.layout import Places
from sweep.theory.coverage.steps import Steps, Window
from sweep.theory.coverage.swaths import (
    EAST,
    RISES,
    SETS,
    WEST,
    Arcs,
    Pairs,
    Reach,
    find_arcs,
    find_blocks,
    find_shares,
    shares_in_daylight,
)
from sweep.theory.jit.compiling import compiled, inlined, inner

_FIRST_ROOM = 2**14  # accesses to one circle in one window. It doubles whenever that is too few
_PAIRS_AT_ONCE = 512  # about. So many stay in the processor's nearest cache
_USUAL_PLACES = 3  # that an arc sweeps, at most. A loop of one length is quicker than one whose end is a surprise


class Tally(NamedTuple):
    """By [place], in days."""

    served: np.ndarray
    last_served: np.ndarray  # the day on which it last was
    longest_gap: np.ndarray
    gaps: np.ndarray  # how many
    lost: np.ndarray  # by [circle, craft]: the mean time for which its places would not be served without that craft

    @classmethod
    def empty(cls, places: Places, formation: Formation) -> "Tally":
        served, last_served, longest_gap, gaps = np.zeros((4, len(places.weights)))
        return cls(served, last_served, longest_gap, gaps, np.zeros((len(places.latitudes), formation.craft)))

    def mean_gaps(self, life: float) -> np.ndarray:
        return self.unserved(life) / np.maximum(self.gaps, 1)

    def unserved(self, life: float) -> np.ndarray:
        """Without the round-off of a long sum, so that it is just 0 where there is no gap."""
        return np.where(self.gaps > 0, life - self.served, 0)

    def end_at(self, life: float) -> None:
        """The wait at the end is a gap too."""
        waits = np.where(life - self.last_served > SHORTEST_GAP, life - self.last_served, 0)
        np.maximum(self.longest_gap, waits, out=self.longest_gap)
        self.gaps[waits > 0] += 1


class _Found(NamedTuple):
    """Room for the accesses to one circle in one window. Each place has a chain of its own."""

    craft: np.ndarray  # by [access], as are the next three
    begin: np.ndarray
    end: np.ndarray
    earlier: np.ndarray  # the access before it in its chain, or −1
    latest: np.ndarray  # by [place of the circle]: its chain's last, or −1
    of_craft: np.ndarray  # by [craft, place of the circle]: the last between those two. It may be out of date
    place: np.ndarray  # by [access], to tell that
    in_order: np.ndarray  # room for one chain
    in_view: np.ndarray  # room for the accesses that are going on at once
    pairs: Pairs

    @classmethod
    def with_room(cls, room: int, places: Places, craft: int) -> "_Found":
        widest = int(np.diff(places.first).max())
        crafts, earlier, place, in_order, in_view = np.empty((5, room), np.int32)
        latest, of_craft = np.empty(widest, np.int32), np.zeros((craft, widest), np.int32)
        begin, end, pairs = np.empty(room), np.empty(room), Pairs.with_room(_PAIRS_AT_ONCE + _USUAL_PLACES + widest)
        return cls(crafts, begin, end, earlier, latest, of_craft, place, in_order, in_view, pairs)


def tally_of(steps: Steps, step: float, places: Places, sensor: Sensor, needed: int, reach: Reach) -> Tally:
    """Over the whole life."""
    formation, arcs = steps.formation, None
    tally, found = Tally.empty(places, formation), _Found.with_room(_FIRST_ROOM, places, formation.craft)
    longitudes = places.coordinates[1]
    directions, shape = np.c_[np.cos(longitudes), np.sin(longitudes)], (formation.surface, formation.flattening)
    for window in steps.windows(step):
        arcs, done = arcs or Arcs.for_window(window), 0
        scene = window, places, directions, reach, shape, sensor, needed
        while (done := _add_window(tally, found, arcs, *scene, done)) < len(places.latitudes):
            found = _Found.with_room(2 * len(found.craft), places, formation.craft)
    tally.end_at(formation.life)
    if formation.craft == 1:
        tally.lost[:, 0] = places.by_circle(tally.served)
    return tally


@compiled
def _add_window(
    tally: Tally,
    found: _Found,
    arcs: Arcs,
    window: Window,
    places: Places,
    directions: np.ndarray,
    reach: Reach,
    shape: tuple[float, float],
    sensor: Sensor,
    needed: int,
    first_circle: int,
) -> int:
    """From this circle on. Returns the first for which there was no room, or else the number of circles."""
    blocks, is_alone = find_blocks(arcs, window, reach), window.places.shape[1] == needed == 1
    for k in range(first_circle, len(places.latitudes)):
        circle = circle_at(places.latitudes[k], places.box.height, *shape)
        count = find_arcs(arcs, blocks, window, circle, sensor, reach, k)
        first, last = places.first[k], places.first[k + 1]
        row = circle, directions[first:last], first, places.box.west / math.tau, places.spacing[k]
        if not _find_accesses(tally, found, arcs, count, window, row, sensor, is_alone):
            return k
        for place in range(first, last if count and not is_alone else first):
            _add_chain(tally, k, place, places.weights[place], found, found.latest[place - first], needed)
    return len(places.latitudes)


_Row = tuple[Circle, np.ndarray, int, float, float]
"""A circle, its places' directions, the first one's number; and in turns, that one's longitude and their spacing."""


@inlined
def _find_accesses(
    tally: Tally, found: _Found, arcs: Arcs, arc_count: int, window: Window, row: _Row, sensor: Sensor, is_alone: bool
) -> bool:
    """Whether there was room. Those of a craft that `is_alone` come in order, and go straight into the tally."""
    circle, directions, first_place, _, _ = row
    pairs, count, next_arc = found.pairs, 0, 0
    for place in range(len(directions) if arc_count and not is_alone else 0):
        found.latest[place] = -1
    while next_arc < arc_count:
        next_arc, pair_count = _find_pairs(pairs, arcs.columns, next_arc, arc_count, row)
        if count + pair_count > len(found.craft) and not is_alone:
            return False
        find_shares(pairs, pair_count, arcs.columns, circle, directions)
        for pair in range(pair_count):
            craft, step, place = arcs.craft[pairs.arc[pair]], arcs.step[pairs.arc[pair]], pairs.place[pair]
            rises, sets = pairs.columns[RISES, pair], pairs.columns[SETS, pair]
            if sensor.sin_sun != ANY_SUN:
                up = circle.cos * directions[place, 0], circle.cos * directions[place, 1], circle.sin
                dawn, dusk = shares_in_daylight(window.sun, step, up, sensor)
                rises, sets = max(rises, dawn), min(sets, dusk)
            begin = (window.first + step + rises) * window.step
            end = min((window.first + step + sets) * window.step, window.life)
            if begin < end and is_alone:
                serve(tally, first_place + place, begin, end)
            elif begin < end:
                count = _noted(found, count, craft, place, begin, end)
    return True


@inlined
def _find_pairs(pairs: Pairs, columns: np.ndarray, arc: int, arc_count: int, row: _Row) -> tuple[int, int]:
    """Pair each arc from this one on with the places that it sweeps. Returns the next arc, and the number of pairs."""
    _, directions, _, west, spacing = row
    width, count, in_a_turn = len(directions), 0, 1 / spacing
    while arc < arc_count and count < _PAIRS_AT_ONCE:
        low, length = columns[WEST, arc] - west, columns[EAST, arc] - columns[WEST, arc]
        if length >= 0:
            low -= math.floor(low)
            start = min(math.ceil(low * in_a_turn), width)
            eastward = max(min(math.floor((low + length) * in_a_turn) + 1, width) - start, 0)
            past_the_first = max(min(math.floor((low + length - 1) * in_a_turn) + 1, start), 0)
            for k in range(max(eastward + past_the_first, _USUAL_PLACES)):  # those that are not counted do no harm
                pairs.arc[count + k], pairs.place[count + k] = arc, start + k if k < eastward else k - eastward
            count += eastward + past_the_first
        arc += 1
    return arc, count


@inlined
def _noted(found: _Found, count: int, craft: int, place: int, begin: float, end: float) -> int:
    """The count with this access, which may only carry on that of the last step."""
    last = found.of_craft[craft, place]
    if last < count and found.end[last] == begin and found.place[last] == place and found.craft[last] == craft:
        found.end[last] = end
        return count
    found.craft[count], found.place[count], found.begin[count], found.end[count] = craft, place, begin, end
    found.earlier[count] = found.latest[place]
    found.latest[place] = found.of_craft[craft, place] = count
    return count + 1


@inlined
def _add_chain(tally: Tally, circle: int, place: int, weight: float, found: _Found, latest: int, needed: int) -> None:
    """Go through one place's rises and sets in the order of time, with a list of the accesses that are going on."""
    waiting, in_view, day = 0, 0, 0.0
    while latest >= 0:
        waiting, latest = _pushed(found.in_order, waiting, latest, found.begin), found.earlier[latest]
    while waiting or in_view:
        rise = found.begin[found.in_order[waiting - 1]] if waiting else np.inf
        setting = found.end[found.in_view[in_view - 1]] if in_view else np.inf
        until = min(rise, setting)
        if in_view >= needed and until > day:
            serve(tally, place, day, until)
            for k in range(in_view if in_view == needed else 0):
                tally.lost[circle, found.craft[found.in_view[k]]] += weight * (until - day)
        day = until
        if rise <= setting:
            waiting -= 1
            in_view = _pushed(found.in_view, in_view, found.in_order[waiting], found.end)
        else:
            in_view -= 1


@inner
def _pushed(stack: np.ndarray, size: int, access: int, days: np.ndarray) -> int:
    """Put an access into a stack that has the earliest of these days on top. Returns its new size."""
    k = size
    while k and days[stack[k - 1]] < days[access]:
        stack[k] = stack[k - 1]
        k -= 1
    stack[k] = access
    return size + 1


@inlined
def serve(tally: Tally, place: int, begin: float, end: float) -> None:
    """Count a time for which a place is served, which comes after all that have been counted."""
    gap = begin - tally.last_served[place]
    tally.gaps[place] += gap > SHORTEST_GAP
    tally.longest_gap[place] = max(tally.longest_gap[place], gap * (gap > SHORTEST_GAP))
    tally.served[place] += end - begin
    tally.last_served[place] = end
