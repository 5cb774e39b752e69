"""Computing one block, whatever its family."""

from dataclasses import replace

import numpy as np

from sweep.engine.families import FAMILIES
from sweep.engine.families.block import Arrays, Block
from sweep.engine.gridfile.apsides import IN_PLACE_OF, is_paired, shapes
from sweep.engine.scheduling.threads import one_blas_thread
from sweep.labels import quantity


def compute(block: Block) -> Arrays:
    """The block's variables, each with its own dimensions. They may be read-only views."""
    family = block.family
    if is_paired(block.axes) and not family.takes_pairs:
        return _pair_by_pair(block)
    with one_blas_thread(), np.errstate(all="ignore"):
        arrays = family.module.compute(block)

    # The family's arrays have no axis for the set, and have one for each angle that it averages out.
    every_dim = [dim for dim in FAMILIES[family.name].dims if dim != "harmonics"]
    averaged = tuple(axis for axis, dim in enumerate(every_dim) if dim in family.averaged and dim not in family.dims)
    shaped = {}
    for name in family.variables:
        values = arrays[name].astype(quantity(name).dtype, copy=False).squeeze(averaged)
        shape = (*block.shape, block.solve.max_roots) if "root" in family.dims_of(name) else block.shape
        shaped[name] = np.broadcast_to(values, shape)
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
        cells.append(compute(block._replace(family=family, axes=axes)))
        block.on_progress(len(cells) / a.size)
    stacked = {name: np.stack([cell[name][0, 0, 0] for cell in cells]) for name in family.variables}
    return {name: values.reshape(1, *a.shape, *values.shape[1:]) for name, values in stacked.items()}
