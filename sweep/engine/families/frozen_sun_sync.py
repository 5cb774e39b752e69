"""The orbits of each a that are both frozen and sun-synchronous."""

from sweep.engine.families.block import Arrays, Block, Effort, Sizes
from sweep.engine.gridfile.grid import Grid
from sweep.gravity.model import Model
from sweep.theory.solvers import joint
from sweep.theory.solvers.frozen import argp_of, libration_periods
from sweep.theory.solvers.problem import Problem


def compute(block: Block) -> Arrays:
    found = joint.solve(Problem(block.model, frozen=True, sun_sync=True), a=block.axes["a"])
    _, x, i = found.T
    is_stable = libration_periods(block.model, found) > 0
    return block.along_root(block.axes["a"].searchsorted(found[:, 0]), i, abs(x), argp_of(x), is_stable)


def effort(grid: Grid, model: Model, sizes: Sizes) -> Effort:
    return Effort(sizes["a"] * grid.solve.max_roots, sizes["a"] * (1.5e6 + 3000 * model.degree**2))
