"""What lies between the cases that are known: each aim, and each requirement's margin, by radial basis functions.

For this way of searching, see Regis and Shoemaker (2005), "Constrained global optimization of expensive black box
functions using radial basis functions", Journal of Global Optimization 31, 153.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.spatial.distance import cdist
from scipy.stats import qmc

from sweep.search.space import Space

_NEAREST = 12  # cases for each free axis, through which a guess is drawn
_SEED = 0
_MIRRORED = 0.5  # of the nearest failure's shortfall: the least margin that is guessed for a case that passes

Guess = Callable[[np.ndarray], np.ndarray]
"""From points by [point, free axis], a number for each."""


class Observations(NamedTuple):
    """The cases of a search. Each array is by [case, ...], as in trials.py."""

    positions: np.ndarray
    scores: np.ndarray  # inf where nothing is known, and NaN where the orbit has none
    margins: np.ndarray  # likewise, and over the size of each requirement's limit
    is_told: np.ndarray  # by [case, requirement]
    is_feasible: np.ndarray  # it is known to do

    @property
    def violations(self) -> np.ndarray:
        """By how much each fails, in all. A number that is missing counts for more than any that is wrong."""
        short = np.nan_to_num(np.maximum(-self.margins, 0), nan=np.inf, posinf=np.inf)
        each = np.where(np.isinf(short), 1.0, short / (1 + np.where(np.isinf(short), 0, short)))
        return np.asarray(each.sum(axis=1) + np.isnan(self.scores).any(axis=1))

    def rows_near(self, space: Space, centre: np.ndarray, radius: float) -> np.ndarray:
        """On its branch, and within so many steps of the grid."""
        distances = space.distances(self.positions, centre)
        return np.flatnonzero(np.isfinite(distances) & (distances <= radius + 1e-9))

    def in_order(self, rows: np.ndarray, aims: list[int]) -> np.ndarray:
        """The best first: by how little they fail, and then by these aims in turn. This is Deb's rule."""
        return rows[np.lexsort((rows, *self.scores[rows][:, aims[::-1]].T, self.violations[rows]))]


class Surrogate:
    """For the branch of one position, through the `count` cases that are nearest to that."""

    def __init__(self, seen: Observations, space: Space, centre: np.ndarray, count: int | None = None) -> None:
        branch = seen.rows_near(space, centre, np.inf)
        points = seen.positions[branch][:, space.free]
        order = np.argsort(np.linalg.norm(points - centre[space.free], axis=1), kind="stable")
        nearest = order[: count or _NEAREST * len(space.free)]
        self.rows, self._points = branch[nearest], points[nearest]
        scores, margins = seen.scores[self.rows], seen.margins[self.rows]
        self._aims = [self._of_values(each) for each in scores.T]
        self._needs = [self.of_margins(*each) for each in zip(margins.T, seen.is_told[self.rows].T, strict=True)]
        self._needs.append(self._of_labels(~np.isnan(np.c_[scores, margins]).any(axis=1)))

    def scores(self, points: np.ndarray) -> np.ndarray:
        """By [point, aim]."""
        return np.array([guess(points) for guess in self._aims]).reshape(len(self._aims), len(points)).T

    def margins(self, points: np.ndarray) -> np.ndarray:
        """By [point, requirement], each over its spread here. The last is for the orbit's having its numbers at all."""
        return np.column_stack([guess(points) for guess in self._needs])

    def _of_labels(self, passes: np.ndarray, is_told: np.ndarray | slice = slice(None)) -> Guess:
        """For what is only met or not. The guess puts the boundary half way, so that the search bisects."""
        return _through(self._points[is_told], np.where(passes, 1.0, -1.0)[is_told])

    def _of_values(self, values: np.ndarray) -> Guess:
        finite = values[np.isfinite(values)]
        endless = (
            finite.min() - (np.ptp(finite) or 1) if finite.size else 0
        )  # such as a lifetime that outlasts the span
        is_known = np.isfinite(values) | (values == -np.inf)
        return _through(self._points[is_known], np.maximum(values, endless)[is_known])

    def of_margins(self, margins: np.ndarray, is_told: np.ndarray) -> Guess:
        """Some say nothing of how far a case is from failing: a coverage of 1, a lifetime of inf, or a mask.

        The cases that fail still show which way the boundary runs, so those that pass are given margins from them.
        """
        passes, fails = is_told & (margins >= 0), is_told & (margins < 0) & np.isfinite(margins)
        most = margins[passes].max(initial=-1)
        if np.count_nonzero(margins[passes] == most) > (most not in (0, np.inf)):
            if len(np.unique(margins[fails])) < self._points.shape[1] + 2:
                return self._of_labels(passes, is_told)
            failing, passing, margins = self._points[fails], self._points[passes], margins.copy()
            mirrored = -margins[fails][cdist(passing, failing).argmin(axis=1)]
            margins[passes] = np.maximum(_through(failing, margins[fails])(passing), _MIRRORED * mirrored)
        elif (is_told & np.isinf(margins)).any() or not (passes | fails).any():
            return self._of_labels(passes, is_told)
        return _through(self._points[passes | fails], margins[passes | fails] / (np.ptp(margins[passes | fails]) or 1))


def _through(points: np.ndarray, values: np.ndarray) -> Guess:
    """Cubic splines; or cones, if the points are too few for those, or lie in a line."""
    if not len(values) or (values == values[0]).all():
        return lambda at: np.full(len(at), values[0] if len(values) else 1.0)
    spans = np.linalg.matrix_rank(points - points[0], tol=1e-6) == points.shape[1]
    return RBFInterpolator(points, values, kernel="cubic" if spans else "linear", degree=int(spans))


def cloud(count: int, axes: int, draw: int) -> np.ndarray:
    """Sobol's points from −1 to 1, by [point, axis]. Each `draw` shifts them in its own way, the same in every run."""
    return 2 * ((_sobol(count, axes) + np.random.default_rng([_SEED, draw]).random(axes)) % 1) - 1


@cache
def _sobol(count: int, axes: int) -> np.ndarray:
    return np.asarray(qmc.Sobol(axes, scramble=False).random_base2(int(np.ceil(np.log2(count))))[:count])
