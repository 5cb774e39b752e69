"""Computing one block, whatever its family."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cache
from itertools import chain, product

import numpy as np
from threadpoolctl import ThreadpoolController

from sweep.engine.families import FAMILIES
from sweep.engine.families.block import Arrays, Block
from sweep.gravity.equipping import equipped
from sweep.labels import quantity
from sweep.reporting.shares import part_of
from sweep.study.apsides import IN_PLACE_OF, is_paired, shapes


def compute(block: Block) -> Arrays:
    """The block's variables, each with its own dimensions. They may be read-only views.

    Where a number of the spacecraft, the span or the limits is an axis, it is computed for each value. A variable that
    does not depend on that number is computed only for the first.
    """
    family, settings = block.family, block.settings
    sections = [each for each in settings.outer_sections if {*settings.dims_of(each)} & {*family.widest_dims}]
    if not sections:
        return _one_variant(block)
    found = {name: _empty(block, name) for name in family.variables}
    outer = [dim for section in sections for dim in settings.dims_of(section)]
    inner = tuple((name, tuple(dim for dim in dims if dim not in outer)) for name, dims in family.settings)
    points, done = list(product(*(np.ndindex(settings.variants[each].shape) for each in sections))), set()
    memory = {} if block.memory is None else block.memory
    for count, indices in enumerate(points):
        if (variant := settings.at(dict(zip(sections, indices, strict=True)))) is None:
            continue
        place = dict(zip(outer, chain(*indices), strict=True))
        spots = {name: tuple(map(place.get, family.dims_of(name))) for name in family.variables}
        if not (wanted := tuple(name for name, spot in spots.items() if (name, spot) not in done)):
            continue
        own = replace(family, variables=wanted, settings=inner)
        model = equipped(block.model, variant.spacecraft.spacecraft, block.model.weather)
        report = part_of(block.on_progress, count / len(points), 1 / len(points))
        part = block._replace(family=own, model=model, settings=variant, on_progress=report, memory=memory)
        for name, values in _one_variant(part).items():
            found[name][tuple(slice(None) if k is None else k for k in spots[name])] = values
            done.add((name, spots[name]))
    return found


def _shape_of(block: Block, name: str) -> tuple[int, ...]:
    lengths = {dim: len(values) for dim, values in block.settings.axes.items()} | {"root": block.solve.max_roots}
    return (*block.shape, *(lengths[dim] for dim in block.family.dims_of(name)[len(block.shape) :]))


def _empty(block: Block, name: str) -> np.ndarray:
    dtype = quantity(name).dtype
    return np.full(_shape_of(block, name), np.nan if dtype == "float64" else 0, dtype)


def _one_variant(block: Block) -> Arrays:
    family = block.family
    if is_paired(block.axes) and not family.takes_pairs:
        return _pair_by_pair(block)
    with one_blas_thread(), np.errstate(all="ignore"):
        arrays = family.function("compute")(block)

    # The family's arrays have no axis for the set, and have one for each angle that it averages out.
    every_dim = [dim for dim in FAMILIES[family.name].dims if dim != "harmonics"]
    averaged = tuple(axis for axis, dim in enumerate(every_dim) if dim in family.averaged and dim not in family.dims)
    shaped = {}
    for name in family.variables:
        values = arrays[name].astype(quantity(name).dtype, copy=False).squeeze(averaged)
        shaped[name] = np.broadcast_to(values, _shape_of(block, name))
    return shaped


def _pair_by_pair(block: Block) -> Arrays:
    """For a family whose sums need a and e as separate axes: each pair of apsides is a small block of its own."""
    a, e = shapes(block.axes, block.model.surface)
    plain = {pair: dim for dim, pair in IN_PLACE_OF.items()}
    family = replace(block.family, dims=tuple(plain.get(dim, dim) for dim in block.family.dims))
    angles = {dim: axis for dim, axis in block.axes.items() if dim not in plain}
    cells = []
    for size, shape in zip(a.flat, e.flat, strict=True):
        if np.isnan(shape):  # the apsides are the wrong way round: an orbit underground gives the same NaN
            size, shape = block.model.surface / 2, 0.0
        axes = {"a": np.array([size]), "e": np.array([shape])} | angles
        cells.append(_one_variant(block._replace(family=family, axes=axes)))
        block.on_progress(len(cells) / a.size)
    stacked = {name: np.stack([cell[name][0, 0, 0] for cell in cells]) for name in family.variables}
    return {name: values.reshape(1, *a.shape, *values.shape[1:]) for name, values in stacked.items()}


_lock, _limit = threading.Lock(), ExitStack()
_users = 0
_libraries = cache(ThreadpoolController)


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The setting is process-wide, so the first block in sets it, and the last one out puts it back."""
    global _users
    with _lock:
        if not _users:
            _limit.enter_context(_libraries().limit(limits=1, user_api="blas"))
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _limit.close()
