"""The best cells: by one aim; or by several, those that no other cell beats. Scores are by [cell, aim]; low is good."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sweep.choosing.cells import Cells
from sweep.errors import InputError
from sweep.inputs import limits
from sweep.reporting.shares import OnProgress, no_progress

_PIVOTS = 12  # of the best so far, against which all new cells are tried first


@dataclass
class Ranking:
    places: np.ndarray  # flat indices, the best first. Equals keep the order of the grid
    scores: np.ndarray
    failures: np.ndarray  # by requirement: how many cells do not meet it
    cells: int = 0
    feasible: int = 0
    pruned: int = 0
    ties: int = 0  # with one aim: how many cells are as good as the best

    def shortlisted(self, top: int) -> np.ndarray:
        """Indices into `places`. A trade-off that is too long is thinned, as ranking.js does it too."""
        if len(self.places) <= top or self.scores.shape[1] < 2:
            return np.arange(min(top, len(self.places)))
        turns = _rank_among_equals(self.scores)
        distinct = np.flatnonzero(turns == 0)
        if len(distinct) > top:
            return np.sort(distinct[spread_out(self.scores[distinct], top)])
        return np.sort(np.argsort(turns, kind="stable")[:top])


def spread_out(scores: np.ndarray, count: int, least_gap: float = 0) -> list[int]:
    """Indices of the best cell by each aim, and then again and again of the cell that is farthest from all those taken.

    This is farthest-point sampling, with each aim scaled to run from 0 to 1. An infinite score lies half of that
    range beyond the rest. Distances are rounded, so that round-off does not choose between equal ones. It ends
    early if none is left that is the `least_gap` from all those taken.
    """
    finite = np.where(np.isfinite(scores), scores, np.nan)
    least, most = np.nan_to_num(np.fmin.reduce(finite)), np.nan_to_num(np.fmax.reduce(finite))
    points = np.clip((scores - least) / np.where(most > least, most - least, 1), -0.5, 1.5)
    ends, gaps, taken = scores.argmin(axis=0).tolist(), np.full(len(scores), np.inf), list[int]()
    while len(taken) < count and gaps.max() >= 1e4 * least_gap:
        taken.append(next((k for k in ends if gaps[k] >= 0), int(gaps.argmax())))
        gaps = np.minimum(gaps, np.floor(1e4 * np.linalg.norm(points - points[taken[-1]], axis=1) + 0.5))
        gaps[taken[-1]] = -1
    return taken


def rank(cells: Cells, on_progress: OnProgress = no_progress, without: Sequence[int] = ()) -> Ranking:
    """`without` has the flat indices of cells that are not to be listed."""
    choice = cells.choice
    found = Ranking(np.empty(0, int), np.empty((0, len(choice.aims))), np.zeros(len(cells.requirements), int))
    for part in cells.parts(on_progress):
        is_orbit = np.broadcast_to(part.is_orbit, part.shape)
        found.cells += int(np.count_nonzero(is_orbit))
        found.feasible += int(np.count_nonzero(part.feasible & is_orbit))
        found.failures += np.array([np.count_nonzero(is_orbit & fails) for fails in cells.fails(part)], int)
        found.pruned += int(np.count_nonzero(part.is_pruned))

        columns, is_in = cells.scores(part), part.can_be_chosen
        is_in = is_in & ~_is_surely_out(columns, found.scores, choice.top)
        which = np.flatnonzero(is_in)
        if len(without):
            is_in.flat[which[np.isin(cells.places(part, which), without)]] = False
            which = np.flatnonzero(is_in)
        scores = np.array([each[is_in] for each in columns]).reshape(len(columns), len(which)).T
        if len(columns) == 1 and len(which):
            _count_ties(found, scores[:, 0])
        if len(columns) < 2:
            first = _first_few(scores, choice.top)
            which, scores = which[first], scores[first]
        places, scores = np.r_[found.places, cells.places(part, which)], np.vstack([found.scores, scores])
        kept = best_of(places, scores, choice.top)
        found.places, found.scores = places[kept], scores[kept]
    return found


def _is_surely_out(columns: list[np.ndarray], best: np.ndarray, top: int) -> np.ndarray:
    """A quick test against the best so far, which leaves few cells to sort."""
    if len(columns) == 1 and len(best) == top:
        return columns[0] > best[-1, 0]
    is_out = np.zeros((), bool)
    for pivot in best[:: len(best) // _PIVOTS + 1] if len(columns) > 1 else ():
        is_out = is_out | _is_beaten(columns, pivot)
    return is_out


def _is_beaten(columns: list[np.ndarray], by: np.ndarray) -> np.ndarray:
    """By a cell that is as good on every aim, and better on one."""
    is_no_better, is_worse = np.True_, np.False_
    for column, score in zip(columns, by, strict=True):
        is_no_better, is_worse = is_no_better & (column >= score), is_worse | (column > score)
    return np.asarray(is_no_better & is_worse)


def _count_ties(found: Ranking, scores: np.ndarray) -> None:
    earlier = found.scores[:1, 0].min(initial=np.inf)
    least = min(scores.min(), earlier)
    found.ties = found.ties * int(earlier == least) + int(np.count_nonzero(scores == least))


def _first_few(scores: np.ndarray, top: int) -> np.ndarray:
    """Indices that hold the best by one aim or none, with no sorting."""
    if len(scores) <= top or not scores.shape[1]:
        return np.arange(min(len(scores), top))
    limit = np.partition(scores[:, 0], top - 1)[top - 1]
    return np.r_[np.flatnonzero(scores[:, 0] < limit), np.flatnonzero(scores[:, 0] == limit)[:top]]


def best_of(places: np.ndarray, scores: np.ndarray, top: int) -> np.ndarray:
    """Indices, in order: of the `top` by one aim, or of all that are unbeaten on several."""
    order = np.lexsort((places, *scores.T[::-1]))
    if scores.shape[1] < 2:
        return order[:top]
    equals = _rank_among_equals(scores[order])
    is_unbeaten = _is_unbeaten(scores[order[equals == 0]])[np.cumsum(equals == 0) - 1]
    if np.count_nonzero(is_unbeaten & (equals == 0)) > limits.TRADE_OFF:
        raise InputError(
            f"these aims conflict so evenly that over {limits.TRADE_OFF:,} cells are unbeaten. Make one of them a "
            "requirement."
        )
    return order[is_unbeaten & (equals < top)]


def _rank_among_equals(ordered: np.ndarray) -> np.ndarray:
    """0 for the first of each run of equal rows, 1 for the second, and so on."""
    is_first = np.r_[True, (ordered[1:] != ordered[:-1]).any(axis=1)][: len(ordered)]
    count = np.arange(len(ordered))
    return count - np.maximum.accumulate(count * is_first)


def _is_unbeaten(ordered: np.ndarray) -> np.ndarray:
    """For distinct rows in order, of which each can be beaten only by an earlier one."""
    if ordered.shape[1] == 2:
        return np.r_[True, ordered[1:, 1] < np.minimum.accumulate(ordered[:-1, 1])][: len(ordered)]
    is_unbeaten, left = np.zeros(len(ordered), bool), np.arange(len(ordered))
    while left.size:
        is_unbeaten[left[0]] = True
        left = left[(ordered[left, 1:] < ordered[left[0], 1:]).any(axis=1)]
    return is_unbeaten
