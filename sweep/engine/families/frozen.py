"""The frozen orbits of each a and i."""

from math import prod

from sweep.engine.families.block import Arrays, Block, Effort, Sizes
from sweep.engine.gridfile.grid import Grid
from sweep.gravity.model import Model
from sweep.theory.rates.plan import plan
from sweep.theory.rates.series import series_of
from sweep.theory.solvers.frozen import frozen_orbits


def compute(block: Block) -> Arrays:
    found = frozen_orbits(block.model, block.axes["a"], block.axes["i"])
    return block.along_root(found.cell, abs(found.x), found.argp, found.period > 0, found.period)


def effort(grid: Grid, model: Model, sizes: Sizes) -> Effort:
    cells, tables = prod(sizes.values()), plan(series_of(model, False, True), (1, 24, sizes["i"], 1, 2)).cost
    return Effort(cells * grid.solve.max_roots, 4 * tables + 5e3 * cells)
