"""All the craft of a formation at the same instants, in the body's own axes, a window of instants at a time."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sweep.reporting.shares import OnProgress
from sweep.theory.coverage.geometry import (
    DAY,
    FIRST_AXIS,
    LONGITUDE,
    SECOND_AXIS,
    SUN,
    A,
    Formation,
    H,
    K,
    between,
    direction,
    vector_between,
)
from sweep.theory.jit.compiling import compiled, inner
from sweep.theory.jit.lanes import LANES, SINGLE_LANES, Lanes, load, spread, sqrt, store
from sweep.theory.jit.vectors import Vector, cos_sin_of_turns, scaled, unit

X, Y, Z, LOWER, HIGHER = range(5)
"""A craft's place in km; and the sine of its latitude at whichever end of the next step that is lower, or higher."""

MOST_TURN = math.radians(12)
"""Of a craft about the body, in one step."""

_MOST_STEPS = 2**14  # between two rows of the ephemeris
_AT_ONCE = 16384  # steps of all the craft together. So many stay in the processor's cache
_MOST_KEPT = 2**19  # likewise, for the windows that are kept to be used again
_SAME_TILT = math.radians(0.2)
_MANY_TURNS = 10
_KEPLER_TOLERANCE = 1e-7  # radians
_IRRATIONAL = np.array([0.7548776662466927, 0.5698402909980532])  # their multiples fill a square evenly (Roberts's R₂)


class Window(NamedTuple):
    """`length` steps, of which the first starts on day `first` × `step`. A craft that has ended is NaN."""

    places: np.ndarray  # by [(X, Y, Z, LOWER, HIGHER), craft, instant]. Only windows of arcs have the last two
    sun: np.ndarray  # by [(X, Y, Z), instant]: its direction, if the formation has a sky
    first: int
    length: int
    step: float  # days
    life: float  # the last step may pass it


class Steps:
    """The windows of a formation. Those of a short span are kept, and serve every sensor that needs such steps."""

    def __init__(self, formation: Formation, on_progress: OnProgress) -> None:
        self.formation, self.on_progress = formation, on_progress
        self._kept: dict[tuple[int, bool], list[Window]] = {}
        self._rounds = 0
        self._row_days = float(formation.days[1])
        self._rows = formation.orbits[:, : int(formation.life / self._row_days) + 2]
        tables = [*self._rows, *(each.table for each in formation.plotted)]
        lowest, highest, rates, top_rates, e = np.transpose([_extremes(table) for table in tables])
        self.lowest, self.highest = float(lowest.min()), float(highest.max())  # km from the centre
        self.mean_rate, self.top_rate = float(rates.max()), float(top_rates.max())  # rad/day; the second at periapsis
        self._e = float(e.max())

    @cached_property
    def _tops(self) -> np.ndarray:
        """By [orbit, row]: the farthest from the equator that its track goes."""
        return np.arcsin(np.minimum(np.hypot(self._rows[..., FIRST_AXIS + 2], self._rows[..., SECOND_AXIS + 2]), 1))

    @cached_property
    def highest_latitude(self) -> float:
        return math.pi / 2 if self.formation.plotted else float(self._tops.max())

    @cached_property
    def turning_latitudes(self) -> np.ndarray:
        """Those about which the tracks turn back, if they are few."""
        plotted = [
            np.arcsin(abs(_on_plot(x.table, x.table[:, DAY])[Z] / x.table[:, A]).max()) for x in self.formation.plotted
        ]
        tops = np.sort(np.r_[self._tops.mean(axis=1), plotted])
        tops = tops[np.diff(tops, prepend=-1) > _SAME_TILT]
        return tops if len(tops) <= 3 else tops[:0]

    @cached_property
    def track_shift(self) -> float:
        """The longitude by which all the tracks move west in a revolution, if they do so alike for many turns of the
        body; or else a whole turn."""
        formation = self.formation
        rates = np.ptp(self._rows[..., LONGITUDE], axis=1)
        if formation.plotted or np.ptp(rates) > 1e-4 * rates.max() or np.isfinite(formation.ends).any():
            return math.tau
        is_long = formation.life * abs(formation.spin) > _MANY_TURNS * math.tau
        return math.tau * min(1.05 * abs(formation.spin) / self.mean_rate, 1) if is_long else math.tau

    def longest_arc(self, error: float) -> float:
        """In days, so that a great circle run evenly stays within this angle of the ground track.

        A chord misses a curve by an eighth of the acceleration times the step squared. That is the Coriolis and
        centrifugal ones of the turning body, and the craft's change of pace on its ellipse.
        """
        spin, rate = abs(self.formation.spin), self.top_rate
        acceleration = 2 * spin * rate + spin**2 / 2 + 2 * self._e * rate**2
        return min(math.sqrt(8 * error / acceleration), MOST_TURN / (rate + spin))

    def longest_look(self, angle: float) -> float:
        """In days, between instants: the craft go about this far. They hurry through periapsis, where few see them."""
        return angle / max(self.mean_rate, self.top_rate / 8, abs(self.formation.spin))

    def even_step(self, longest: float) -> float:
        """One that fits the rows and the lanes. There are four to an octave, so that like sensors share theirs."""
        blocks = 2 ** (math.ceil(4 * math.log2(max(self._row_days / longest / LANES, 1)) - 1e-9) / 4)
        return self._row_days / min(LANES * math.ceil(blocks - 1e-9), _MOST_STEPS)

    def windows(self, step: float, *, of_arcs: bool = True) -> Iterator[Window]:
        """Through the whole life. Those of arcs have both ends of each step, and the others have its middle."""
        in_a_row, total = round(self._row_days / step), math.ceil(self.formation.life / step - 1e-9)
        is_kept = total * self.formation.craft <= _MOST_KEPT and self._rounds > 0  # new memory costs as much as a round
        kept = self._kept.setdefault((in_a_row, of_arcs), []) if is_kept else []
        for index, (first, length) in enumerate(self._runs(total)):
            if index < len(kept):
                yield kept[index]
                continue
            instants = first + np.arange(SINGLE_LANES * (length // SINGLE_LANES + 1)) + (0 if of_arcs else 0.5)
            places, sun = self._at(instants / in_a_row, of_arcs=of_arcs)
            window = Window(places, sun, first, length, self._row_days / in_a_row, self.formation.life)
            if is_kept:
                kept.append(window)
            yield window

    def samples(self, count: int) -> Iterator[Window]:
        """Windows of so many instants in all, spread over a long life so that they keep step with no orbit.

        Each stands for an equal part of the life. Their order within that means nothing.
        """
        life = self.formation.life
        for first, length in self._runs(count):
            blocks = (first + np.arange(0, length, LANES)) // LANES
            which, offset = np.outer(_IRRATIONAL, blocks + 1) % 1
            rows = np.floor((blocks + which) / (count // LANES) * math.floor(life / self._row_days))
            places, sun = self._at(
                (rows[:, None] + (np.arange(LANES) + offset[:, None]) / LANES).ravel(), of_arcs=False
            )
            yield Window(places, sun, first, length, life / count, life)

    def pause(self, _share: float) -> None:
        """For Ctrl-C, in other work on the formation."""
        self.on_progress(1 - 0.75**self._rounds)

    def _runs(self, total: int) -> Iterator[tuple[int, int]]:
        """The first step and the length of each window. Ctrl-C can come between two.

        Nobody knows yet how often the life will be gone through, so each time is taken as a share of what is left.
        """
        self._rounds += 1
        length = SINGLE_LANES * max(_AT_ONCE // (SINGLE_LANES * self.formation.craft), 2)
        for first in range(0, total, length):
            self.on_progress(1 - 0.75 ** (self._rounds - 1 + first / total))
            yield first, min(length, total - first)

    def _at(self, rows: np.ndarray, *, of_arcs: bool) -> tuple[np.ndarray, np.ndarray]:
        """A window's places and Sun, at so many rows from day 0. Each block of lanes lies between two rows."""
        formation, days = self.formation, rows * self._row_days
        places, sun = np.empty((5 if of_arcs else 3, formation.craft, len(rows))), np.zeros((3, len(rows)))
        _fill(places, sun, formation._replace(plotted=()), rows, self._newton_steps)
        for craft, each in enumerate(formation.plotted, len(formation.ahead)):
            x, y, places[Z, craft] = _on_plot(each.table, days)
            turned = (x + 1j * y) * np.exp(-1j * formation.spin * days)
            places[X, craft], places[Y, craft] = turned.real, turned.imag
        ends = formation.ends[formation.orbit_of]
        for craft in np.flatnonzero(ends < min(days[-1], formation.life)).tolist():
            places[:, craft, days > ends[craft]] = np.nan
        if of_arcs:
            _fill_latitudes(places)
        return places, sun

    @cached_property
    def _newton_steps(self) -> int:
        return _newton_steps(self._rows)


def _extremes(table: np.ndarray) -> tuple[float, float, float, float, float]:
    """Of one orbit: its least and greatest distance, its mean rate and that at periapsis, and its eccentricity."""
    e, rates = np.hypot(table[:, K], table[:, H]), np.diff(table[:, LONGITUDE]) / np.diff(table[:, DAY])
    lowest, highest = (table[:, A] * (1 - e)).min(), (table[:, A] * (1 + e)).max()
    mean_rate = np.ptp(table[:, LONGITUDE]) / np.ptp(table[:, DAY])
    top_rate = rates.max() * math.sqrt((1 + e.max()) / (1 - e.max()) ** 3)
    return lowest, highest, mean_rate, top_rate, e.max() or (highest - lowest) / (highest + lowest)


def _newton_steps(orbits: np.ndarray) -> int:
    """How many settle Kepler's equation from the mean anomaly. Each squares the error, times e / 2(1 − e) at most."""
    if (e := np.hypot(orbits[..., K], orbits[..., H]).max(initial=0)) > 0.6:
        return 7 if e < 0.9 else 14
    error, count = e, 0
    while error > _KEPLER_TOLERANCE:
        error, count = error**2 * e / (2 - 2 * e), count + 1
    return count


def _on_plot(table: np.ndarray, days: np.ndarray) -> np.ndarray:
    """By [3, instant], for a craft that is `Plotted`."""
    first, last = np.clip(table[:, DAY].searchsorted([days.min(), days.max()]) + np.array([-1, 1]), 0, len(table))
    rows = table[first:last]
    cos, sin = np.cos(rows[:, LONGITUDE]), np.sin(rows[:, LONGITUDE])
    toward = cos * rows[:, FIRST_AXIS : FIRST_AXIS + 3].T + sin * rows[:, SECOND_AXIS : SECOND_AXIS + 3].T
    *toward, r = (np.interp(days, rows[:, DAY], column) for column in (*toward, rows[:, A]))
    return r * np.array(toward) / np.linalg.norm(toward, axis=0)


@compiled
def _fill(places: np.ndarray, sun: np.ndarray, formation: Formation, rows: np.ndarray, newton_steps: int) -> None:
    craft_count, blocks = places.shape[1], len(rows) // LANES
    for block in range(blocks):
        row = min(int(rows[block * LANES] + 1e-9), len(formation.days) - 2)
        share = load(rows, block) - float(row)
        turn = cos_sin_of_turns(load(rows, block) * (formation.days[1] * formation.spin / (2 * np.pi)))
        for craft in range(len(formation.ahead)):
            orbit = formation.orbits[formation.orbit_of[craft]]
            place = _on_the_body(turn, _on_ellipse(orbit, row, share, formation.ahead[craft], newton_steps))
            for axis in range(3):
                store(places, (axis * craft_count + craft) * blocks + block, place[axis])
        if len(formation.sky):
            toward = unit(_on_the_body(turn, vector_between(formation.sky, row, share, SUN)))
            for axis in range(3):
                store(sun, axis * blocks + block, toward[axis])


@compiled
def _fill_latitudes(places: np.ndarray) -> None:
    for craft in range(places.shape[1]):
        x, y, z = places[X, craft], places[Y, craft], places[Z, craft]
        lower, higher = places[LOWER, craft], places[HIGHER, craft]
        for k in range(len(x)):
            lower[k] = higher[k] = z[k] / math.sqrt(x[k] * x[k] + y[k] * y[k] + z[k] * z[k])
        for k in range(len(x) - 1):
            lower[k], higher[k] = min(lower[k], lower[k + 1]), max(lower[k], lower[k + 1])


def places_on(formation: Formation, craft: np.ndarray, days: np.ndarray) -> np.ndarray:
    """By [3, instant], in the ephemeris's own axes: where each of these craft is on its own day."""
    found, is_on_an_orbit = np.empty((3, len(days))), craft < len(formation.ahead)
    own = craft[is_on_an_orbit], days[is_on_an_orbit], _newton_steps(formation.orbits)
    found[:, is_on_an_orbit] = _places_on(formation._replace(plotted=()), *own)
    for number, each in enumerate(formation.plotted, len(formation.ahead)):
        if (is_this := craft == number).any():
            found[:, is_this] = _on_plot(each.table, days[is_this])
    return found


@compiled
def _places_on(formation: Formation, craft: np.ndarray, days: np.ndarray, newton_steps: int) -> np.ndarray:
    found, lanes = np.empty((3, len(days))), np.empty((1, LANES))
    for k in range(len(days)):
        orbit = formation.orbits[formation.orbit_of[craft[k]]]
        rows = days[k] / formation.days[1]
        row = min(int(rows), len(orbit) - 2)
        place = _on_ellipse(orbit, row, spread(rows - row), formation.ahead[craft[k]], newton_steps)
        for axis in range(3):
            store(lanes, 0, place[axis])
            found[axis, k] = lanes[0, 0]
    return found


@inner
def _on_ellipse(orbit: np.ndarray, row: int, share: Lanes, ahead: float, newton_steps: int) -> Vector:
    """By Newton's method, for the eccentric longitude of this time."""
    longitude = between(orbit, row, share, LONGITUDE) + ahead
    k, h, angle = between(orbit, row, share, K), between(orbit, row, share, H), longitude
    cos, sin = cos_sin_of_turns(angle * (0.5 / np.pi))
    for _ in range(newton_steps):
        change = (longitude - angle + k * sin - h * cos) / (1.0 - k * cos - h * sin)
        angle = angle + change / sqrt(1.0 + change * change)  # under a radian, so that it cannot run away
        cos, sin = cos_sin_of_turns(angle * (0.5 / np.pi))
    r = between(orbit, row, share, A) * (1.0 - k * cos - h * sin)
    return scaled(r, direction(orbit, row, share, k, h, cos, sin))


@inner
def _on_the_body(turn: tuple[Lanes, Lanes], v: Vector) -> Vector:
    cos, sin = turn
    return cos * v[0] + sin * v[1], cos * v[1] - sin * v[0], v[2]
