"""The cheapest impulses that keep a box, if the motion were linear about one flight: a linear program.

Its unknowns, for each interval, are:

    shifts     from that flight, at the interval's start, as if its impulses had all been made by then
    amounts    the m/s that are spent on each choice of the menu, forward or backward
    excess     how far it goes outside the box. That is dear, and the largest of all is dearer still

As in holding/program.py, the rows for the box are cutting planes, added where an answer goes out.

The menu has pairs of impulses half a revolution apart, which leave e alone; or single ones, if the daily swing must be
steered too. See Soop (1994), Handbook of Geostationary Orbits.
"""

from typing import NamedTuple

import numpy as np

from sweep.reporting.shares import OnProgress
from sweep.theory.holding.highs import LinearProgram
from sweep.theory.stationary.hill import IMPULSES, PAIR, Intervals, Motion

PAIRS, SINGLES = PAIR[None], np.eye(IMPULSES)
"""The two menus, by [choice, impulse]. Single impulses steer the swing too, and make a far larger program."""

_DEAR = 100.0  # m/s, for an excess of the box's own half-width in one interval
_CLOSE = 0.004  # of the box: an answer may be so far outside what it aims at
_LEAST_IMPULSE = 1e-6  # m/s
_MOST_ROUNDS = 60


class BoxCourse(NamedTuple):
    """Impulses, and the offsets that come of them."""

    impulses: np.ndarray  # m/s along the velocity, by [interval, impulse]
    offsets: np.ndarray  # by [interval, sample]


def cheapest(
    motion: Motion, intervals: Intervals, flown: BoxCourse, box: float, menu: np.ndarray, on_progress: OnProgress
) -> BoxCourse:
    """If the box cannot be kept, it is the course that goes out least."""
    program = _BoxProgram(motion, intervals, flown, box, menu, on_progress)
    for part in np.array_split(np.arange(flown.offsets.shape[1]), 3):
        program.cut_where_outside(intervals.judged(flown.offsets)[:, part], part[0], -np.inf)
    for _ in range(_MOST_ROUNDS):
        course, excess = program.solve()
        if not program.cut_where_outside(intervals.judged(course.offsets), 0, box * (1 + _CLOSE + 1.01 * excess)):
            break
    return course


class _BoxProgram:
    """Offsets are in half-widths of the box, and rates are scaled to match, so that its numbers are of one size."""

    def __init__(
        self,
        motion: Motion,
        intervals: Intervals,
        flown: BoxCourse,
        box: float,
        menu: np.ndarray,
        on_progress: OnProgress,
    ) -> None:
        self._flown, self._box, self._menu = flown, box, np.vstack([menu, -menu])
        units = box * np.array([1, 1 / intervals.length, 1, np.sqrt(motion.squares[1])])  # of a shift
        jumps = motion.transition(-intervals.impulse_times) @ motion.jump / units  # by [impulse, shift]
        self._of_shifts = motion.offsets(intervals.sample_times) * units / box  # by [sample, shift]
        is_to_come = intervals.sample_times[:, None] < intervals.impulse_times
        self._of_impulses = -self._of_shifts @ jumps.T * is_to_come  # it takes back those that are not made yet

        size, count = 2 if menu is PAIRS else 4, len(intervals.first_days)  # pairs leave the swing as it was
        transition = (motion.transition(intervals.length) * units / units[:, None])[:size, :size]
        self._of_shifts = self._of_shifts[:, :size]
        counts = np.array([size * count, len(self._menu) * count, count, 1])
        columns = np.split(np.arange(counts.sum()), counts.cumsum()[:-1])
        self._shifts, self._amounts, self._excesses = (each.reshape(count, -1) for each in columns[:3])
        lower, costs = np.repeat([-np.inf, 0, 0, 0], counts), np.repeat([0, 1, _DEAR, _DEAR * count], counts)
        self._program = LinearProgram(lower, np.full(len(lower), np.inf), costs, on_progress)
        self._link_intervals(transition, jumps[:, :size])
        under_the_largest = np.column_stack([self._excesses, columns[3].repeat(count)])
        self._program.add_rows(under_the_largest, np.tile([1.0, -1.0], (count, 1)), -np.inf, np.zeros(count))

    def _link_intervals(self, transition: np.ndarray, jumps: np.ndarray) -> None:
        """shift − transition · the last shift − jumps · the impulses = − jumps · the flight's own impulses."""
        size = len(transition)
        row = np.hstack([np.ones((size, 1)), -transition, -(self._menu @ jumps).T])
        values = np.tile(row, (len(self._shifts), 1, 1))
        values[0, :, 1 : 1 + size] = 0
        others = np.hstack([np.roll(self._shifts, 1, axis=0), self._amounts])[:, None].repeat(size, axis=1)
        columns = np.concatenate([self._shifts[..., None], others], axis=-1)
        own = -(self._flown.impulses @ jumps).ravel()
        self._program.add_rows(columns.reshape(len(own), -1), values.reshape(len(own), -1), own, own)

    def cut_where_outside(self, offsets: np.ndarray, first_sample: int, allowed: np.ndarray | float) -> bool:
        """Add a row for each interval and side on which these offsets pass what is allowed. Returns whether any do."""
        is_cut = False
        for side in (1, -1):
            outward = np.fmax(side * offsets, -np.inf)  # for the days that are not judged
            interval = np.flatnonzero(outward.max(axis=1) > allowed)
            self._add_cuts(side, interval, first_sample + outward.argmax(axis=1)[interval])
            is_cut |= bool(interval.size)
        return is_cut

    def _add_cuts(self, side: int, interval: np.ndarray, sample: np.ndarray) -> None:
        of_impulses, flown = self._of_impulses[sample], self._flown
        columns = np.hstack([self._shifts[interval], self._amounts[interval], self._excesses[interval]])
        slopes = side * np.hstack([self._of_shifts[sample], of_impulses @ self._menu.T])
        fixed = flown.offsets[interval, sample] / self._box - np.vecdot(of_impulses, flown.impulses[interval])
        self._program.add_rows(columns, np.c_[slopes, -np.ones(len(sample))], -np.inf, 1 - side * fixed)

    def solve(self) -> tuple[BoxCourse, np.ndarray]:
        """With the excess that each interval has paid for."""
        found = self._program.solve()
        impulses = found[self._amounts] @ self._menu
        change = found[self._shifts] @ self._of_shifts.T + (impulses - self._flown.impulses) @ self._of_impulses.T
        impulses[abs(impulses) < _LEAST_IMPULSE] = 0
        return BoxCourse(impulses, self._flown.offsets + self._box * change), found[self._excesses][:, 0]
