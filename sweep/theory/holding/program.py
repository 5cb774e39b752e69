"""The cheapest burns, if the motion were linear about one path: a linear program, which HiGHS solves.

Its unknowns, for each interval, are:

    shifts     how far the orbit is from that path just after the burn. The trust region bounds these
    amounts    the m/s that are spent on each jump of the menu
    excesses   how far it goes outside each limit. These are dear, so they are 0 if the limits can be held

Its first rows say that a shift is the last one carried forward, plus the burn. A limit would take a row for each time
and every direction. So the program is solved without any; a cutting plane, or *cut*, is added wherever the answer goes
out; and it is solved again from where it was, until nothing goes out. That is the method of Kelley (1960), "The
cutting-plane method for solving convex programs", J. SIAM 8, 703.

Any excess can be paid for, so the program always has an optimum. If HiGHS finds none, that says nothing of the orbit.
"""

from typing import NamedTuple

import numpy as np

from sweep.reporting.shares import OnProgress
from sweep.theory.evolution.burn_coordinates import A
from sweep.theory.holding.highs import LinearProgram
from sweep.theory.holding.limits import Limit

_DEAR = 100.0  # m/s, for an excess of one margin in one interval
_CLOSE = 0.4  # of a margin: an answer may be so far outside what it aims at
_LARGEST_JUMP = 0.08  # in radians, in e, or as a share of a: of one choice on one day. Linearity ends there
_NEGLIGIBLE_SHARE, _NEGLIGIBLE_DV = 0.005, 0.005  # of the cost, and m/s besides
_MOST_ROUNDS = 60


class Linear(NamedTuple):
    """The motion, linearised about one path."""

    start: np.ndarray  # the coordinates on day 0, before any burn
    path: np.ndarray
    varied: list[int]  # the coordinates that may differ from the path's
    jacobian: np.ndarray  # of the path, by [interval, sample, coordinate, varied one just after the burn]
    menu: np.ndarray  # see impulses.py


class Bounds(NamedTuple):
    """The trust region of one program."""

    radius: np.ndarray  # by [coordinate]: the largest shift
    drop: np.ndarray  # km, by [interval]: how far under the path's its a may end


class Cuts(NamedTuple):
    """By [cut]. At one sample time, slope · coordinates may not pass `bound`. Both are in margins of its limit."""

    limit: np.ndarray
    interval: np.ndarray
    sample: np.ndarray
    slope: np.ndarray
    bound: np.ndarray


class Answer(NamedTuple):
    """The optimum of a program."""

    path: np.ndarray  # as the linear motion predicts it
    dv: np.ndarray  # m/s, by [interval]
    excess: np.ndarray  # by [limit, interval], in margins, beyond what is aimed at
    cuts: Cuts | None  # the active ones, which are a good start for the next program
    objective: float  # m/s: the fuel, and the price of the excesses
    held_back: np.ndarray  # m/s, by [coordinate]: the most that a trust region of twice the radius would save

    @property
    def negligible(self) -> float:
        """The m/s that are not worth another program."""
        return _NEGLIGIBLE_SHARE * self.objective + _NEGLIGIBLE_DV

    @property
    def is_held_back(self) -> bool:
        """Whether a larger trust region would give a cheaper answer."""
        return bool(self.held_back.sum() > self.negligible)


def cheapest(
    linear: Linear,
    bounds: Bounds,
    limits: list[Limit],
    cuts: Cuts | None,
    most_excess: float,
    on_progress: OnProgress,
) -> Answer:
    """The least fuel within a trust region.

    It stops early once an excess must pass `most_excess`. It raises a RunError if HiGHS cannot solve the program.
    """
    program = _Program(linear, bounds, len(limits), on_progress)
    if cuts:
        program.add(cuts)
    answer = program.solve()
    for _ in range(_MOST_ROUNDS):
        if answer.excess.max() > most_excess:
            break
        more = _joined([_cuts_for(limit, index, answer) for index, limit in enumerate(limits)])
        if not len(more.bound):
            break
        program.add(more)
        answer = program.solve()
    return program.with_prices(answer)


def _cuts_for(limit: Limit, index: int, answer: Answer) -> Cuts:
    """One for each interval in which the answer is farther out than it has paid for."""
    sample, excess, slope = limit.worst(answer.path)
    outside, slope = excess / limit.margin + 1, slope / limit.margin
    interval = np.flatnonzero(outside > 1.01 * answer.excess[index] + _CLOSE)
    sample, slope = sample[interval], slope[interval]
    bound = np.vecdot(slope, answer.path[interval, sample]) - outside[interval]
    return Cuts(np.full(len(interval), index), interval, sample, slope, bound)


def _joined(parts: list[Cuts]) -> Cuts:
    return Cuts(*map(np.concatenate, zip(*parts, strict=True)))


class _Program:
    """Shifts are in km, with a times each of the others, so that its numbers are all of one size."""

    def __init__(self, linear: Linear, bounds: Bounds, limit_count: int, on_progress: OnProgress) -> None:
        self._linear, self._cuts = linear, list[Cuts]()
        self._km = np.where(np.equal(linear.varied, A), 1, linear.start[A])
        self._radius = bounds.radius[linear.varied] * self._km
        intervals, choices, _ = linear.menu.shape
        counts = intervals * np.array([len(linear.varied), choices, limit_count])
        columns = np.split(np.arange(counts.sum()), counts.cumsum()[:-1])
        self._shifts, self._amounts, self._excesses = (each.reshape(intervals, -1) for each in columns)

        jumps = linear.menu[..., linear.varied] * self._km
        upper = np.full(counts.sum(), np.inf)
        upper[self._amounts] = _LARGEST_JUMP * linear.start[A] / abs(jumps).max(axis=-1)
        upper[self._shifts] = self._radius
        lower = np.r_[-upper[: counts[0]], np.zeros(counts[1:].sum())]
        self._program = LinearProgram(lower, upper, np.repeat([0, 1, _DEAR], counts), on_progress)
        self._link_intervals(jumps)
        self._bound_the_drops(bounds.drop)

    def _link_intervals(self, jumps: np.ndarray) -> None:
        """shift − Jacobian · the last shift − jumps · amounts = minus the path's own burn."""
        start, path, varied, jacobian, _ = self._linear
        carried = np.roll(jacobian[:, -1, varied], 1, axis=0) * self._km[:, None] / self._km
        carried[0] = 0
        values = np.concatenate([np.ones((*self._shifts.shape, 1)), -carried, -jumps.swapaxes(1, 2)], axis=-1)
        others = np.hstack([np.roll(self._shifts, 1, axis=0), self._amounts])[:, None].repeat(len(varied), axis=1)
        columns = np.concatenate([self._shifts[..., None], others], axis=-1)
        gaps = np.ravel((np.vstack([start, path[:-1, -1]]) - path[:, 0])[:, varied] * self._km)
        self._program.add_rows(columns.reshape(len(gaps), -1), values.reshape(len(gaps), -1), gaps, gaps)

    def _bound_the_drops(self, drop: np.ndarray) -> None:
        """These rows come after the links, and before the cuts."""
        which = np.flatnonzero(np.isfinite(drop))
        self._drop, self._first_cut = drop[which], self._shifts.size + len(which)
        if len(which):
            values = self._linear.jacobian[which, -1, A] / self._km
            self._program.add_rows(self._shifts[which], values, -self._drop, np.full(len(which), np.inf))

    def add(self, cuts: Cuts) -> None:
        path, jacobian = (each[cuts.interval, cuts.sample] for each in (self._linear.path, self._linear.jacobian))
        columns = np.column_stack([self._shifts[cuts.interval], self._excesses[cuts.interval, cuts.limit]])
        values = np.column_stack([np.einsum("wc,wcv->wv", cuts.slope, jacobian) / self._km, -np.ones(len(path))])
        self._program.add_rows(columns, values, -np.inf, cuts.bound - np.vecdot(cuts.slope, path))
        self._cuts.append(cuts)

    def solve(self) -> Answer:
        found, linear = self._program.solve(if_infeasible=self._lift_the_bounds), self._linear
        path = linear.path + np.einsum("nkcv,nv->nkc", linear.jacobian, found[self._shifts] / self._km)
        dv, excess = found[self._amounts].sum(axis=1), found[self._excesses].T

        return Answer(path, dv, excess, None, float(dv.sum() + _DEAR * excess.sum()), np.zeros(5))

    def with_prices(self, answer: Answer) -> Answer:
        """The last answer, with what its dual values tell."""
        (of_columns, of_rows), held_back = self._program.duals(), np.zeros(5)
        held_back[self._linear.varied] = of_columns[self._shifts].sum(axis=0) * np.nan_to_num(self._radius, posinf=0)
        held_back[A] += of_rows[self._shifts.size : self._first_cut] @ self._drop
        active = np.flatnonzero(of_rows[self._first_cut :])
        cuts = Cuts(*(each[active] for each in _joined(self._cuts))) if self._cuts else None
        return answer._replace(cuts=cuts, held_back=held_back)

    def _lift_the_bounds(self) -> None:
        """Those on the shifts and on the amounts. Only they can keep the intervals from joining up."""
        self._radius = np.full(len(self._radius), np.inf)
        lower = np.r_[np.full(self._shifts.size, -np.inf), np.zeros(self._amounts.size)]
        self._program.change_bounds(lower, np.full(len(lower), np.inf))
