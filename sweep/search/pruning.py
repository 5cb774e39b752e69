"""A grid's costly variables, only in the cells that can still reach its shortlist.

This is best-first branch and bound. Suppose that all that is not yet known of each cell comes out as well as it can,
and make the shortlist. Compute the next stage of the cells that are on it, and make it again. Once all of its cells
are whole, it is the true one: the others could only get worse.

Flight may drop the first row, and the cells that it beat are then back in the running. So with `verify`, the list is
made again without that row, as many times as a row can be dropped.
"""

import numpy as np

from sweep.choosing.ranking import best_of
from sweep.engine.families import Family
from sweep.engine.families.block import Arrays
from sweep.engine.grid import Grid
from sweep.inputs.budget import Budget
from sweep.labels import quantity
from sweep.reporting.progress import Progress
from sweep.search.cases import Cases
from sweep.search.trials import Trials, stages_of
from sweep.search.verifying import MOST_FLIGHTS
from sweep.study.choice import PRUNED
from sweep.theory.watchers import WATCHED

_HASTE, _MOMENT = 8, 2.0  # a round may be filled up to this share of the cells so far, or to so many seconds


def is_costly(grid: Grid, name: str) -> bool:
    """With a hold, any variable costs a plan. So all that add little to that come with it."""
    if not (watcher := WATCHED.get(name)):
        return False
    is_further = watcher.evolutions > 0 or bool(watcher.reads and watcher.reads.table is Budget)
    return grid.is_sampled(name) or watcher.depends_on_longitude or (is_further and not grid.request.hold)


class Pruning:
    """Of the watched variables. The result of its cells already has those of every other family."""

    def __init__(self, cases: Cases) -> None:
        self._cases, grid, cells = cases, cases.grid, cases.space.cells
        self._family = family = next(each for each in grid.families if each.can_fly)
        costly = [name for name in family.variables if is_costly(grid, name)]
        self._stages = stages_of(grid, cells.choice.names, (x for x in family.variables if x not in costly), costly)
        self._found = {name: _blank(grid, family, name) for name in family.variables}

        self._trials = trials = Trials(cases.space)
        rows = trials.add(np.indices(cells.shape, float).reshape(len(cells.shape), -1).T)
        for name in {*trials.variables} - {*family.variables}:
            trials.tell(rows, {name: cells.result[name].variable.set_dims(cells.sizes).values.ravel()})
        self._has_orbit = cases.are_valid(trials.positions)
        trials.tell(rows[~self._has_orbit], dict.fromkeys(family.variables, np.array(np.nan)))
        self._done = np.where(self._has_orbit, 0, len(self._stages))  # stages, by [cell]

    @property
    def variables(self) -> Arrays:
        """So far, each along its own dimensions."""
        is_pruned = self._has_orbit & (self._done < len(self._stages))
        return self._found | {PRUNED: is_pruned.reshape(self._cases.space.cells.shape)}

    def run(self, progress: Progress) -> None:
        """Variables that are cheap are computed in every cell, so that a map can say what rules each one out."""
        grid, advanced = self._cases.grid, 0
        if not (grid.request.hold or is_costly(grid, self._stages[0].variables[0])):
            self._advance(np.flatnonzero(self._has_orbit), "Computing the cheap variables", progress)
        trials, is_in = self._trials, np.ones(len(self._done), bool)
        for _ in range(MOST_FLIGHTS if trials.choice.verify else 1):
            while (rows := _contenders(trials, is_in, self._done < len(self._stages), self._fewest(advanced))).size:
                self._advance(rows, f"Computing {len(rows):,} of the cells that may reach the list", progress)
                advanced += len(rows)
            if (left := np.flatnonzero(trials.may_do & is_in)).size:
                is_in[left[best_of(left, trials.scores[left], 1)[0]]] = False

    def _fewest(self, advanced: int) -> int:
        """For a round. Cheap cells are taken ahead of need, so that rounds are few; dear ones, for idle workers."""
        cases = self._cases
        in_a_moment = int(_MOMENT * cases.threads / max(map(cases.seconds, self._stages)))
        return min(advanced // _HASTE, max(in_a_moment, cases.threads))

    def _advance(self, rows: np.ndarray, words: str, progress: Progress) -> None:
        """By one stage each."""
        cases, positions = self._cases, self._trials.positions
        groups = {stage: rows[self._done[rows] == k] for k, stage in enumerate(self._stages)}
        seconds = sum(len(some) * cases.seconds(stage) for stage, some in groups.items())
        progress.begin(words, 1, seconds=seconds / cases.threads)
        found = cases.compute(*((stage, positions[some]) for stage, some in groups.items()), on_progress=progress.reach)
        for (stage, some), values in zip(groups.items(), found, strict=True):
            self._trials.tell(some, values, is_at_best=bool(stage.first_samples))
            if not stage.first_samples:
                self._keep(positions[some].astype(int), values)
            floats = [~np.isnan(x).all(axis=tuple(range(1, x.ndim))) for x in values.values() if x.dtype != bool]
            if stage is self._stages[0] and floats:
                self._has_orbit[some] = np.any(floats, axis=0)
        self._done[rows] += 1

    def _keep(self, indices: np.ndarray, values: Arrays) -> None:
        cell_dims = self._cases.space.cells.dims
        for name, own in values.items():
            dims = self._family.dims_of(name)
            cells_first = self._found[name].transpose(sorted(range(len(dims)), key=lambda k: dims[k] not in cell_dims))
            cells_first[*(indices[:, cell_dims.index(dim)] for dim in dims if dim in cell_dims)] = own


def _contenders(trials: Trials, is_in: np.ndarray, is_open: np.ndarray, at_least: int) -> np.ndarray:
    """The open cells that are on the shortlist if all goes well for them, or tie with one that is.

    If there are some, but too few, those that would be next come too.
    """
    choice, scores, left = trials.choice, trials.scores, np.flatnonzero(trials.may_do & is_in)
    top, chosen = choice.top, np.empty(0, int)
    while left.size:
        _, kinds = np.unique(scores[left], axis=0, return_inverse=True) if choice.aims else (0, 0 * left)
        is_listed = np.isin(kinds.ravel(), kinds.ravel()[best_of(left, scores[left], top)])
        chosen, left = np.r_[chosen, left[is_listed & is_open[left]]], left[~is_listed]
        if not 0 < len(chosen) < at_least:
            break
        top *= 2
    return np.sort(chosen)


def _blank(grid: Grid, family: Family, name: str) -> np.ndarray:
    dtype = quantity(name).dtype
    return np.full([grid.sizes[dim] for dim in family.dims_of(name)], np.nan if dtype == "float64" else 0, dtype)
