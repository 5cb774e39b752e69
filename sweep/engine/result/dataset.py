"""The lazy Dataset."""

from functools import partial
from operator import getitem
from typing import Any

import dask.array as da
import numpy as np
import xarray as xr

from sweep.engine.families import Family
from sweep.engine.families.block import Arrays, Block
from sweep.engine.grid import Grid, GridSource, load_grid
from sweep.engine.result.describe import attributes_of, coordinates, fingerprint, selectable_by_altitude
from sweep.engine.scheduling.blocks import compute
from sweep.engine.scheduling.chunks import MOST_VALUES, Chunks, choose_chunks
from sweep.labels import labels, quantity
from sweep.study.choice import FEASIBLE, HELD, PRUNED
from sweep.study.settings import Settings

_ROOMINESS = 8
"""A large grid's blocks are this much larger than in a run, which has to keep its memory low. Large blocks share more
work. A grid that one of them would hold keeps the run's blocks, so that it still spreads over the cores."""


def evaluate(grid: GridSource) -> xr.Dataset:
    """The sweep as a lazy, dask-backed Dataset. `grid` is the path of a grid file, or a dict shaped like one.

    Nothing is computed until it is asked for, and a slice computes only the blocks that it touches.
    """
    checked = load_grid(grid)
    return lazy_result(checked, attributes_of(checked))


def lazy_result(grid: Grid, attributes: dict[str, Any]) -> xr.Dataset:
    coords = {name: tuple(coordinate) for name, coordinate in coordinates(grid).items()}
    dataset = xr.Dataset(coords=coords, attrs=attributes)
    is_large = grid.points / len(grid.models) > _ROOMINESS * MOST_VALUES
    chunks = choose_chunks(grid, _ROOMINESS if is_large else 1)
    token = f"{fingerprint(grid)}-{'-'.join(map(str, chunks.values()))}"
    for family in grid.families:
        dataset = dataset.assign(_variables(grid, family, chunks, token))
    if grid.choice:
        dataset[FEASIBLE] = _feasible(grid, dataset, chunks)
    if PRUNED in grid.dims_by_variable:  # only a run prunes
        dataset[PRUNED] = xr.Variable(dataset[FEASIBLE].dims, da.zeros_like(dataset[FEASIBLE].data), labels(PRUNED))
    return selectable_by_altitude(dataset)


def _feasible(grid: Grid, dataset: xr.Dataset, chunks: Chunks) -> xr.Variable:
    assert grid.choice
    dims = grid.dims_by_variable[FEASIBLE]
    every = da.ones([grid.sizes[dim] for dim in dims], dtype=bool, chunks=[chunks[dim] for dim in dims])
    found = xr.Variable(dims, every)
    for each in grid.choice.requirements(is_held=HELD.name in dataset and {*dataset[HELD.name].dims} <= {*dims}):
        values = dataset[each.name].variable
        found = found & xr.Variable(values.dims, each.is_met(values.data))
    return xr.Variable(dims, found.data, labels(FEASIBLE))


def _variables(grid: Grid, family: Family, chunks: Chunks, token: str) -> dict[str, xr.Variable]:
    """One task for each block makes all the family's variables, from pieces of the axes. Others pick them out."""
    models = np.array(grid.models if "harmonics" in family.dims else grid.models[:1], object)
    arguments: list[object] = [da.from_array(models, 1, name=f"sets-{len(models)}-{token}"), ("harmonics",)]
    for dim in family.dims:
        if dim != "harmonics":
            arguments += [da.from_array(grid.axes[dim], chunks[dim], name=f"{dim}-axis-{token}"), (dim,)]
    task = partial(_compute, family, grid.settings)
    meta = np.empty((0,) * len(family.dims), object)
    blocks = da.blockwise(
        task, family.dims, *arguments, meta=meta, concatenate=True, align_arrays=False, name=f"{family.name}-{token}"
    )
    variables = {}
    for name in family.variables:
        dims = family.dims_of(name)
        whole = {dim: grid.sizes[dim] for dim in dims if dim not in family.dims}
        meta = np.empty((0,) * len(dims), quantity(name).dtype)
        array = da.blockwise(
            getitem, dims, blocks, family.dims, name, None, new_axes=whole, meta=meta, name=f"{name}-of-{token}"
        )
        variables[name] = xr.Variable(dims, array, grid.labels_of(name))
    return variables


def _compute(family: Family, settings: Settings, models: np.ndarray, *axes: np.ndarray) -> Arrays:
    dims = (dim for dim in family.dims if dim != "harmonics")
    return compute(Block(family, models[0], dict(zip(dims, axes, strict=True)), settings))
