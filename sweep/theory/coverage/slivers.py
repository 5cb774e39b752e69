"""The longest gap anywhere on a circle of latitude, for one craft at a time in view.

It hides in the slivers between neighbouring tracks, which any set of places can miss. So there are no places here. The
circle is cut into *pieces*, each with the day on which it was last seen, and each arc paints the interval that it
sweeps over them. The pieces are kept by sector, so that an arc has few to go through.

An arc counts as seen for its whole step, so a gap comes out short by up to two steps, or by 0.6%.
"""

import math
from typing import NamedTuple

import numpy as np

from sweep.theory.coverage.geometry import ANY_SUN, SHORTEST_GAP, Sensor, circle_at
from sweep.theory.coverage.layout import Box, WorstPlace, circles_about
from sweep.theory.coverage.steps import Steps, Window
from sweep.theory.coverage.swaths import EAST, WEST, Arcs, Reach, find_arcs, find_blocks, lit_interval
from sweep.theory.jit.compiling import compiled, inlined, inner

_ROOM = 16  # pieces in a sector. When it is full, the thinnest is painted over
_MOST_SECTORS = 4096
_AS_LONG, _FEW = 0.97, 0.2  # if so few circles have about the longest gap, a longer one may lie between two
_CLOSER_LOOKS = 3
_LONGEST_STROKE = 0.003  # of the longest gap so far: for so long, the arcs of a pass are painted as one
_START, _SEEN = range(2)


class _Paint(NamedTuple):
    """Longitudes are in sectors, east of the area's west end."""

    pieces: np.ndarray  # by [circle, sector, piece, (_START, _SEEN)]. Each ends where the next starts
    counts: np.ndarray  # by [circle, sector]
    longest: np.ndarray  # by [circle, (days, longitude)]
    west: float  # turns
    in_a_turn: float  # sectors
    spare: np.ndarray  # by [piece, 2]


class Search(NamedTuple):
    steps: Steps
    step: float
    sensor: Sensor
    typical: float  # radius of a footprint
    widest: float

    def longest_gap(self, box: Box, latitudes: np.ndarray) -> WorstPlace:
        """On these circles, and on more between them where that may pay.

        A sliver comes again one revolution later, as far west as the tracks have moved. So a strip of that width has
        them all, and serves to find the worst circle. Only that one is then searched all along.
        """
        is_wide = box.width > 2 * self.steps.track_shift and len(latitudes) > 1
        strip = box._replace(width=self.steps.track_shift) if is_wide else box
        gaps, worst = self._on(strip, latitudes)
        for look in range(_CLOSER_LOOKS):
            if (
                worst.value >= self.steps.formation.life
                or np.mean(gaps > _AS_LONG * worst.value) >= _FEW
                or not worst.value
            ):
                break
            added = circles_about(latitudes, gaps, everywhere=not look)
            more, found = self._on(strip, added)
            latitudes, order = np.unique(np.r_[latitudes, added], return_index=True)
            gaps, worst = np.r_[gaps, more][order], max(worst, found)
        if is_wide and worst.value < self.steps.formation.life:
            return max(worst, self._on(box, np.array([worst.latitude]))[1])
        return worst

    def _on(self, box: Box, latitudes: np.ndarray) -> tuple[np.ndarray, WorstPlace]:
        """The longest gap on each circle, within the box's longitudes; and the longest of all."""
        formation, reach, arcs = (
            self.steps.formation,
            Reach.of(self.steps, self.step, latitudes, box, self.widest),
            None,
        )
        crossings = formation.craft * formation.life * self.steps.mean_rate / math.pi * box.width / math.tau
        sectors = int(
            min(max(min(box.width / (3 * self.typical), crossings / 2), 2 + 6 * box.width / math.tau), _MOST_SECTORS)
        )
        pieces, counts = np.empty((len(latitudes), sectors, _ROOM, 2)), np.ones((len(latitudes), sectors), np.int32)
        pieces[:, :, 0, _START], pieces[:, :, 0, _SEEN] = np.arange(sectors), 0
        longest, spare = np.zeros((len(latitudes), 2)), np.empty((_ROOM + 2, 2))
        paint = _Paint(pieces, counts, longest, box.west / math.tau, sectors * math.tau / box.width, spare)
        for window in self.steps.windows(self.step):
            arcs = arcs or Arcs.for_window(window)
            shape = box.height, formation.surface, formation.flattening
            _paint_window(paint, arcs, window, latitudes, reach, shape, self.sensor)
        gaps = np.where(longest[:, 0] > SHORTEST_GAP, longest[:, 0], 0)
        k = gaps.argmax()
        return gaps, WorstPlace(
            float(gaps[k]), float(latitudes[k]), box.west + box.width * float(longest[k, 1]) / sectors
        )


@compiled
def _paint_window(
    paint: _Paint,
    arcs: Arcs,
    window: Window,
    latitudes: np.ndarray,
    reach: Reach,
    shape: tuple[float, float, float],
    sensor: Sensor,
) -> None:
    blocks = find_blocks(arcs, window, reach)
    for k in range(len(latitudes)):
        circle = circle_at(latitudes[k], *shape)
        count, arc = find_arcs(arcs, blocks, window, circle, sensor, reach, k), 0
        while arc < count:
            most_steps = _LONGEST_STROKE * paint.longest[k, 0] / window.step if sensor.sin_sun == ANY_SUN else 1
            first, west, east, arc = _joined(arcs, arc, count, most_steps)
            begin, end = (window.first + first) * window.step, (window.first + arcs.step[arc - 1] + 1) * window.step
            if not (west < east and _meets_the_box(paint, west, east)):
                continue
            dawn, dusk = lit_interval(window.sun, first, circle, sensor)
            if dusk == np.inf:
                _paint_interval(paint, k, west, east, begin, end)
            elif dawn < dusk:
                for turn in range(math.ceil(west - dusk), math.floor(east - dawn) + 1):
                    _paint_interval(paint, k, max(west, dawn + turn), min(east, dusk + turn), begin, end)
        if (window.first + window.length + 1e-6) * window.step >= window.life:  # the wait at the end is a gap too
            _paint_interval(paint, k, paint.west, paint.west + 1, window.life, window.life)


@inlined
def _joined(arcs: Arcs, arc: int, count: int, most_steps: float) -> tuple[int, float, float, int]:
    """One stroke, from this arc and those of its pass that follow: its first step, its ends, and the next arc."""
    first, craft, west, east = arcs.step[arc], arcs.craft[arc], arcs.columns[WEST, arc], arcs.columns[EAST, arc]
    for later in range(arc + 1, count):
        low, high, steps = arcs.columns[WEST, later], arcs.columns[EAST, later], later - arc
        if not (arcs.craft[later] == craft and arcs.step[later] == first + steps < first + most_steps - 1):
            return first, west, east, later
        if not (low <= east and high >= west and low < high and west < east):
            return first, west, east, later
        west, east = min(west, low), max(east, high)
    return first, west, east, count


@inlined
def _meets_the_box(paint: _Paint, west: float, east: float) -> bool:
    low = west - paint.west - math.floor(west - paint.west)
    return bool(low * paint.in_a_turn < paint.counts.shape[1] or low + east - west > 1)


@inlined
def _paint_interval(paint: _Paint, circle: int, west: float, east: float, begin: float, end: float) -> None:
    """Between two longitudes in turns, which was seen between two days."""
    low = west - paint.west
    low -= math.floor(low)
    for turn in range(2):  # east of the area's west end, and then past it again
        first, last = (low - turn) * paint.in_a_turn, (low - turn + (east - west)) * paint.in_a_turn
        for sector in range(max(math.floor(first), 0), min(math.ceil(last), paint.counts.shape[1])):
            _paint_sector(paint, circle, sector, max(first, sector), min(last, sector + 1.0), begin, end)


@inlined
def _paint_sector(paint: _Paint, circle: int, sector: int, west: float, east: float, begin: float, end: float) -> None:
    pieces, count = paint.pieces[circle, sector], paint.counts[circle, sector]
    spare, kept, is_placed = paint.spare, 0, False
    for k in range(count):
        start, seen = pieces[k, _START], pieces[k, _SEEN]
        stop = pieces[k + 1, _START] if k + 1 < count else sector + 1.0
        if start < west:
            spare[kept, _START], spare[kept, _SEEN], kept = start, seen, kept + 1
        if start < east and stop > west:
            if begin - seen > paint.longest[circle, 0]:
                paint.longest[circle, 0] = begin - seen
                paint.longest[circle, 1] = 0.5 * (max(start, west) + min(stop, east))
            if not is_placed:
                spare[kept, _START], spare[kept, _SEEN], kept, is_placed = west, end, kept + 1, True
        if stop > east:
            spare[kept, _START], spare[kept, _SEEN], kept = max(start, east), seen, kept + 1
    while kept > _ROOM:
        kept = _without_thinnest(spare, kept)
    for k in range(kept):
        pieces[k, _START], pieces[k, _SEEN] = spare[k, _START], spare[k, _SEEN]
    paint.counts[circle, sector] = kept


@inner
def _without_thinnest(pieces: np.ndarray, count: int) -> int:
    """Join the two neighbours that are the thinnest together, as seen on the later of their days. Returns the count."""
    first = 0
    for k in range(1, count - 2):
        if pieces[k + 2, _START] - pieces[k, _START] < pieces[first + 2, _START] - pieces[first, _START]:
            first = k
    pieces[first, _SEEN] = max(pieces[first, _SEEN], pieces[first + 1, _SEEN])
    for k in range(first + 1, count - 1):
        pieces[k, _START], pieces[k, _SEEN] = pieces[k + 1, _START], pieces[k + 1, _SEEN]
    return count - 1
