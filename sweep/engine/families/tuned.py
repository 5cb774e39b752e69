"""The tuned start of each stable frozen orbit, at every node and date."""

from dataclasses import replace
from math import prod

import numpy as np

from sweep.engine.families.block import Arrays, Block, Effort, Sizes, starts_of
from sweep.engine.families.watched import making_tables, one_tuning
from sweep.engine.grid import Grid
from sweep.evaluation.starts import started
from sweep.gravity.model import Model
from sweep.reporting.shares import part_of
from sweep.theory.aim import Aim
from sweep.theory.evolution.tuning import Tuned, exact_wander
from sweep.theory.follow import follow
from sweep.theory.solvers.frozen import frozen_orbits
from sweep.theory.starts import Starts
from sweep.theory.watchers.request import Request


def compute(block: Block) -> Arrays:
    model, days = block.model, float(block.solve.span)
    cells, roots, designs = _designs(block)
    aim = Aim(frozen=True, sun_sync=False, days=days)
    _, _, starts, wander, _ = started(model, designs, aim, block.on_progress)
    wander = exact_wander(model, Tuned(starts, wander), aim, part_of(block.on_progress, 1, 0))
    lowest = follow(model, starts, Request(days=days, watchers=("fate",)))["min_altitude"]
    lowest[np.isnan(lowest) & np.isfinite(wander)] = 0  # the best start is itself underground

    def in_cells(values: np.ndarray, elsewhere: float = np.nan) -> np.ndarray:
        table = np.full((prod(block.shape), block.solve.max_roots), elsewhere, values.dtype)
        table[cells, roots] = values
        return table.reshape(*block.shape[1:], -1)

    return {
        "tuned_e": in_cells(starts.e),
        "tuned_i": in_cells(starts.i),
        "tuned_argp": in_cells(starts.argp),
        "tuned_wander": in_cells(wander),
        "tuned_min_altitude": in_cells(lowest),
        "tuned_failed": in_cells(np.isnan(wander), False),
        "tuned_count": in_cells(np.isfinite(starts.e), False).sum(axis=-1),
    }


def _designs(block: Block) -> tuple[np.ndarray, np.ndarray, Starts]:
    """Every one, with its flat cell and its root. Those are the roots of `frozen_e`."""
    found = frozen_orbits(block.model, block.axes["a"], block.axes["i"])
    root = np.arange(len(found.cell)) - found.cell.searchsorted(found.cell)
    stable = np.flatnonzero((found.period > 0) & (root < block.solve.max_roots))
    nodes = prod(block.shape[3:])  # and dates, and all else that comes after a and i
    which, node = (indices.ravel() for indices in np.meshgrid(stable, np.arange(nodes)))
    cells = found.cell[which] * nodes + node
    argp = np.nan_to_num(found.argp[which])  # a circle has none
    return cells, root[which], replace(starts_of(block.model, block.axes).take(cells), e=abs(found.x[which]), argp=argp)


def effort(grid: Grid, model: Model, sizes: Sizes) -> Effort:
    cells, days = prod(sizes.values()), grid.solve.span
    return Effort(6 * cells * grid.solve.max_roots, cells * one_tuning(model, days) + making_tables(model, days, sizes))
