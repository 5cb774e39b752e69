"""Where a search starts: at each cell that is better than all its neighbours. A valley is a trust region about one."""

from dataclasses import dataclass
from itertools import product
from math import prod

import numpy as np

from sweep.choosing.cells import Cells, Part
from sweep.reporting.shares import OnProgress
from sweep.search.space import Space
from sweep.search.surrogate import Observations
from sweep.search.trials import Trials

_CELLS_KEPT = 1500  # for each aim, the best of a large grid
_MOST_VALLEYS = 12  # likewise


@dataclass
class Valley:
    aims: list[int]  # in the order in which they count
    centre: int  # a row of the trials
    radius: float = 1.0  # in steps of the grid


def read_best_cells(trials: Trials, on_progress: OnProgress) -> None:
    """All of a small grid. Of a large one, the best by each aim: so any better neighbour of one is there too."""
    cells, places = trials.space.cells, np.empty(0, int)
    if prod(cells.shape) <= _CELLS_KEPT:
        return read_cells(trials, np.arange(prod(cells.shape)))
    keys = np.empty((0, 1 + len(cells.choice.aims)))
    for part in cells.parts(on_progress):
        own = np.column_stack([each.ravel() for each in (_shortfall(cells, part), *cells.scores(part))])
        kept = _best_by_each_aim(own)
        places, keys = np.r_[places, cells.places(part, kept)], np.vstack([keys, own[kept]])
        kept = _best_by_each_aim(keys)
        places, keys = places[kept], keys[kept]
    return read_cells(trials, np.sort(places))


def _shortfall(cells: Cells, part: Part) -> np.ndarray:
    """0 for a cell that will do, and more the farther it is from that."""
    total = np.where(part.can_be_chosen, 0.0, 1e-9) + ~part.is_orbit
    for each in cells.requirements:
        total = total + np.nan_to_num(np.clip(-each.margin(part.values[each.name]) / each.size, 0, 1), nan=1)
    return np.broadcast_to(total, part.shape)


def _best_by_each_aim(keys: np.ndarray) -> np.ndarray:
    """Indices. The keys are by [cell, its shortfall and then its scores]."""
    last = min(_CELLS_KEPT, len(keys)) - 1
    some = np.flatnonzero(keys[:, 0] <= np.partition(keys[:, 0], last)[last])
    orders = [np.lexsort((score, keys[some, 0])) for score in keys[some, 1:].T] or [np.argsort(keys[some, 0])]
    return some[np.unique([order[:_CELLS_KEPT] for order in orders])]


def read_cells(trials: Trials, places: np.ndarray) -> None:
    """Those of these that it does not have."""
    cells = trials.space.cells
    is_on_the_grid = ~(trials.positions % 1).any(axis=1)
    places = np.setdiff1d(
        places, np.ravel_multi_index(tuple(trials.positions[is_on_the_grid].astype(int).T), cells.shape)
    )
    if not places.size:
        return
    indices = np.unravel_index(places, cells.shape)
    rows, values = trials.add(np.column_stack(indices).astype(float)), cells.at(places, trials.variables)
    is_pruned = cells.are_pruned(places)
    for name in trials.variables:
        is_told = ~(is_pruned & np.isnan(values[name]))
        trials.tell(rows[is_told], {name: values[name][is_told]})


def read_neighbours(trials: Trials, rows: list[int]) -> None:
    """The cells about these cases."""
    if not rows:
        return
    space, shape = trials.space, trials.space.cells.shape
    steps = np.zeros((3 ** len(space.free), len(shape)), int)
    steps[:, space.free] = list(product((-1, 0, 1), repeat=len(space.free)))
    indices = (trials.positions[rows].round().astype(int)[:, None] + steps).reshape(-1, len(shape))
    read_cells(trials, np.ravel_multi_index(tuple(indices.T), shape, mode="clip"))


def valleys_of(seen: Observations, space: Space) -> list[Valley]:
    """For each aim, the best first. The others break its ties."""
    count, found = seen.scores.shape[1], []
    has_numbers = np.isfinite(seen.margins).any(axis=1) | np.isfinite(seen.scores).any(axis=1) | seen.is_feasible
    for first in range(max(count, 1)):
        aims, own = sorted(range(count), key=lambda aim: aim != first), list[Valley]()
        order = seen.in_order(np.flatnonzero(has_numbers), aims)
        for k, row in enumerate(order):
            if (
                len(own) < 4 * _MOST_VALLEYS
                and not (space.distances(seen.positions[order[:k]], seen.positions[row]) <= 1).any()
            ):
                own.append(Valley(aims, int(row)))
        found += own
    return found
