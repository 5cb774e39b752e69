"""The numbers: one function for each family of variables, from one block of the grid to its arrays."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sweep.engine.gridfile.apsides import IN_PLACE_OF, is_paired, shapes
from sweep.engine.gridfile.schema import Regions, Solve
from sweep.engine.scheduling.threads import one_blas_thread
from sweep.engine.variables import ELEMENTS, FAMILIES, FATE, KEEPING, RATES, SUNLIGHT, TERRAIN, Family, dtype_of
from sweep.gravity.harmonics import Model
from sweep.reporting.shares import OnProgress, no_progress
from sweep.theory.elements.kepler import ARGP, E, I
from sweep.theory.evolution.propagation import evolve
from sweep.theory.evolution.tuning import Aim, tune
from sweep.theory.rates import ground_track
from sweep.theory.rates.averaged import on_grid
from sweep.theory.solvers import joint
from sweep.theory.solvers.frozen import argp_of, frozen_orbits, libration_periods
from sweep.theory.solvers.inclinations import inclinations_where
from sweep.theory.solvers.problem import Problem
from sweep.theory.solvers.roots import padded
from sweep.theory.watchers.fates import Asked, fates

Arrays = dict[str, np.ndarray]

_MADE_FROM = {"frozen": ("e_drift", "i_dot"), "sun_sync": ("raan_dot",), "revs_per_day": ground_track.NEEDS}


class Block(NamedTuple):
    """One task: a family of variables, for one harmonic set, on a piece of each axis."""

    family: Family
    model: Model
    axes: Arrays
    regions: Regions
    solve: Solve
    on_progress: OnProgress = no_progress  # called within a long block; it may raise to stop the block

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(1 if dim == "harmonics" else len(self.axes[dim]) for dim in self.family.dims)


def compute(block: Block) -> Arrays:
    """The block's variables, each with its own dimensions. They may be read-only views."""
    if is_paired(block.axes) and block.family.name not in ("validity", "lifetimes"):
        return _pair_by_pair(block)
    with one_blas_thread(), np.errstate(all="ignore"):
        arrays = _FUNCTIONS[block.family.name](block)
    shaped, averaged = {}, {"raan", "argp"} - {*block.family.dims}
    for name in block.family.variables:
        dims, values = block.family.dims_of(name), arrays[name].astype(dtype_of(name), copy=False)
        whole = [dim for dim in FAMILIES[block.family.name].dims_of(name) if dim != "harmonics"]
        values = values.squeeze(tuple(axis for axis, dim in enumerate(whole) if dim in averaged))
        shaped[name] = np.broadcast_to(values, (*block.shape, block.solve.max_roots)[: len(dims)])
    return shaped


def _pair_by_pair(block: Block) -> Arrays:
    """For a family whose sums need a and e as separate axes: each pair of apsides is a small block of its own."""
    a, e = shapes(block.axes, block.model.surface)
    plain = {pair: dim for dim, pair in IN_PLACE_OF.items()}
    family = replace(block.family, dims=tuple(plain.get(dim, dim) for dim in block.family.dims))
    angles, cells = {dim: axis for dim, axis in block.axes.items() if dim not in plain}, []
    for size, shape in zip(a.flat, e.flat, strict=True):
        orbit = (size, shape) if np.isfinite(shape) else (block.model.surface / 2, 0.0)  # underground, so not valid
        axes = {"a": np.array(orbit[:1]), "e": np.array(orbit[1:])} | angles
        cells.append(compute(block._replace(family=family, axes=axes)))
        block.on_progress(len(cells) / a.size)
    stacked = {name: np.stack([cell[name][0, 0, 0] for cell in cells]) for name in family.variables}
    return {name: values.reshape(1, *a.shape, *values.shape[1:]) for name, values in stacked.items()}


def rates(block: Block) -> Arrays:
    wanted, model, regions = block.family.variables, block.model, block.regions
    needed = {rate for name in wanted for rate in _MADE_FROM.get(name, (name,))}
    names = [name for name in (*RATES, "latitude_dot") if name in needed]
    a, e, i, raan, argp = map(block.axes.get, ELEMENTS)
    out = on_grid(model, a, e, i, raan, argp, names)
    if "frozen" in wanted:
        out["frozen"] = (out["e_drift"] <= regions.e_drift) & _within(out["i_dot"], 0, regions.i_dot)
    if "sun_sync" in wanted:
        out["sun_sync"] = _within(out["raan_dot"], model.sun_rate(), regions.sun_sync)
    if "revs_per_day" in wanted:
        out["revs_per_day"] = ground_track.revs_per_day(model, out)
    return out


def validity(block: Block) -> Arrays:
    a, e = shapes(block.axes, block.model.surface)
    return {"valid": a * (1 - e) >= block.model.surface}


def critical_inclinations(block: Block) -> Arrays:
    return _inclinations(block, "argp_dot", 0)


def sun_sync_inclinations(block: Block) -> Arrays:
    return _inclinations(block, "raan_dot", block.model.sun_rate())


def frozen_families(block: Block) -> Arrays:
    found = frozen_orbits(block.model, block.axes["a"], block.axes["i"])
    return _along_root(block, found.cell, abs(found.x), found.argp, found.period > 0, found.period)


def frozen_sun_sync(block: Block) -> Arrays:
    found = joint.solve(Problem(block.model, frozen=True, sun_sync=True), a=block.axes["a"])
    _, x, i = found.T
    stable = libration_periods(block.model, found) > 0
    return _along_root(block, block.axes["a"].searchsorted(found[:, 0]), i, abs(x), argp_of(x), stable)


def lifetimes(block: Block) -> Arrays:
    a, e = (values[..., None, None, None] for values in shapes(block.axes, block.model.surface))
    mesh = np.stack(np.broadcast_arrays(a, e, *np.ix_(*(block.axes[name] for name in ELEMENTS[2:]))))
    names, solve = block.family.variables, block.solve
    fate, terrain, sunlight, keeping = (bool({*names} & {*group}) for group in (FATE, TERRAIN, SUNLIGHT, KEEPING))
    every = solve.keep_every if keeping else None
    asked = Asked(float(solve.days), fate, terrain, sunlight, every, is_flown=solve.method == "flight")
    found = fates(block.model, mesh.reshape(5, -1), asked, block.on_progress)
    return {name: found[name].reshape(mesh.shape[1:]) for name in names}


def tuned_starts(block: Block) -> Arrays:
    """Each stable root of `frozen_families`, at every node."""
    model, (a, i, raan), days = block.model, map(block.axes.__getitem__, ("a", "i", "raan")), float(block.solve.days)
    found = frozen_orbits(model, a, i)
    root = np.arange(len(found.cell)) - found.cell.searchsorted(found.cell)
    stable = np.flatnonzero((found.period > 0) & (root < block.solve.max_roots))
    which, node = (x.ravel() for x in np.meshgrid(stable, np.arange(len(raan))))
    row, column = np.divmod(found.cell[which], len(i))
    designs = np.stack([a[row], abs(found.x[which]), i[column], raan[node], np.nan_to_num(found.argp[which])])

    start, wander = tune(model, designs, Aim(frozen=True, sun_sync=False, days=days), block.on_progress)
    lowest = evolve(model, start, np.array([days]), with_histories=False).min_altitude
    lowest[np.isnan(lowest) & np.isfinite(wander)] = 0  # the best start is itself underground
    tables = np.full((6, len(a), len(i), len(raan), block.solve.max_roots), np.nan)
    tables[:, row, column, node, root[which]] = *start[[E, I, ARGP]], wander, lowest, np.isnan(wander)
    count = np.isfinite(tables[0]).sum(axis=-1)
    return dict(zip(block.family.variables, (*tables[:-1], tables[-1] == 1, count), strict=True))


_FUNCTIONS: dict[str, Callable[[Block], Arrays]] = {
    function.__name__: function
    for function in (
        rates,
        validity,
        critical_inclinations,
        sun_sync_inclinations,
        frozen_families,
        frozen_sun_sync,
        lifetimes,
        tuned_starts,
    )
}


def _within(values: np.ndarray, target: float, tolerance: float) -> np.ndarray:
    return (values >= target - tolerance) & (values <= target + tolerance)


def _inclinations(block: Block, rate: str, target: float) -> Arrays:
    a, e, raan, argp = block.axes["a"], block.axes["e"], block.axes.get("raan"), block.axes.get("argp")
    roots = inclinations_where(block.model, rate, target, a, e, raan, argp, block.solve.max_roots)
    return dict(zip(block.family.variables, roots, strict=True))


def _along_root(block: Block, cells: np.ndarray, *columns: np.ndarray) -> Arrays:
    """The family's variables, from a column for each but the count."""
    shape = block.shape[1:]
    counts, *tables = padded(cells, int(np.prod(shape)), block.solve.max_roots, *columns)
    arrays = [*(table.reshape(*shape, -1) for table in tables), counts.reshape(shape)]
    return dict(zip(block.family.variables, arrays, strict=True))
