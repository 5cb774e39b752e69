"""Every inclination at which periapsis stands still."""

from sweep.engine.families import rates
from sweep.engine.families.block import Arrays, Block, Effort, Sizes
from sweep.engine.gridfile.grid import Grid
from sweep.gravity.model import Model
from sweep.theory.solvers.inclinations import inclinations_where, node_count


def compute(block: Block) -> Arrays:
    return inclinations_of(block, "argp_dot", 0)


def inclinations_of(block: Block, rate: str, target: float) -> Arrays:
    """Those at which a rate has this value, and their count."""
    a, e, raan, argp = block.axes["a"], block.axes["e"], block.axes.get("raan"), block.axes.get("argp")
    roots = inclinations_where(block.model, rate, target, a, e, raan, argp, block.solve.max_roots)
    return dict(zip(block.family.variables, roots, strict=True))


def effort(grid: Grid, model: Model, sizes: Sizes) -> Effort:
    """The rate at some nodes in i, and the search between them."""
    nodes = node_count(model, "raan" in sizes, "argp" in sizes)
    values, time = rates.effort(grid, model, {**sizes, "i": nodes})
    return Effort(values * max(1, grid.solve.max_roots / nodes), time + values * nodes / 2)
