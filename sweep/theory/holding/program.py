"""The cheapest burns, if the motion were linear about one path: a linear program, which HiGHS solves.

Its unknowns, for each interval, are:

    shifts     how far the orbit is from that path just after the burn
    amounts    the m/s that are spent on each jump of the menu
    excesses   how far it goes outside each limit. These are dear, so they are 0 if the limits can be held

Its first rows say that a shift is the last one carried forward, plus the burn. A limit would take a row for every look
and every direction. So the program is solved without any; a *wall* is put up wherever the answer goes out; and it is
solved again from where it was, until nothing goes out. That is Kelley's method of cutting planes.
"""

from typing import NamedTuple

import highspy
import numpy as np

from sweep.reporting.shares import OnProgress
from sweep.theory.evolution.burn_coordinates import A
from sweep.theory.holding.limits import Limit

_DEAR = 100.0  # m/s, for an excess of one margin in one interval
_CLOSE = 0.4  # of a margin: an answer may be so far outside what it aims at
_LARGEST_JUMP = 0.08  # in radians, in e, or as a share of a: of one choice on one day. Linearity ends there
_MOST_ROUNDS, _MOST_PAUSES = 60, 1000
_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "threads": 1,
    "simplex_iteration_limit": 1000,  # between pauses, for progress and Ctrl-C
    "presolve": "off",  # this and the next two about halve the time
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
}


class Linear(NamedTuple):
    """The motion about one path."""

    start: np.ndarray  # the coordinates on day 0, before any burn
    path: np.ndarray
    varied: list[int]  # the coordinates that may differ from the path's
    slopes: np.ndarray  # of the path, by [interval, look, coordinate, varied one just after the burn]
    menu: np.ndarray  # see impulses.py
    reach: np.ndarray  # by [coordinate]: how far from the path it is to be trusted


class Walls(NamedTuple):
    """By [wall]. At one look, slope · coordinates may not pass `bound`. Both are in margins of its limit."""

    limit: np.ndarray
    interval: np.ndarray
    look: np.ndarray
    slope: np.ndarray
    bound: np.ndarray


class Answer(NamedTuple):
    path: np.ndarray  # as it is foretold
    dv: np.ndarray  # by [interval]
    excess: np.ndarray  # by [limit, interval], in margins, beyond what is aimed at
    walls: Walls | None  # those that it leans on, which are a good start for the next program
    is_held_back: bool  # whether it would go beyond the reach of the slopes


def cheapest(
    linear: Linear, limits: list[Limit], walls: Walls | None, most_excess: float, on_progress: OnProgress
) -> Answer | None:
    """It stops early once an excess must pass `most_excess`. None if the solver fails."""
    program = _Program(linear, len(limits), on_progress)
    if walls:
        program.put_up(walls)
    for _ in range(_MOST_ROUNDS):
        answer = program.solve()
        if answer is None or answer.excess.max() > most_excess:
            return answer
        more = _joined([_walls_for(limit, index, answer) for index, limit in enumerate(limits)])
        if not len(more.bound):
            break
        program.put_up(more)
    return answer and answer._replace(walls=program.leant_on())


def _walls_for(limit: Limit, index: int, answer: Answer) -> Walls:
    """One for each interval in which the answer is farther out than it has paid for."""
    look, excess, slope = limit.worst(answer.path)
    outside, slope = excess / limit.margin + 1, slope / limit.margin
    interval = np.flatnonzero(outside > 1.01 * answer.excess[index] + _CLOSE)
    look, slope = look[interval], slope[interval]
    bound = np.vecdot(slope, answer.path[interval, look]) - outside[interval]
    return Walls(np.full(len(interval), index), interval, look, slope, bound)


def _joined(parts: list[Walls]) -> Walls:
    return Walls(*map(np.concatenate, zip(*parts, strict=True)))


class _Program:
    """Shifts are in km, with a times each of the others, so that its numbers are all of one size."""

    def __init__(self, linear: Linear, limit_count: int, on_progress: OnProgress) -> None:
        self._linear, self._walls, self._on_progress = linear, list[Walls](), on_progress
        self._km = np.where(np.equal(linear.varied, A), 1, linear.start[A])
        intervals, choices, _ = linear.menu.shape
        counts = intervals * np.array([len(linear.varied), choices, limit_count])
        columns = np.split(np.arange(counts.sum()), counts.cumsum()[:-1])
        self._shifts, self._amounts, self._excesses = (each.reshape(intervals, -1) for each in columns)

        self._highs = highspy.Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        jumps = linear.menu[..., linear.varied] * self._km
        upper = np.full(counts.sum(), np.inf)
        upper[self._amounts] = _LARGEST_JUMP * linear.start[A] / abs(jumps).max(axis=-1)
        upper[self._shifts] = linear.reach[linear.varied] * self._km
        self._highs.addVars(len(upper), np.r_[-upper[: counts[0]], np.zeros(counts[1:].sum())], upper)
        self._highs.changeColsCost(len(upper), np.arange(len(upper), dtype="int32"), np.repeat([0, 1, _DEAR], counts))
        self._link_intervals(jumps)

    def _link_intervals(self, jumps: np.ndarray) -> None:
        """shift − slopes · the last shift − jumps · amounts = minus the path's own burn."""
        start, path, varied, slopes, *_ = self._linear
        carried = np.roll(slopes[:, -1, varied], 1, axis=0) * self._km[:, None] / self._km
        carried[0] = 0
        values = np.concatenate([np.ones((*self._shifts.shape, 1)), -carried, -jumps.swapaxes(1, 2)], axis=-1)
        others = np.hstack([np.roll(self._shifts, 1, axis=0), self._amounts])[:, None].repeat(len(varied), axis=1)
        columns = np.concatenate([self._shifts[..., None], others], axis=-1)
        gaps = np.ravel((np.vstack([start, path[:-1, -1]]) - path[:, 0])[:, varied] * self._km)
        self._add_rows(columns.reshape(len(gaps), -1), values.reshape(len(gaps), -1), gaps, gaps)

    def put_up(self, walls: Walls) -> None:
        path, slopes = (each[walls.interval, walls.look] for each in (self._linear.path, self._linear.slopes))
        columns = np.column_stack([self._shifts[walls.interval], self._excesses[walls.interval, walls.limit]])
        values = np.column_stack([np.einsum("wc,wcv->wv", walls.slope, slopes) / self._km, -np.ones(len(path))])
        self._add_rows(columns, values, np.full(len(path), -np.inf), walls.bound - np.vecdot(walls.slope, path))
        self._walls.append(walls)

    def _add_rows(self, columns: np.ndarray, values: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
        """The first two are by [row, entry]."""
        is_kept = abs(values) > 1e-8
        starts = np.r_[0, is_kept.sum(axis=1).cumsum()].astype("int32")
        entries = starts[:-1], columns[is_kept].astype("int32"), values[is_kept]
        self._highs.addRows(len(lower), lower, upper, starts[-1], *entries)

    def solve(self) -> Answer | None:
        if not self._is_solved():  # try afresh, with more care
            self._highs.clearSolver()
            self._highs.setOptionValue("simplex_scale_strategy", 2)
            if not self._is_solved():
                return None
        found, linear = np.array(self._highs.getSolution().col_value), self._linear
        shifts = found[self._shifts] / self._km
        path = linear.path + np.einsum("nkcv,nv->nkc", linear.slopes, shifts)
        is_held_back = bool((abs(shifts) > 0.999 * linear.reach[linear.varied]).any())
        return Answer(path, found[self._amounts].sum(axis=1), found[self._excesses].T, None, is_held_back)

    def _is_solved(self) -> bool:
        for _ in range(_MOST_PAUSES):
            self._on_progress(0)
            self._highs.run()
            if (status := self._highs.getModelStatus()) != highspy.HighsModelStatus.kIterationLimit:
                break
        return status == highspy.HighsModelStatus.kOptimal

    def leant_on(self) -> Walls | None:
        if not self._walls:
            return None
        prices = np.array(self._highs.getSolution().row_dual)[self._shifts.size :]
        return Walls(*(each[np.flatnonzero(prices)] for each in _joined(self._walls)))
