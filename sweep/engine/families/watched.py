"""All that the watchers give, for orbits that start from the cells of the grid."""

from math import prod

import numpy as np

from sweep.engine.families.block import Arrays, Block, Effort, Sizes
from sweep.engine.gridfile.apsides import PAIR, is_paired, shapes
from sweep.engine.gridfile.axes import AXES
from sweep.engine.gridfile.grid import Grid
from sweep.gravity.harmonics import Model
from sweep.theory.expansion.tables.cache import is_worth_a_table
from sweep.theory.follow import follow
from sweep.theory.starts import Starts


def compute(block: Block) -> Arrays:
    found = follow(block.model, _starts(block), block.request, block.on_progress)
    return {name: found[name].reshape(block.shape[1:]) for name in block.family.variables}


def _starts(block: Block) -> Starts:
    """One for each cell, in the order of the block's values. The first two axes give a and e together."""
    others = [AXES[dim] for dim in block.axes][2:]
    mesh = np.ix_(*(axis.as_numbers(block.axes[axis.key]) for axis in others))
    a, e = (values.reshape(values.shape + (1,) * len(others)) for values in shapes(block.axes, block.model.surface))
    return Starts.of(block.model, a, e, **{axis.place: values for axis, values in zip(others, mesh, strict=True)})


def effort(grid: Grid, model: Model, sizes: Sizes) -> Effort:
    orbits, days = prod(sizes.values()), grid.solve.days
    if grid.solve.method == "flight":
        a = grid.axes[PAIR[0]] + model.surface if is_paired(grid.axes) else grid.axes["a"]
        revolutions = float(model.mean_motion(a).mean()) / 360 * days
        steps = revolutions * max(8, model.degree / 2)
        return Effort(12 * orbits, orbits * steps * (6e3 + 6 * model.c.size))
    evolutions = 1 + sum(watcher.evolutions for watcher in grid.watchers)
    each = evolutions * one_evolution(model, days) + days * sum(watcher.nanoseconds for watcher in grid.watchers)
    if hold := grid.request.hold:  # its trials, and its linear programs
        each += 6 * one_evolution(model, days) + hold.burn_count(days) * (4e5 if hold.clearance is None else 5e6)
    return Effort(5 * orbits, (orbits + 4) * each + making_tables(model, days, sizes))


def one_evolution(model: Model, days: float) -> float:
    """In nanoseconds, as is the next."""
    evaluations = 6 + (model.order + 2 * model.turns) * abs(model.spin or 0) / 13  # for each orbit-day
    evaluations *= 0.5 if model.order > 4 else 2.5  # low orders are followed to a finer tolerance
    summed = 200 + model.degree**2 * (0.4 + (model.degree + model.order) / 100 * bool(model.order))
    others = 150 * len(model.spacecraft_terms)
    return days * evaluations * (others + (500 if is_worth_a_table(model, days) else summed))


def making_tables(model: Model, days: float, sizes: Sizes) -> float:
    """The bands of the field's table: about three for each inclination, at each a."""
    altitudes = prod(sizes.get(dim, 1) for dim in ("a", *PAIR))
    return altitudes * min(3 * sizes["i"], 25) * 5e4 * model.degree * is_worth_a_table(model, days)
