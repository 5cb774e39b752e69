"""Which cases to compute next. Each function draws a cloud of candidates, judges them by the guess, and picks a few."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from sweep.search.space import Space
from sweep.search.surrogate import Guess, Observations, Surrogate, cloud
from sweep.search.valleys import Valley

ROUND = 8  # cases: as many as there are lanes
RESOLUTION = 1e-3  # of an aim: a smaller gain is not worth looking for

_CANDIDATES = 256  # for each free axis, in a cloud
_GAPS = (0, 0.05, 0.3, 0.12, 0.02, 0.5, 0.07, 0.2)  # of the radius: from each case of a round in turn, to all before it
_FAR, _FAR_CASES = 3.0, 150  # steps of the grid, for a look elsewhere; and the cases that its guess is drawn through
_LEAST_GAIN = 0.01  # of each aim's range, for a case to be worth adding to a front


class _Wish(NamedTuple):
    """For one case of a round: the first candidate in this order that keeps these distances, in steps of the grid."""

    order: np.ndarray
    from_known: float
    from_picks: float


class _Judge(NamedTuple):
    """The guess about one case, for some aims in the order in which they count."""

    guess: Surrogate
    aims: list[int]
    levels: list[Guess]  # for earlier aims that can be no better: whether they stay so
    sizes: np.ndarray  # by [aim]
    free: list[int]

    def margins(self, positions: np.ndarray) -> np.ndarray:
        """The least of each one's."""
        points = positions[:, self.free]
        return np.asarray(np.column_stack([self.guess.margins(points), *(x(points) for x in self.levels)]).min(axis=1))

    def scores(self, positions: np.ndarray) -> np.ndarray:
        """Over their sizes; and rounded, so that round-off does not part those that are equal."""
        return np.asarray(np.round(self.guess.scores(positions[:, self.free])[:, self.aims] / self.sizes, 9))


class Proposer:
    def __init__(self, space: Space) -> None:
        self._space, self._draws = space, 0

    def cloud_about(self, centre: np.ndarray, radius: float | np.ndarray) -> np.ndarray:
        """Positions, which may be out of bounds. No two clouds are alike, but every run has the same."""
        self._draws += 1
        free = self._space.free
        positions = np.tile(centre, (_CANDIDATES * len(free), 1))
        positions[:, free] += radius * cloud(len(positions), len(free), self._draws)
        return positions

    def in_a_valley(self, seen: Observations, valley: Valley, count: int, taken: np.ndarray) -> np.ndarray:
        """Up to so many. Others that are `taken` are in the same round."""
        centre, radius = seen.positions[valley.centre], valley.radius
        judge, candidates, about = self._judge(seen, valley), taken[:0], centre
        for zoom in (1, 1 / 4, 1 / 16):  # on the best so far
            more = np.clip(self.cloud_about(about, zoom * radius), centre - radius, centre + radius)
            candidates = np.unique(np.vstack([candidates, self._space.snapped(more, radius / 20)]), axis=0)
            orders = self._orders(seen, valley, judge, candidates)
            about = candidates[orders[0][0]]
        wishes = [_Wish(orders[k % 2], gap * radius, gap * radius) for k, gap in enumerate(_GAPS[:count])]
        return self._picked(candidates, wishes, np.vstack([seen.positions, taken]))

    def elsewhere(self, seen: Observations, valley: Valley) -> np.ndarray:
        """Away from all that is known. Half of the candidates are moved to where the aim is just better than here."""
        centre, judge = seen.positions[valley.centre], self._judge(seen, valley, _FAR_CASES)
        last, free = np.array(self._space.cells.shape) - 1, self._space.free
        low, high = np.maximum(centre - _FAR, 0), np.minimum(centre + _FAR, last)
        middle, radii = centre.copy(), 1.1 * (high - low)[free] / 2  # so that some are on the edges
        middle[free] = (low + high)[free] / 2
        candidates = moved = np.clip(self.cloud_about(middle, radii), low, high)
        wanted, nudges = judge.scores(centre[None])[0, 0] - RESOLUTION, 1e-3 * np.eye(len(centre))
        for _ in range(3):  # Newton's method
            scores, slopes = judge.scores(moved)[:, 0], np.zeros(moved.shape)
            slopes[:, free] = 1e3 * np.transpose([judge.scores(moved + nudges[k])[:, 0] - scores for k in free])
            steps = slopes * ((wanted - scores) / ((slopes**2).sum(axis=1) + 1e-18))[:, None]
            moved = np.clip(moved + np.clip(steps, -1, 1), low, high)
        candidates = np.unique(np.vstack([self._space.snapped(candidates, 0.05), self._space.snapped(moved)]), axis=0)
        by_aims, by_margins = self._orders(seen, valley, judge, candidates)
        wishes = [_Wish(by_margins, 0.08, 0.3)] * 4 + [_Wish(by_margins, 0.3, 0.4), _Wish(by_aims, 0.5, 0.5)] * 2
        return self._picked(candidates, wishes, seen.positions)

    def unexplored(self, seen: Observations) -> np.ndarray:
        """As far as can be from all that is known, on the branches that come nearest to doing."""
        free, last = self._space.free, np.array(self._space.cells.shape) - 1
        middles = seen.positions[seen.in_order(np.arange(len(seen.positions)), [])]
        middles[:, free] = last[free] / 2
        firsts = np.sort(np.unique(middles, axis=0, return_index=True)[1])[:ROUND]
        candidates = self._space.snapped(np.vstack([self.cloud_about(x, last[free] / 2) for x in middles[firsts]]), 0.1)
        room, picks = cdist(candidates, seen.positions).min(axis=1), list[int]()
        while len(picks) < ROUND and room.any():
            picks.append(int(room.argmax()))
            room = np.minimum(room, np.linalg.norm(candidates - candidates[picks[-1]], axis=1))
        return candidates[picks]

    def along_the_front(self, seen: Observations, front: np.ndarray, best_scores: np.ndarray) -> np.ndarray:
        """Those that are guessed to stand out most from these rows, and from each other: by their maximin fitness."""
        candidates, scores = map(np.vstack, zip(*self._likely_near(seen, front), strict=True))
        scores, known = np.maximum(scores, best_scores), np.clip(seen.scores[front], -1e150, 1e150)
        spreads = np.ptp(known, axis=0)
        ranges = np.where(spreads > 0, spreads, np.maximum(abs(known[0]), 1e-150))
        gains, picks = np.min([((each - scores) / ranges).max(axis=1) for each in known], axis=0), list[int]()
        while len(picks) < ROUND and gains.max(initial=0) > _LEAST_GAIN:
            picks.append(int(gains.argmax()))
            gains = np.minimum(gains, ((scores[picks[-1]] - scores) / ranges).max(axis=1))
        return np.unique(candidates[picks], axis=0)

    def _likely_near(self, seen: Observations, rows: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """About each of some rows: new positions that are guessed to do, and their scores."""
        for centre in seen.positions[rows[:: len(rows) // 24 + 1]]:
            guess = Surrogate(seen, self._space, centre)
            positions = self._space.snapped(np.vstack([self.cloud_about(centre, radius) for radius in (1, 0.25)]), 0.03)
            points, is_new = positions[:, self._space.free], cdist(positions, seen.positions).min(axis=1) > 0.02
            may_do = is_new & (guess.margins(points).min(axis=1) >= 0)
            yield positions[may_do], guess.scores(points[may_do])

    def _judge(self, seen: Observations, valley: Valley, count: int | None = None) -> _Judge:
        """If several cases tie for the best by an aim, as all do that need no fuel, the next aim decides."""
        guess = Surrogate(seen, self._space, seen.positions[valley.centre], count)
        aims, levels, own = valley.aims, [], seen.scores[valley.centre]
        while len(aims) > 1:
            near = seen.scores[guess.rows, aims[0]]
            if np.count_nonzero(near == own[aims[0]]) < 2 or (near < own[aims[0]]).any():
                break
            levels.append(
                guess.of_margins(
                    np.where(near == own[aims[0]], 0, -np.abs(np.nan_to_num(own[aims[0]]) - near)), near != np.inf
                )
            )
            aims = aims[1:]
        sizes = abs(np.nan_to_num(seen.scores[guess.rows], posinf=0, neginf=0)).max(axis=0, initial=1e-150)
        sizes = np.where(np.isfinite(own) & (own != 0), abs(own), sizes)
        return _Judge(guess, aims, levels, sizes[aims], self._space.free)

    def _orders(self, seen: Observations, valley: Valley, judge: _Judge, candidates: np.ndarray) -> list[np.ndarray]:
        """The best by the aims, of those that will do; and the safest, of those that are better than the centre."""
        margins, scores = judge.margins(candidates), judge.scores(candidates)
        is_better = np.full(len(scores), seen.violations[valley.centre] > 0)
        is_tied = ~is_better
        for column, own in zip(scores.T, judge.scores(seen.positions[valley.centre, None])[0], strict=True):
            is_better, is_tied = is_better | (is_tied & (column < own)), is_tied & (column == own)
        by_aims = np.lexsort((*scores.T[::-1], np.maximum(-margins, 0)))
        return [by_aims, np.lexsort((*scores.T[::-1], -np.minimum(margins, 0.05), ~is_better))]

    def _picked(self, candidates: np.ndarray, wishes: list[_Wish], known: np.ndarray) -> np.ndarray:
        known = known[np.isfinite(self._space.distances(known, candidates[0]))]
        to_known, to_picks = cdist(candidates, known, "chebyshev").min(axis=1), np.full(len(candidates), np.inf)
        picks = []
        for order, from_known, from_picks in wishes:
            is_clear = (to_known > from_known + 1e-9) & (to_picks > from_picks + 1e-9)
            if (clear := order[is_clear[order]]).size:
                picks.append(clear[0])
                to_picks = np.minimum(to_picks, abs(candidates - candidates[clear[0]]).max(axis=1))
        return candidates[picks]
