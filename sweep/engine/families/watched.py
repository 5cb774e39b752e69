"""All that the watchers give, for orbits that start from the cells of the grid, or from the designs that those fix."""

from math import prod

from sweep.engine.families import UNTUNED
from sweep.engine.families.block import Arrays, Block, Effort, Sizes
from sweep.engine.families.cells import starts_of
from sweep.engine.gridfile.apsides import PAIR, is_paired
from sweep.engine.gridfile.grid import Grid
from sweep.gravity.model import Model
from sweep.inputs.injection import Errors
from sweep.reporting.shares import part_of
from sweep.theory.designs import designs_of, started
from sweep.theory.expansion.tables.cache import is_worth_a_table
from sweep.theory.follow import follow
from sweep.theory.watchers import evolutions_after

_TUNING = 10  # evolutions, for one start


def compute(block: Block) -> Arrays:
    model, request, found = block.model, block.request, {}
    starts, tuning = starts_of(model, block.axes), 0.0
    if request.aim:
        tuning = _TUNING / (_TUNING + 1 + evolutions_after(request))
        designs = designs_of(model, starts, request.aim, part_of(block.on_progress, 0, 0))
        _, _, starts, found[UNTUNED] = started(model, designs, request.aim, part_of(block.on_progress, 0, tuning))
    found |= follow(model, starts, request, part_of(block.on_progress, tuning, 1 - tuning))
    return {name: found[name].reshape(block.shape[1:]) for name in block.family.variables}


def effort(grid: Grid, model: Model, sizes: Sizes) -> Effort:
    cells, days, errors = prod(sizes.values()), grid.solve.days, grid.request.errors
    time = cells * one_tuning(model, days) if grid.request.aim else 0
    time += _following(grid, model, cells * (1 + grid.samples))
    if grid.solve.method == "flight":
        return Effort(12 * cells, time)
    each = sum(each.evolutions * one_evolution(model, days) + days * each.nanoseconds for each in grid.watchers)
    tables = 1 + (_tables_for_samples(errors, grid.samples) if errors and grid.samples else 0)
    return Effort(5 * cells, time + (cells + 4) * each + tables * making_tables(model, days, sizes))


def _following(grid: Grid, model: Model, orbits: int) -> float:
    """In nanoseconds, as are the next few."""
    days = grid.solve.days
    if grid.solve.method == "flight":
        a = grid.axes[PAIR[0]] + model.surface if is_paired(grid.axes) else grid.axes["a"]
        revolutions = float(model.mean_motion(a).mean()) / 360 * days
        return orbits * revolutions * max(8, model.degree / 2) * (6e3 + 6 * model.c.size)
    each = one_evolution(model, days)
    if hold := grid.request.hold:  # its trials, and its linear programs
        each += 6 * one_evolution(model, days) + hold.burn_count(days) * (4e5 if hold.clearance is None else 5e6)
    return (orbits + 4) * each


def _tables_for_samples(errors: Errors, samples: int) -> float:
    """For each that their start needs. They spread over five sigmas of a, and there are about four to a km."""
    return min(1 + 20 * errors.a, samples)


def one_tuning(model: Model, days: float) -> float:
    return 5e6 + _TUNING * one_evolution(model, days)


def one_evolution(model: Model, days: float) -> float:
    evaluations = 6 + (model.order + 2 * model.turns) * abs(model.spin or 0) / 13  # for each orbit-day
    evaluations *= 0.5 if model.order > 4 else 2.5  # low orders are followed to a finer tolerance
    summed = 200 + model.degree**2 * (0.4 + (model.degree + model.order) / 100 * bool(model.order))
    others = 150 * len(model.spacecraft_terms)
    return days * evaluations * (others + (500 if is_worth_a_table(model, days) else summed))


def making_tables(model: Model, days: float, sizes: Sizes) -> float:
    """The bands of the field's table: about three for each inclination, at each a."""
    altitudes = prod(sizes.get(dim, 1) for dim in ("a", *PAIR))
    return altitudes * min(3 * sizes.get("i", 1), 25) * 5e4 * model.degree * is_worth_a_table(model, days)
