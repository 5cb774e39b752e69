"""The best between the grid's points: a trust-region search in each valley, and then the front of a trade-off.

Each round guesses the aims and the margins from the cases so far, and computes eight more. Some are the best of the
guess. The others keep their distance from those, or from a limit, in case the guess is wrong. A valley narrows when a
round does not move it far, and is left once even a hopeful guess is beaten by a case that is known. When none is left,
a round or two looks elsewhere, for a valley that the grid has not shown.
"""

import numpy as np

from sweep.choosing.ranking import best_of
from sweep.reporting.progress import Progress
from sweep.search.cases import Cases
from sweep.search.proposals import RESOLUTION, ROUND, Proposer
from sweep.search.surrogate import Observations
from sweep.search.trials import Trials, stages_of
from sweep.search.valleys import Valley, read_best_cells, read_neighbours, valleys_of

_ROUNDS_AN_AXIS, _ROUNDS_OF_A_FRONT, ROUNDS_OF_EASING = 8, 6, 2
_SHARES = {1: (8,), 2: (5, 3), 3: (4, 2, 2)}  # of a round, by how many valleys are in it
_NARROW, _NARROWEST = 0.02, 0.001  # steps of the grid. A valley closes at the first, if its aim is resolved by then


class Refinement:
    def __init__(self, cases: Cases, progress: Progress) -> None:
        self.cases, self.space, self._progress = cases, cases.space, progress
        self.trials, self.proposer = Trials(cases.space), Proposer(cases.space)
        named, sampled = self.trials.variables, [*filter(cases.grid.is_sampled, self.trials.variables)]
        self.stages = stages_of(cases.grid, named, (name for name in named if name not in sampled), sampled)
        self.computed = 0  # cases
        self.filled_in = np.empty(0, int)  # the rows of the pruned cells that it has computed
        self.allowances = np.zeros(len(self.trials.requirements))
        """What each margin must have to spare, since flight has shown it to be that much less."""
        self.shunned, self.berth = self.trials.positions, 0.0
        """Positions that have failed in flight or might, and the steps of the grid by which to keep clear of them."""

    @property
    def most_cases(self) -> int:
        """In its first run, with the rounds that tell what easing would gain."""
        rounds = self._rounds + _ROUNDS_OF_A_FRONT * (len(self.trials.choice.aims) > 1) + ROUNDS_OF_EASING
        return ROUND * rounds if self.space.free else 0

    @property
    def _rounds(self) -> int:
        """A limit that leaves no margin, such as a coverage of 1, is found by bisection. That takes twice as long."""
        return _ROUNDS_AN_AXIS * len(self.space.free) * (2 if self.trials.has_a_limit_at_an_end else 1) - 1

    def observations(self, eased_by: np.ndarray | float = 0.0) -> Observations:
        """`eased_by` is added to the margins."""
        trials = self.trials
        margins = (trials.margins - self.allowances + eased_by) / [each.size for each in trials.requirements]
        scores = np.where(trials.are_told(trials.choice.aims), trials.scores, np.inf)
        is_told = trials.are_told(each.name for each in trials.requirements)
        scores[~trials.is_orbit] = np.nan
        if len(self.shunned):
            room = np.min([self.space.distances(trials.positions, each) for each in self.shunned], axis=0)
            margins, is_told = np.c_[margins, np.minimum(room, 2) - self.berth], np.c_[is_told, room >= 0]
        is_feasible = trials.is_whole & trials.may_have_aims & (margins >= 0).all(axis=1)
        return Observations(trials.positions, scores, np.where(is_told, margins, np.inf), is_told, is_feasible)

    def best(self, seen: Observations, top: int = 1) -> np.ndarray:
        """The rows of the cases that are known to do: the `top` by one aim, or the front of several."""
        rows = np.flatnonzero(seen.is_feasible)
        return rows[best_of(rows, seen.scores[rows], top)] if rows.size else rows

    def run(self) -> None:
        self._progress.begin("Refining", 1)
        read_best_cells(self.trials, self._progress.reach)
        if self.space.free:
            self._fill_in_pruned_cells()
            self._search(valleys_of(self.observations(), self.space), looks=min(len(self.space.free), 2))
            if len(self.trials.choice.aims) > 1:
                self._fill_the_front()

    def _fill_in_pruned_cells(self) -> None:
        """All, if they are no more than the search's own cases: it then takes the same course as from the full grid.

        Otherwise only those that may be better than the best, as they can be for another question than the run's.
        """
        trials, seen = self.trials, self.observations()
        rows = np.flatnonzero(~trials.is_whole)
        if len(rows) > self.most_cases:
            rows = rows[trials.may_do[rows] & ~_is_matched(trials.scores[rows], seen.scores[self.best(seen)])]
            rows = rows[np.lexsort((rows, *trials.scores[rows].T[::-1]))][: self.most_cases]
        for stage in (each for each in self.stages if not each.first_samples):
            some = rows[~trials.are_told(stage.variables)[rows].all(axis=1)]
            trials.tell(some, self.cases.compute((stage, trials.positions[some]))[0])
        self.filled_in = rows

    def run_again(self, dropped: np.ndarray) -> None:
        """Once a position has failed in flight: between that, and the best that is left."""
        self._progress.begin("Refining again, with what flight has shown", 1)
        seen = self.observations()
        valleys = valleys_of(seen, self.space) if self.space.free else []
        if valleys and seen.is_feasible[valleys[0].centre]:
            gap = self.space.distances(seen.positions[valleys[0].centre, None], dropped)[0]
            valleys = [Valley(valleys[0].aims, valleys[0].centre, float(np.clip(2 * gap, _NARROW, 1)))]
        if valleys:
            self._search(valleys, looks=0)

    def compute(self, positions: np.ndarray, eased_by: np.ndarray | float = 0.0) -> np.ndarray:
        """Returns their rows. Samples are spent only on those that may yet be better than all that is known."""
        trials, before = self.trials, self.observations()
        rows = every = trials.add(positions)
        for stage in self.stages:
            (values,) = self.cases.compute((stage, trials.positions[rows]))
            trials.tell(rows, values, is_at_best=bool(stage.first_samples))
            is_beaten = _is_matched(trials.scores[rows], before.scores[self.best(before)])
            rows = rows[(self.observations(eased_by).violations[rows] == 0) & ~is_beaten]
        self.computed += len(every)
        return every

    def _search(self, valleys: list[Valley], looks: int) -> None:
        """It ends after so many `looks` elsewhere in a row have led to nothing better."""
        read_neighbours(self.trials, [valley.centre for valley in valleys])
        aims, looked_from = list(range(len(self.trials.choice.aims))), list[int]()
        for count in range(self._rounds):
            seen = self.observations()
            best = self.best(seen)[:1].tolist()
            if best and not aims:
                break
            if valleys := self._still_open(seen, valleys):
                self._narrow(seen, valleys)
            elif not best:
                rows = self.compute(self.proposer.unexplored(seen))
                valleys = [x for x in valleys_of(self.observations(), self.space)[:1] if x.centre in rows]
            elif self._is_worth_a_look(seen, best[0], looked_from[-looks:], looks):
                looked_from += best
                rows = self.compute(self.proposer.elsewhere(seen, Valley(aims, best[0])))
                valleys = self._new_valleys(rows, aims)
            else:
                break
            self._progress.reach((count + 1) / self._rounds)

    def _is_worth_a_look(self, seen: Observations, best: int, looked_from: list[int], looks: int) -> bool:
        gains = seen.scores[looked_from] - seen.scores[best]
        has_gained = np.count_nonzero((gains > 3 * RESOLUTION * abs(seen.scores[best])).any(axis=1))
        is_unbeatable = (seen.scores[best] <= self.trials.best_scores).all()
        return bool(len(looked_from) - has_gained < looks and not is_unbeatable)

    def _new_valleys(self, rows: np.ndarray, aims: list[int]) -> list[Valley]:
        """At the best two of these that are better than their neighbours."""
        seen, found = self.observations(), []
        for row in seen.in_order(rows, aims).tolist():
            if seen.in_order(seen.rows_near(self.space, seen.positions[row], 0.4), aims)[0] == row:
                found.append(Valley(aims, row, 0.3))
        return found[:2]

    def _narrow(self, seen: Observations, valleys: list[Valley]) -> None:
        """One round, in the first few valleys."""
        some, positions = valleys[: len(_SHARES)], seen.positions[:0]
        for valley, share in zip(some, _SHARES[len(some)], strict=True):
            positions = np.vstack([positions, self.proposer.in_a_valley(seen, valley, share, positions)])
        self.compute(positions)
        seen = self.observations()
        for valley, share in zip(some, _SHARES[len(some)], strict=True):
            old = seen.positions[valley.centre]
            valley.centre = int(seen.in_order(seen.rows_near(self.space, old, valley.radius), valley.aims)[0])
            stride = abs(seen.positions[valley.centre] - old).max() / valley.radius
            narrowing = max(0.45 ** (share / 4 / len(self.space.free)), 0.25)
            valley.radius = min(valley.radius * (1.5 if stride > 0.8 else 1 if stride > 0.4 else narrowing), 1)

    def _still_open(self, seen: Observations, valleys: list[Valley]) -> list[Valley]:
        """Without those that have closed, have run into an earlier one, or cannot matter. The best come first."""
        found, best = list[Valley](), seen.scores[self.best(seen)]
        if len(self.trials.choice.aims) == 1:
            order = seen.in_order(np.array([valley.centre for valley in valleys], int), [0]).tolist()
            valleys = sorted(valleys, key=lambda valley: order.index(valley.centre))
        for valley in valleys:
            others = [each for each in found if each.aims == valley.aims]
            gaps = self.space.distances(seen.positions[[x.centre for x in others]], seen.positions[valley.centre])
            has_met = (gaps <= [min(each.radius, valley.radius) for each in others]).any()
            if not (has_met or self._is_closed(seen, valley)) and self._may_matter(seen, valley, best):
                found.append(valley)
        return found

    def _is_closed(self, seen: Observations, valley: Valley) -> bool:
        if not _NARROWEST <= valley.radius < _NARROW:
            return valley.radius < _NARROW
        near, own = (seen.rows_near(self.space, seen.positions[valley.centre], valley.radius), valley.centre)
        is_tied = np.count_nonzero(seen.scores[near] == seen.scores[own], axis=0) > len(near) // 3 + 1
        aims = [aim for aim in valley.aims if not is_tied[aim]][:1]
        scores = np.where(np.isfinite(seen.scores[near]), seen.scores[near], np.nan)[:, aims]
        is_coarse = abs(scores - seen.scores[own, aims]) > RESOLUTION * abs(seen.scores[own, aims])
        return not (seen.is_feasible[own] and is_coarse.any())

    def _may_matter(self, seen: Observations, valley: Valley, best: np.ndarray) -> bool:
        """By a hopeful guess: each number is as good as any near here, and better by half of their spread."""
        if not len(best):
            return True
        reach = max(2 * valley.radius, 0.25) if valley.radius < 1 else 1
        near = seen.rows_near(self.space, seen.positions[valley.centre], reach)
        scores, shortfalls = (np.where(np.isfinite(x), x, np.nan) for x in (seen.scores[near], -seen.margins[near]))
        slack = np.array([0.5 * (name in self.trials.variables) for name in self.trials.choice.aims])
        hoped = np.maximum(_hoped(scores, slack), self.trials.best_scores)
        may_do = not seen.violations[valley.centre] or (_hoped(shortfalls, 0.5) <= 0).all()
        return bool(may_do and not _is_matched(hoped[None], best)[0])

    def _fill_the_front(self) -> None:
        self._progress.begin("Filling in the trade-off", _ROUNDS_OF_A_FRONT)
        for _ in range(_ROUNDS_OF_A_FRONT):
            seen = self.observations()
            front = self.best(seen)
            if not (
                front.size and len(positions := self.proposer.along_the_front(seen, front, self.trials.best_scores))
            ):
                return
            self.compute(positions)
            self._progress.advance(1)


def _is_matched(scores: np.ndarray, best: np.ndarray) -> np.ndarray:
    """By [case]: whether one of the `best` is as good by every aim."""
    return np.count_nonzero((best[None] <= scores[:, None]).all(axis=2), axis=1) > 0


def _hoped(values: np.ndarray, slack: np.ndarray | float) -> np.ndarray:
    """The least of each column, less a share of its spread; or −inf, if it is all NaN."""
    least, most = np.fmin.reduce(values), np.fmax.reduce(values)
    return np.asarray(np.nan_to_num(least - slack * (most - least), nan=-np.inf))
