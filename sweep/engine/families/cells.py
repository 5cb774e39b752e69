"""The cells of a block as starts."""

import numpy as np

from sweep.engine.gridfile.apsides import PAIR, is_paired, shapes
from sweep.engine.gridfile.axes import AXES, Arrays, nodes_of
from sweep.gravity.model import Model
from sweep.theory.starts import Starts


def starts_of(model: Model, axes: Arrays) -> Starts:
    """One for each cell, in the order of the block's values. An element that has no axis is NaN."""

    def laid_along(values: np.ndarray, *dims: str) -> np.ndarray:
        return values.reshape([len(axis) if dim in dims else 1 for dim, axis in axes.items()])

    numbers = {AXES[dim].place: laid_along(AXES[dim].as_numbers(axis), dim) for dim, axis in axes.items()}
    if is_paired(axes):
        numbers["a"], numbers["e"] = (laid_along(values, *PAIR) for values in shapes(axes, model.surface))
    if "ltan" in axes:
        numbers["raan"] = laid_along(nodes_of(model, axes["ltan"], axes["epoch"]), "ltan", "epoch")
    return Starts.of(model, **(dict.fromkeys(("e", "i", "argp"), np.nan) | numbers))
