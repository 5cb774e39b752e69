"""Keeping a box of longitude for the least fuel, in flight.

A first flight just cancels the push, and shows what the Sun, the Moon and sunlight do. A linear program about it gives
the cheapest course, and that is flown. If it goes out of the box, the program is set up again about that flight.

An offset can grow a hundredfold in two years, so no list of impulses keeps it blindly. A flight is made as operators
would make it: after each *leg*, of about a month at the Earth, the offsets that were seen are fitted, and the next burn
is trimmed to bring the spacecraft back to its course.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sweep.gravity.model import Model
from sweep.inputs.hold import Hold
from sweep.reporting.shares import OnProgress, part_of
from sweep.theory.elements.state_vectors import to_mean
from sweep.theory.flight.flying import Flight, Legs, fly
from sweep.theory.holding.limits import NAMES
from sweep.theory.holding.plans import Plans
from sweep.theory.starts import Starts
from sweep.theory.stationary import belt
from sweep.theory.stationary.hill import PAIR, Intervals, Motion
from sweep.theory.stationary.longitudes import Slot, farthest
from sweep.theory.stationary.planes import PlanePlan, normal_impulse, plane_plan
from sweep.theory.stationary.program import PAIRS, SINGLES, BoxCourse, cheapest

_MARGIN = 0.03  # of the box. A course aims this far inside it
_INSIDE = 0.995  # of the box, for a flight. The rest is for what the samples miss
_DEADBAND = 0.005  # of the box: a smaller miss is not worth a burn of its own
_WASTED_SHARE, _WASTED_DV = 0.02, 0.02 / 365
"""Of the fuel, and m/s a day besides. If burns undo each other by more, the swing is steered too."""
_AMPLE = 1.2  # times a figure of eight: the box that is likely to hold it
_MOST_ROUNDS = 6
_STRIDE = 2.0  # so round an orbit needs no short steps: against 1, a month's flight differs by 0.0003° at the most
_LONGITUDE = NAMES.index("longitude")


class _Attempt(NamedTuple):
    course: BoxCourse
    normal: np.ndarray  # the impulse that turns the plane, by [interval, (day, m/s)]; 0 m/s if there is none
    legs: Legs


class _Timetable(NamedTuple):
    """The days of a flight. Those of the samples are among them."""

    days: np.ndarray
    samples: np.ndarray  # their indices
    others: np.ndarray  # and those of the days that were asked for

    @classmethod
    def of(cls, intervals: Intervals, asked: np.ndarray) -> "_Timetable":
        samples = intervals.days[np.isfinite(intervals.days)]
        days = np.union1d(samples, asked)
        return cls(days, days.searchsorted(samples), days.searchsorted(asked))


def kept_in_their_boxes(
    model: Model,
    starts: Starts,
    hold: Hold,
    days: np.ndarray,
    *,
    explains: bool,
    acquires: bool,
    on_progress: OnProgress,
) -> tuple[Flight, Plans]:
    """Flights through `days`, of which the last ends the span; left alone, for those that cannot be held.

    Only if it `explains` do the plans have the elements after each burn, and the days of the impulses. For
    `acquires`, see `Intervals.of`.
    """
    flights: dict[int, Flight] = {}
    plans = Plans.with_no_burns(len(starts), hold.burn_count(days[-1]), impulses=(len(PAIR) + 1) * explains)
    intervals = Intervals.of(model, hold, days[-1], acquires=acquires)
    timetables = _Timetable.of(intervals, days[-1:]), _Timetable.of(intervals, days)
    for n, dated, start, planes in _with_plane_plans(model, starts, hold, intervals, on_progress):
        report, own = part_of(on_progress, n / len(starts), 1 / len(starts)), plans.take(slice(n, n + 1))
        keeper = _Keeper(dated, start, hold, intervals, planes, timetables, report) if planes else None
        if keeper and (flown := keeper.search(own)):
            flights[n] = flown.legs.flight(timetables[1].others)
            keeper.write_burns(flown, own)
        else:
            flights[n], own.dv[:] = fly(dated, start, days, on_progress=report), np.nan
    in_order = [flights[n] for n in range(len(starts))] or [fly(model, starts, days)]
    return Flight(*map(np.concatenate, zip(*in_order, strict=True))), plans


def _with_plane_plans(
    model: Model, starts: Starts, hold: Hold, intervals: Intervals, on_progress: OnProgress
) -> Iterator[tuple[int, Model, Starts, PlanePlan | None]]:
    """Each start, with its index and the model on its date. One that is no orbit has no plan."""
    for dated, group in starts.by_epoch(model):
        for n in np.arange(len(starts))[group].tolist():
            start, stands_still = starts.take(slice(n, n + 1)), part_of(on_progress, n / len(starts), 0)
            is_an_orbit = start.are_above(model.surface).all()
            yield n, dated, start, plane_plan(dated, start, hold, intervals, stands_still) if is_an_orbit else None


class _Keeper:
    """Of one spacecraft."""

    def __init__(
        self,
        model: Model,
        start: Starts,
        hold: Hold,
        intervals: Intervals,
        planes: PlanePlan,
        timetables: tuple[_Timetable, _Timetable],
        on_progress: OnProgress,
    ) -> None:
        """The first timetable is for the first flight, which nobody watches."""
        assert hold.longitude
        self._model, self._start, self._box, self._on_progress = model, start, hold.longitude, on_progress
        self._intervals, self._planes, self._timetables = intervals, planes, timetables
        self._last_day, longitude = intervals.last_day, start.longitude[0]
        self._slot, self._motion = Slot(model, longitude, timetables[0].days[-1]), Motion.at(model, longitude)
        self._leg = max(round(belt.steady_days(model) / intervals.length), 1)  # intervals
        self._feedback = _Feedback(model, self._motion, intervals, self._leg)

    def search(self, plans: Plans) -> _Attempt | None:
        """The flight that keeps the box. If there is none, the reason is written into the plans of this orbit."""
        if (of_planes := self._planes.plans) and np.isnan(of_planes.dv).any():
            plans.lost_on[:], plans.short_by[:] = of_planes.lost_on, of_planes.short_by
            return None
        flown, menu, aim = self._flown(self._first_course(), is_first=True), PAIRS, (1 - _MARGIN) * self._box
        days, eights = self._figures_of_eight(flown)
        if (eights > self._box).any():
            plans.lost_on[0, _LONGITUDE] = days[np.argmax(eights > self._box)]
            plans.short_by[0, _LONGITUDE] = _AMPLE * np.nanmax(eights) - self._box
            return None
        for count in range(_MOST_ROUNDS):
            if np.isnan(flown.course.offsets[np.isfinite(self._intervals.days)]).any():
                break
            report = part_of(self._on_progress, 1 - 0.5 ** (count + 1), 0)
            course = cheapest(self._motion, self._intervals, flown.course, aim, menu, report)
            if menu is PAIRS and (self._farthest(course) > (1 + _MARGIN / 3) * aim or self._is_wasteful(course)):
                course, menu = cheapest(self._motion, self._intervals, flown.course, aim, SINGLES, report), SINGLES
            if self._farthest(course) > self._box:
                self._write_failure(course, plans)
                return None
            flown = self._flown(course, is_first=False)
            if (outside := farthest(self._intervals.judged(flown.course.offsets).ravel()) - _INSIDE * self._box) <= 0:
                return flown
            aim -= min(outside, _MARGIN * self._box) * bool(count)  # the first flight was far from any course
        plans.is_unconverged[:] = True
        self._write_failure(flown.course, plans)
        return None

    def _farthest(self, course: BoxCourse) -> float:
        """Its largest offset, in degrees, on the days that count."""
        return float(np.nanmax(abs(self._intervals.judged(course.offsets))))

    def _figures_of_eight(self, flown: _Attempt) -> tuple[np.ndarray, np.ndarray]:
        """Days, and the offsets that the tilt then gives: i²/4 to each side. No impulse along the path narrows that."""
        days, samples, _ = self._timetables[0]
        some = samples[:: len(self._intervals.sample_times)]
        some = some[days[some] >= self._intervals.first_judged]
        tilts = np.abs([*map(self._slot.plane, days[some].tolist(), flown.legs.flight(some).states[0])])
        return days[some], np.degrees(tilts**2 / 4)

    def _is_wasteful(self, course: BoxCourse) -> bool:
        """Whether its forward and backward impulses undo each other, as they do when they fight the daily swing."""
        spent = abs(course.impulses).sum()
        return bool(spent - abs(course.impulses.sum()) > _WASTED_SHARE * spent + _WASTED_DV * self._last_day)

    def _first_course(self) -> BoxCourse:
        """Each burn cancels the push of an interval. The first is half as large, since the start has no drift."""
        ahead = belt.sense_of_spin(self._model) * belt.push(self._model, self._start.longitude[0])
        sizes = np.full(len(self._intervals.days), -ahead * self._intervals.length / self._motion.jump[1])
        sizes[0] /= 2
        return BoxCourse(np.outer(sizes, PAIR), 0 * self._intervals.days)

    def _flown(self, course: BoxCourse, *, is_first: bool) -> _Attempt:
        """A leg at a time, with feedback. The attempt's own course has the impulses made, and the offsets seen."""
        intervals, (days, samples, _) = self._intervals, self._timetables[not is_first]
        legs = Legs(self._model, self._start, days, _STRIDE)
        impulses, offsets = course.impulses.copy(), np.full(intervals.days.shape, np.nan)
        count, each = intervals.days.shape
        normal, miss = np.zeros((count, 2)), np.zeros(4)
        for first in range(0, count, self._leg):
            leg, is_last = slice(first, first + self._leg), first + self._leg >= count
            own = samples[each * leg.start : each * leg.stop]
            trims = self._feedback.trims(miss, course.impulses[leg], _DEADBAND * self._box)
            impulses[leg] += trims[:, None] * PAIR
            normal[leg] = self._normal_impulses(leg, legs.state)
            legs.fly_to(len(days) if is_last else own[-1] + 1, _in_order(self._kicks(leg, impulses[leg], normal[leg])))
            offsets[leg].ravel()[: len(own)] = self._slot.offsets(days, legs.states, own)
            if is_last or not np.isfinite(legs.state[0]):
                break
            miss = self._feedback.miss(offsets[leg] - course.offsets[leg], trims)
            self._on_progress(0.5 * first / count + 0.5 * (not is_first))
        return _Attempt(BoxCourse(impulses, offsets), normal, legs)

    def _normal_impulses(self, leg: slice, state: np.ndarray) -> np.ndarray:
        """The first of a leg also takes out any error of the plane that is seen at its start."""
        jumps, first_days = self._planes.jumps[leg].tolist(), self._intervals.first_days[leg].tolist()
        found, used = np.zeros((len(jumps), 2)), [k for k, jump in enumerate(jumps) if jump]
        if used:
            jumps[used[0]] -= self._slot.plane(first_days[0], state) - self._planes.before[leg.start]
        for k in used:
            found[k] = normal_impulse(self._model, self._slot, first_days[k], jumps[k])
        return found

    def _kicks(self, which: slice, impulses: np.ndarray, normal: np.ndarray) -> np.ndarray:
        """By [interval, impulse, as `Legs` takes them]. The day is NaN for one that is not made."""
        kicks = np.zeros((len(impulses), len(PAIR) + 1, 3))
        kicks[:, :-1, 0] = self._intervals.first_days[which, None] + self._intervals.impulse_times
        kicks[:, :-1, 1], kicks[:, -1, ::2] = impulses, normal
        kicks[~kicks[..., 1:].any(axis=-1) | (kicks[..., 0] >= self._last_day)] = np.nan, 0, 0
        return kicks

    def write_burns(self, flown: _Attempt, plans: Plans) -> None:
        """Into the plans of this orbit."""
        intervals, kicks = self._intervals, self._kicks(slice(None), flown.course.impulses, flown.normal)
        dv = plans.dv[0, :: intervals.stride]
        dv[:] = abs(kicks[..., 1:]).sum(axis=(1, 2))
        if not plans.impulse_days.size:
            return
        plans.impulse_days[0, :: intervals.stride] = kicks[..., 0]
        used, days = np.flatnonzero(dv), self._timetables[1].days
        after = np.minimum(days.searchsorted(np.nanmax(kicks[used, :, 0], axis=1), "right"), len(days) - 1)
        states, days = flown.legs.flight(after).states[0].T, days[after]
        plans.after[0, used * intervals.stride] = to_mean(self._model, states, days, self._start.area_to_mass)[:5].T

    def _write_failure(self, course: BoxCourse, plans: Plans) -> None:
        """The first day on which this course is outside the box, and the degrees by which that is too small."""
        is_lost = np.isnan(course.offsets) & np.isfinite(self._intervals.days)
        worst = np.where(is_lost, np.inf, np.nan_to_num(abs(self._intervals.judged(course.offsets)))).max(axis=1)
        plans.lost_on[0, _LONGITUDE] = self._intervals.first_days[np.argmax(worst > _INSIDE * self._box)]
        plans.short_by[0, _LONGITUDE] = worst.max() / (1 - _MARGIN) - self._box


class _Feedback:
    """What brings a spacecraft back to its course. A *miss* is its shift from that, at the start of a leg."""

    def __init__(self, model: Model, motion: Motion, intervals: Intervals, leg: int) -> None:
        first_days = intervals.length * np.arange(leg)
        times, horizon = (first_days[:, None] + intervals.sample_times).ravel(), leg * intervals.length
        self._fit = np.linalg.pinv(motion.offsets(times - horizon))
        pairs = first_days[:, None] + intervals.impulse_times[PAIR > 0]  # their days, by [interval, half]
        self._of_trims = motion.response(times[:, None, None] - pairs).mean(axis=-1)
        self._left_by_trims = (motion.transition(horizon - pairs) @ motion.jump).mean(axis=1)
        self._drift_in_a_leg = motion.transition(horizon)[0]
        horizon += belt.steady_days(model)  # aiming at the leg's own end would overshoot
        self._drift = motion.transition(horizon)[0]
        self._levers = (motion.transition(horizon - pairs)[..., 0, :] @ motion.jump).mean(axis=1)

    def miss(self, residuals: np.ndarray, trims: np.ndarray) -> np.ndarray:
        """After a whole leg, from its offsets less the course's."""
        return np.asarray(self._fit @ (residuals.ravel() - self._of_trims @ trims) + trims @ self._left_by_trims)

    def trims(self, miss: np.ndarray, planned: np.ndarray, deadband: float) -> np.ndarray:
        """In m/s, by [interval of the next leg]. It goes with the first burn that is planned, if there is one."""
        trims, has_burn = np.zeros(len(planned)), planned.any(axis=1)
        if has_burn.any() or abs(self._drift_in_a_leg @ miss) > deadband:
            first = has_burn.argmax()
            trims[first] = -(self._drift @ miss) / self._levers[first]
        return trims


def _in_order(kicks: np.ndarray) -> np.ndarray:
    """Those that are made, by [impulse, 3], in order of their days."""
    made = kicks[np.isfinite(kicks[..., 0])]
    return made[np.argsort(made[:, 0], kind="stable")]
