"""The tuned start of each stable frozen orbit, at every node."""

from math import prod

import numpy as np

from sweep.engine.families.block import Arrays, Block, Effort, Sizes
from sweep.engine.families.watched import making_tables, one_evolution
from sweep.engine.gridfile.grid import Grid
from sweep.gravity.harmonics import Model
from sweep.theory.evolution.tuning import Aim, tune
from sweep.theory.follow import follow
from sweep.theory.solvers.frozen import frozen_orbits
from sweep.theory.starts import Starts
from sweep.theory.watchers.request import Request


def compute(block: Block) -> Arrays:
    model, days = block.model, float(block.solve.days)
    places, designs = _designs(block)
    starts, wander = tune(model, designs, Aim(frozen=True, sun_sync=False, days=days), block.on_progress)
    lowest = follow(model, starts, Request(days=days, watchers=("fate",)))["min_altitude"]
    lowest[np.isnan(lowest) & np.isfinite(wander)] = 0  # the best start is itself underground

    def in_cells(values: np.ndarray, elsewhere: float = np.nan) -> np.ndarray:
        table = np.full((*block.shape[1:], block.solve.max_roots), elsewhere, values.dtype)
        table[places] = values
        return table

    return {
        "tuned_e": in_cells(starts.e),
        "tuned_i": in_cells(starts.i),
        "tuned_argp": in_cells(starts.argp),
        "tuned_wander": in_cells(wander),
        "tuned_min_altitude": in_cells(lowest),
        "tuned_failed": in_cells(np.isnan(wander), False),
        "tuned_count": in_cells(np.isfinite(starts.e), False).sum(axis=-1),
    }


def _designs(block: Block) -> tuple[tuple[np.ndarray, ...], Starts]:
    """Their indices along a, i, raan and root; and their elements."""
    a, i, raan = block.axes["a"], block.axes["i"], block.axes["raan"]
    found = frozen_orbits(block.model, a, i)
    root = np.arange(len(found.cell)) - found.cell.searchsorted(found.cell)
    stable = np.flatnonzero((found.period > 0) & (root < block.solve.max_roots))
    which, node = (indices.ravel() for indices in np.meshgrid(stable, np.arange(len(raan))))
    row, column = np.divmod(found.cell[which], len(i))
    argp = np.nan_to_num(found.argp[which])  # a circle has none
    designs = Starts.of(block.model, a[row], abs(found.x[which]), i[column], raan[node], argp)
    return (row, column, node, root[which]), designs


def effort(grid: Grid, model: Model, sizes: Sizes) -> Effort:
    cells, days = prod(sizes.values()), grid.solve.days
    each = 5e6 + 10 * one_evolution(model, days)
    return Effort(6 * cells * grid.solve.max_roots, cells * each + making_tables(model, days, sizes))
