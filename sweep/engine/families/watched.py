"""All that the watchers give, for orbits that start from the cells of the grid, or from the designs that those fix."""

from functools import lru_cache
from math import prod

import numpy as np

from sweep.engine.families import UNTUNED
from sweep.engine.families.block import Arrays, Block, Effort, Sizes, starts_of
from sweep.engine.grid import Grid
from sweep.evaluation.cases import TUNING, evaluate
from sweep.gravity.model import Model
from sweep.inputs.fleet import Fleet
from sweep.inputs.injection import Errors
from sweep.inputs.site import Sites
from sweep.study.apsides import PAIR, is_paired
from sweep.study.axes import AXES
from sweep.theory.evolution.resonance import is_in_step
from sweep.theory.expansion.tables.cache import is_worth_a_table
from sweep.theory.flight.flying import nanoseconds_a_revolution
from sweep.theory.watchers import WATCHED

_THICK_AIR = 430  # km
_DAYS_TO_TUNE_A_SLOT = 200  # of flight, with what it takes to set those up


def compute(block: Block) -> Arrays:
    model = block.model
    cases = starts_of(model, block.axes, is_a_list=block.is_a_list)
    begun, found, planes, _ = evaluate(model, cases, block.request, block.on_progress, block.memory)
    if (designs := begun.starts.design) is not None:
        is_untuned = planes.is_untuned.reshape(len(cases), -1).any(axis=1)
        found = found | {UNTUNED: is_untuned, "a": designs.a, "altitude": designs.a - model.surface}
    found = {name: _along_its_own_settings(block, name, found[name]) for name in block.family.variables}
    return {name: values.reshape(*block.shape[1:], *values.shape[1:]) for name, values in found.items()}


def _along_its_own_settings(block: Block, name: str, values: np.ndarray) -> np.ndarray:
    """A watcher gives it along every axis of its table. Where it does not depend on one, any valid variant serves."""
    reads = WATCHED[name].reads if name in WATCHED and WATCHED[name].depends_on else None
    dims = block.settings.dims_of(reads.table.section) if reads else []
    unused = tuple(axis for axis, dim in enumerate(dims, 1) if dim not in block.family.settings_of(name))
    return np.fmax.reduce(values, axis=unused) if unused else values


def effort(grid: Grid, model: Model, sizes: Sizes) -> Effort:
    cells, days, errors = prod(sizes.values()), grid.solve.span, grid.settings.of(Errors)
    planes = np.mean([fleet.planes for fleet in grid.settings.every(Fleet)] or [1])
    orbits = cells * planes * (1 + grid.samples)
    if grid.solve.is_stationary:  # a box takes two flights, and its program about as long as a third
        flights = orbits * (3 if grid.request.hold else 1) + cells * _DAYS_TO_TUNE_A_SLOT / days
        return Effort(12 * cells, cells * _watching(grid, model) + flights * _one_flight(grid, model))
    time = cells * (_watching(grid, model) + (planes * one_tuning(model, days) if grid.request.aim else 0))
    if "repeat" in grid.axes:  # closing a track takes about six flights of a cycle
        revolutions = np.mean([int(cycle.partition("/")[0]) for cycle in grid.axes["repeat"]])
        time += cells * 6 * revolutions * _one_flight(grid, model) / _revolutions(grid, model)
    if grid.solve.method_used == "flight":
        return Effort(12 * cells, time + orbits * (_one_flight(grid, model) + _one_hold(grid, model)))
    time += (orbits + 4) * (one_evolution(model, days) + _one_hold(grid, model))
    time += (cells + 4) * sum(each.evolutions for each in grid.watchers) * one_evolution(model, days)
    if any(each.depends_on_longitude for each in grid.watchers):
        time += cells * _share_in_step(grid, model) * _one_flight(grid, model)
    tables = 1 + (_tables_for_samples(errors, grid.samples) if errors and grid.samples else 0)
    return Effort(5 * cells, time + tables * making_tables(model, days, sizes))


def _sizes(grid: Grid, model: Model) -> np.ndarray:
    """Values of a that stand for the grid's."""
    if "repeat" in grid.axes:
        a = model.a_of_revolutions(AXES["repeat"].as_numbers(grid.axes["repeat"]))
    elif grid.solve.is_stationary:
        a = model.a_of_revolutions(np.ones(1))
    else:
        a = grid.axes[PAIR[0]] + model.surface if is_paired(grid.axes) else grid.axes["a"]
    return a[:: len(a) // 50 + 1]


def _revolutions(grid: Grid, model: Model) -> float:
    """Of an average cell, in the whole span."""
    return float(model.mean_motion(_sizes(grid, model)).mean()) / 360 * grid.solve.span


@lru_cache(maxsize=8)
def _share_in_step(grid: Grid, model: Model) -> float:
    a = _sizes(grid, model)
    return float(is_in_step(model, a, 0 * a, 0 * a).mean())


def _watching(grid: Grid, model: Model) -> float:
    """For one cell, in nanoseconds, as are the next few."""
    settings, time = grid.settings, 0.0
    counts = [fleet.in_all for fleet in settings.every(Fleet)] or [sites.craft for sites in settings.every(Sites)]
    craft = float(np.mean(counts or [1]))
    for watcher in grid.watchers:
        tables = settings.every(watcher.reads.table) if watcher.reads else []
        passes = _revolutions(grid, model) * craft * sum(len(x.each) if isinstance(x, Sites) else 1 for x in tables)
        time += grid.solve.span * watcher.nanoseconds + passes * watcher.nanoseconds_a_pass
        time += watcher.nanoseconds_an_orbit
    return time


def _one_flight(grid: Grid, model: Model) -> float:
    return _revolutions(grid, model) * nanoseconds_a_revolution(model)


def _one_hold(grid: Grid, model: Model) -> float:
    """Its trials, and its linear programs."""
    hold, days = grid.request.hold, grid.solve.span
    if not hold:
        return 0
    trials, burn = (2, 1e5) if model.has_drag and not model.order else (6, 4e5)
    if hold.clearance is not None:
        burn = 3e6
    if hold.altitude and model.has_drag:  # an orbit that sinks to its floor takes many trials, from each start
        sinking = np.mean(_sizes(grid, model) - model.surface < _THICK_AIR)
        burn += sinking * (2e7 if grid.request.aim else 3e6)
    return trials * one_evolution(model, days) + hold.burn_count(days) * burn


def _tables_for_samples(errors: Errors, samples: int) -> float:
    """For each that their start needs. They spread over five sigmas of a, and there are about four to a km."""
    return min(1 + 20 * errors.a, samples)


def one_tuning(model: Model, days: float) -> float:
    return 5e6 + TUNING * one_evolution(model, days)


def one_evolution(model: Model, days: float) -> float:
    evaluations = 6 + (model.order + 2 * model.turns) * abs(model.spin or 0) / 13  # for each orbit-day
    evaluations *= 0.5 if model.order > 4 else 2.5  # low orders are followed to a finer tolerance
    summed = 200 + model.degree**2 * (0.4 + (model.degree + model.order) / 100 * bool(model.order))
    others = 150 * len(model.spacecraft_terms)
    return days * evaluations * (others + (500 if is_worth_a_table(model, days) else summed))


def making_tables(model: Model, days: float, sizes: Sizes) -> float:
    """The bands of the field's table: about three for each inclination, at each a."""
    altitudes = prod(sizes.get(dim, 1) for dim in ("a", "repeat", *PAIR))
    return altitudes * min(3 * sizes.get("i", 1), 25) * 5e4 * model.degree * is_worth_a_table(model, days)
