"""Which orbits clear the surface."""

from math import prod

from sweep.engine.families.block import Arrays, Block, Effort, Sizes
from sweep.engine.gridfile.apsides import shapes
from sweep.engine.gridfile.grid import Grid
from sweep.gravity.model import Model


def compute(block: Block) -> Arrays:
    a, e = shapes(block.axes, block.model.surface)
    return {"valid": a * (1 - e) >= block.model.surface}


def effort(grid: Grid, model: Model, sizes: Sizes) -> Effort:
    values = prod(sizes.values())
    return Effort(values, 5 * values)
